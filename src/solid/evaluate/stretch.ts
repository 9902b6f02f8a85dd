import type { CurveData } from '../../geometry/de-boor.js';
import { Basis } from './basis.js';
import { Guest } from './kernel.js';

const result = new Float64Array(6);

/** A NURBS curve between two parameters. At a knot at one of those, it is the inner side that counts. */
export class Stretch {
  readonly #data: CurveData;
  readonly #basis: Basis;
  readonly #guest: Guest;

  constructor(data: CurveData, from: number, to: number) {
    this.#data = data;
    this.#basis = new Basis(data.knots, data.degree, from, to);
    this.#guest = new Guest([data.points, data.weights, data.knots]);
  }

  /** The point and its derivative, until the next point of any spline. */
  at(t: number): Float64Array {
    const { kernel } = this.#guest;
    if (!kernel) return this.#withoutKernel(t);
    const { degree, lowest, highest } = this.#basis;
    kernel.curveAt(this.#guest.address(), degree, this.#data.weights.length, lowest, highest, t);
    return kernel.result;
  }

  #withoutKernel(t: number): Float64Array {
    const { points, weights, degree } = this.#data;
    this.#basis.moveTo(t);
    const { first, values, slopes } = this.#basis;
    // From the nearer end of the span. So a clamped end is exact, and a curve far from the origin keeps its digits.
    const origin = 3 * (values[0] >= values[degree] ? first : first + degree);
    let total = 0;
    let totalSlope = 0;
    for (let i = 0; i <= degree; i++) {
      total += values[i] * weights[first + i];
      totalSlope += slopes[i] * weights[first + i];
    }
    for (let k = 0; k < 3; k++) {
      let sum = 0;
      let slope = 0;
      for (let i = 0; i <= degree; i++) {
        const offset = points[3 * (first + i) + k] - points[origin + k];
        sum += values[i] * weights[first + i] * offset;
        slope += slopes[i] * weights[first + i] * offset;
      }
      result[k] = points[origin + k] + sum / total;
      result[k + 3] = (slope - totalSlope * (sum / total)) * (1 / total);
    }
    return result;
  }
}
