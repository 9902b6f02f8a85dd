import { context, highpModelViewMatrix } from 'three/tsl';
import { type ColorRepresentation, Group, LineBasicNodeMaterial, type Object3D } from 'three/webgpu';
import { show } from '../checks.js';
import { Batch } from '../engine/batch.js';
import type { Result } from '../engine/result.js';
import type { CurveBatch, CurveResult } from '../engine/types.js';
import { NurbsError } from '../errors.js';
import { readSampling, type SampleLayout, type Sampling } from '../tessellate/sample-layout.js';
import { stripStarts } from './strip-indices.js';
import { Strips } from './strips.js';

/** Options of {@link NurbsLines}. */
export type NurbsLinesOptions = Sampling & {
  /** Default: white. */
  readonly color?: ColorRepresentation;
};

/**
 * Draws all curves of a batch as thin lines, straight from the buffer that the kernel wrote, in one draw call for
 * each of the result's buffers. It samples again before a render if the batch has changed.
 */
export class NurbsLines extends Group {
  readonly batch: CurveBatch;
  /** Owned by the lines. Change its colour, opacity or nodes as on any node material. */
  readonly material: LineBasicNodeMaterial;

  readonly #batch: Batch;
  readonly #result: Result;
  #layout?: SampleLayout;
  #starts: Uint32Array = new Uint32Array();
  #strips: Strips[] = [];
  #disposed = false;

  /** The batch's engine comes from `createEngineFor(renderer)`, or runs on the CPU. */
  constructor(batch: CurveBatch, options: NurbsLinesOptions) {
    super();
    if (!(batch instanceof Batch)) {
      throw new NurbsError('invalid-argument', `NurbsLines takes a batch from engine.curves(…), not ${show(batch)}`);
    }
    this.batch = batch;
    this.#batch = batch;
    this.#result = batch.sample(readSampling(options));
    this.material = new LineBasicNodeMaterial({ color: options.color ?? 0xffffff });
    // By default three multiplies view and model matrices in float32, which makes far-off models jitter.
    this.material.contextNode = context({ modelViewMatrix: highpModelViewMatrix });
    this.#show();
  }

  /** The vertices being drawn, to read or validate. They belong to the lines: do not pass them as `into`. */
  get result(): CurveResult {
    return this.#result;
  }

  /** Samples the batch now, with a new sampling if one is given. */
  resample(sampling?: Sampling): void {
    const { sites } = this.#result.provenance;
    this.#batch.sample({ ...readSampling(sampling ?? (sites as SampleLayout).sampling), into: this.#result });
    this.#show();
  }

  /** The renderer calls this before it culls, so vertices and bounds are fresh by then. */
  override updateMatrixWorld(force?: boolean): void {
    if (!this.#disposed) {
      const batch = this.#batch;
      // Throws if the engine is gone, and the buffers with it. A disposed batch leaves its last vertices.
      const { version } = this.#result.provenance;
      if (!batch.disposed && (version !== batch.version || batch.boundPoints)) this.resample();
      for (const strips of this.#strips) {
        strips.layers.mask = this.layers.mask;
        strips.renderOrder = this.renderOrder;
        strips.frustumCulled = this.frustumCulled && !strips.geometry.boundingBox.isEmpty();
      }
    }
    super.updateMatrixWorld(force);
  }

  /** Lines on the same batch, with vertices and a material of their own. */
  override clone(recursive?: boolean): this {
    const clone = new NurbsLines(this.batch, (this.#result.provenance.sites as SampleLayout).sampling);
    clone.material.copy(this.material);
    return clone.copy(this, recursive) as this;
  }

  override copy(source: Object3D, recursive: boolean = true): this {
    super.copy(source, false);
    for (const child of recursive ? source.children : []) if (!(child instanceof Strips)) this.add(child.clone());
    return this;
  }

  /** Frees the vertices and the material. The batch stays the caller's. */
  override dispose(): void {
    this.#disposed = true;
    this.#removeStrips();
    this.material.dispose();
    this.#result.dispose();
    super.dispose();
  }

  #show(): void {
    const { origin, store, provenance } = this.#result;
    this.#arrange(provenance.sites as SampleLayout);
    for (const strips of this.#strips) {
      strips.place(origin, this.#batch.bounds);
      if (store.hostPositions) strips.copyPositions(store.hostPositions, origin);
    }
  }

  /** Builds new index buffers only if the strips changed. With an equal count, the result keeps its buffers. */
  #arrange(layout: SampleLayout): void {
    if (layout === this.#layout) return;
    const starts = stripStarts(layout);
    const { parts, count } = this.#result;
    const unchanged =
      count === this.#layout?.count &&
      starts.length === this.#starts.length &&
      starts.every((start, i) => start === this.#starts[i]);
    this.#layout = layout;
    this.#starts = starts;
    if (unchanged) return;

    this.#removeStrips();
    if (count === 0) return;
    const { device } = this.batch.engine;
    this.#strips = device
      ? parts.map((part) => {
          const withNext = Math.min(part.count + 1, count - part.first);
          return new Strips(this.material, starts, part.first, withNext, { device, buffer: part.positions });
        })
      : [new Strips(this.material, starts, 0, count)];
    this.add(...this.#strips);
  }

  #removeStrips(): void {
    for (const strips of this.#strips) {
      strips.removeFromParent();
      strips.geometry.dispose();
      strips.dispose();
    }
    this.#strips = [];
  }
}
