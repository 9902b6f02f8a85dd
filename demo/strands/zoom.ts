import { Vector3 } from 'three/webgpu';
import { formatCount, setText } from '../page.js';
import type { View } from '../view.js';

const DECADES = 3;
const DECADES_PER_SECOND = 0.7;

/** Narrows the lens by 1,000 times onto a point, and widens it again. */
export class Zoom {
  readonly #view: View;
  readonly #focus = new Vector3();
  #decades = 0;
  #goal = 0;

  constructor(view: View) {
    this.#view = view;
  }

  get isIn(): boolean {
    return this.#goal > 0;
  }

  /** Without a point, it goes back out. */
  moveTo(point?: Vector3): void {
    if (point) this.#focus.copy(point);
    this.#goal = point ? DECADES : 0;
    setText('zoom', point ? 'Zoom out' : `Zoom in ${formatCount(10 ** DECADES)} times`);
  }

  advance(seconds: number): void {
    if (this.#decades === this.#goal) return;
    const step = DECADES_PER_SECOND * seconds;
    this.#decades = Math.max(this.#decades - step, Math.min(this.#goal, this.#decades + step));
    const magnification = 10 ** this.#decades;
    // Faster than the view narrows, so that the point glides to the middle.
    this.#view.controls.target.copy(this.#focus).multiplyScalar(1 - magnification ** -3);
    this.#view.controls.update();
    this.#view.magnification = magnification;
    setText('magnification', `${formatCount(Math.round(magnification))}×`);
  }
}
