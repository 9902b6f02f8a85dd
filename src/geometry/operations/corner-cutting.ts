import type { CurveData } from '../de-boor.js';
import { combine } from './discrete-b-splines.js';

const shares = new Float64Array(2);

/**
 * One level of de Boor's algorithm at t, on every leg of the control polygon: a spline of one degree less, without
 * the two outer knots. Legs whose knots do not enclose t are extended, so their weights may change sign.
 */
export function cutCorners(curve: CurveData, t: number): CurveData {
  const { degree, knots } = curve;
  const weights = new Float64Array(curve.weights.length - 1);
  const points = new Float64Array(3 * weights.length);
  for (let leg = 0; leg < weights.length; leg++) {
    const low = knots[leg + 1];
    const high = knots[leg + 1 + degree];
    // Where they are equal, the new point has no basis function.
    shares[0] = low === high ? 1 : (high - t) / (high - low);
    shares[1] = low === high ? 0 : (t - low) / (high - low);
    weights[leg] = combine(curve, leg, shares, 0, 2, points, leg);
  }
  return { degree: degree - 1, points, weights, knots: knots.subarray(1, -1) };
}

/** The spans from `firstSpan` to `lastSpan`, as views of the same arrays. */
export function spansOf({ degree, points, weights, knots }: CurveData, firstSpan: number, lastSpan: number): CurveData {
  return {
    degree,
    points: points.subarray(3 * (firstSpan - degree), 3 * (lastSpan + 1)),
    weights: weights.subarray(firstSpan - degree, lastSpan + 1),
    knots: knots.subarray(firstSpan - degree, lastSpan + degree + 2),
  };
}
