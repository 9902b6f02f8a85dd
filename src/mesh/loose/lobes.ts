import type { Vec3 } from '../../geometry/points.js';
import { addScaled, cross, distance, length, subtract } from '../../geometry/vectors.js';

/** Running sums along a closed polygon, so that a noisy one is not measured anew at each of its many crossings. */
export class Lobes {
  readonly #origin: Vec3;
  /** Twice around, so that each lobe is one range. Up to each point: twice the area as a vector, and the length. */
  readonly #points: Vec3[];
  readonly #areas: Vec3[] = [[0, 0, 0]];
  readonly #lengths: number[] = [0];

  constructor(polygon: readonly Vec3[]) {
    this.#origin = polygon[0];
    const once = polygon.map((point) => subtract(point, polygon[0]));
    const points = once.concat(once);
    for (let i = 1; i < points.length; i++) {
      this.#areas.push(addScaled(this.#areas[i - 1], cross(points[i - 1], points[i]), 1));
      this.#lengths.push(this.#lengths[i - 1] + distance(points[i - 1], points[i]));
    }
    this.#points = points;
  }

  /** The width of the narrower lobe, where the sides from points `first` and `second` cross. */
  narrowerAt(crossing: Vec3, first: number, second: number): number {
    const tip = subtract(crossing, this.#origin);
    const around = first + this.#points.length / 2;
    return Math.min(this.#widthOf(tip, first + 1, second), this.#widthOf(tip, second + 1, around));
  }

  #widthOf(tip: Vec3, from: number, to: number): number {
    const [start, end] = [this.#points[from], this.#points[to]];
    const area = addScaled(subtract(this.#areas[to], this.#areas[from]), cross(tip, subtract(start, end)), 1);
    const girth = distance(tip, start) + (this.#lengths[to] - this.#lengths[from]) + distance(end, tip);
    // The area of a tiny lobe is only the rounding of the sums.
    return Math.min(length(area) / girth, girth);
  }
}
