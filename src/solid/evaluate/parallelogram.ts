import { pointAt, type Vec3 } from '../../geometry/points.js';
import type { SurfaceData } from '../../geometry/surface/de-boor.js';
import { cross, distance, length, subtract, unit } from '../../geometry/vectors.js';
import { Spline } from './spline.js';

/** Of the lesser height: how far the fourth corner may be from its place. */
const ASKEW = 1e-9;

/** A spline that is an affine map of its parameters, as most programs write a plane. */
export class Parallelogram extends Spline {
  readonly isFlat = true;
  /** The sides from its first corner. */
  readonly byU: Vec3;
  readonly byV: Vec3;
  readonly #normal: Vec3;

  constructor(data: SurfaceData, byU: Vec3, byV: Vec3) {
    super(data);
    this.byU = byU;
    this.byV = byV;
    this.#normal = unit(cross(byU, byV));
  }

  override write(u: number, v: number, out: Float64Array, at: number): void {
    const { domain } = this;
    const { points } = this.data;
    const s = Math.max(0, Math.min((u - domain[0]) / (domain[1] - domain[0]), 1));
    const t = Math.max(0, Math.min((v - domain[2]) / (domain[3] - domain[2]), 1));
    for (let k = 0; k < 3; k++) {
      const near = points[k] + t * (points[k + 3] - points[k]);
      out[at + k] = near + s * (points[k + 6] + t * (points[k + 9] - points[k + 6]) - near);
      out[at + k + 3] = this.#normal[k];
    }
  }
}

/** The whole surface. */
export function splineOf(data: SurfaceData): Spline {
  const { points, weights } = data;
  if (weights.length > 4 || weights.some((weight) => weight !== weights[0])) return new Spline(data);
  const byU = subtract(pointAt(points, 2), pointAt(points, 0));
  const byV = subtract(pointAt(points, 1), pointAt(points, 0));
  const height = length(cross(byU, byV)) / Math.max(length(byU), length(byV));
  return distance(subtract(pointAt(points, 3), pointAt(points, 1)), byU) < ASKEW * height
    ? new Parallelogram(data, byU, byV)
    : new Spline(data);
}
