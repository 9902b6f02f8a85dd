import type { Model } from '../model.js';
import type { Sketch } from '../sketch.js';

export interface Scene {
  readonly model: Model;
  readonly stage: Sketch;
  readonly strip: Sketch;
  /** The span that holds t. */
  readonly span: number;
  /** The value of the view's own slider. */
  readonly option: number;
}

/** One result of the theory, as a picture. */
export interface View {
  readonly title: string;
  readonly lesson: string;
  /** A slider of its own, whose range may depend on the degree. */
  readonly option?: { readonly name: string; value: number; range(degree: number): [min: number, max: number] };
  /** Draws under the curve. Returns what it found, for the panel. */
  draw(scene: Scene): Node[] | Promise<Node[]>;
  /** Draws over the curve. */
  mark?(scene: Scene): void;
}
