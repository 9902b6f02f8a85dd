import { dataOf, type NurbsCurve } from '../curve.js';
import { type CurveData, deBoor } from '../de-boor.js';
import { type PointInput, pointAt, readPoint, type Vec3 } from '../points.js';
import { relativeTo } from '../segment.js';
import { addScaled, dot, length } from '../vectors.js';
import { findNearest, type Nearest } from './nearest.js';

/** What {@link closestPoint} finds. */
export interface ClosestPoint {
  readonly parameter: number;
  /** At a jump, this may be the limit from the left. */
  readonly point: Vec3;
  readonly distance: number;
}

const PRECISION = 1e-9;
const NEWTON_STEPS = 4;

/** The point of the whole curve that is nearest to a given one. No other is nearer by more than 1e-9 of the distance. */
export function closestPoint(curve: NurbsCurve, point: PointInput): ClosestPoint {
  return closestOn(dataOf(curve), readPoint('point', point));
}

export function closestOn(curve: CurveData, target: Vec3): ClosestPoint {
  return closestWithin(curve, target, Number.POSITIVE_INFINITY) as ClosestPoint;
}

/** Nothing if the curve stays further away than `limit`, which is found out much sooner. */
export function closestWithin(curve: CurveData, target: Vec3, limit: number): ClosestPoint | undefined {
  const local = relativeTo(curve, target);
  const far = Number.POSITIVE_INFINITY;
  const found = findNearest(local, { kind: 'point', near: -far, far, spread: 0, limit, precision: PRECISION });
  if (!found) return undefined;
  const { parameter, offset } = polish(local, found);
  return { parameter, point: addScaled(target, offset, 1), distance: length(offset) };
}

/** The distance is flat at its minimum, so it fixes only half the parameter's digits. Its slope gives the rest. */
function polish(curve: CurveData, { span, parameter }: Nearest): { parameter: number; offset: Vec3 } {
  const values = new Float64Array(9);
  let best = { parameter, offset: [Number.POSITIVE_INFINITY, 0, 0] as Vec3 };
  for (let step = 0, t = parameter; step <= NEWTON_STEPS; step++) {
    deBoor(curve, span, t, 0, 2, values);
    const [offset, first, second] = [0, 1, 2].map((order) => pointAt(values, order));
    if (!(length(offset) <= (1 + 1e-13) * length(best.offset))) break;
    best = { parameter: t, offset };
    const bend = dot(first, first) + dot(offset, second);
    if (!(bend > 0)) break;
    t = Math.max(curve.knots[span], Math.min(t - dot(offset, first) / bend, curve.knots[span + 1]));
  }
  return best;
}
