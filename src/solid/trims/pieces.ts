import { brokenFile } from '../../base/errors.js';
import type { Work } from '../../base/pace.js';
import { dataOf, NurbsCurve } from '../../geometry/curve.js';
import { repeatedKnots } from '../../geometry/knots.js';
import { reverseCurve } from '../../geometry/operations/reverse.js';
import { subCurve } from '../../geometry/operations/split.js';
import { pointAt, type Vec3 } from '../../geometry/points.js';
import { lineSegment } from '../../geometry/primitives/conics.js';
import { followInSteps } from '../../geometry/primitives/follow.js';
import { angleBetween, distance, subtract } from '../../geometry/vectors.js';
import { outerPoint, subdivided } from '../evaluate/basis.js';
import type { Cover, Uv } from './cover.js';
import { FIT_TOLERANCE } from './probes.js';

const CORNER_ANGLE = 0.01;
/** A fit that misses by this share of the surface's size has met a jump. */
const MAX_MISS = 1e-3;
export const JUMPS = 'one of its trims jumps from one place on the surface to another';

export function startOf(curve: NurbsCurve): Vec3 {
  return tipOf(curve, 0);
}

export function endOf(curve: NurbsCurve): Vec3 {
  return tipOf(curve, 1);
}

function tipOf(curve: NurbsCurve, end: number): Vec3 {
  const { knots, points, weights, degree } = dataOf(curve);
  const index = outerPoint(knots, degree, weights.length, end);
  return index < 0 ? curve.point(curve.domain[end]) : pointAt(points, index);
}

export function cutAt(curve: NurbsCurve, parameters: readonly number[]): NurbsCurve[] {
  const [start, end] = curve.domain;
  const margin = 1e-9 * (end - start);
  const breaks = [
    start,
    ...parameters.filter((t) => t > start + margin && t < end - margin).sort((a, b) => a - b),
    end,
  ];
  return breaks.length === 2 ? [curve] : breaks.slice(1).map((to, i) => subCurve(curve, breaks[i], to));
}

export function cutAtCorners(curve: NurbsCurve): NurbsCurve[] {
  if (dataOf(curve).weights.length === curve.degree + 1) return [curve];
  const [start, end] = curve.domain;
  const step = 1e-6 * (end - start);
  const corners = repeatedKnots(dataOf(curve).knots, curve.degree).filter((t) => {
    if (t - 2 * step <= start || t + step >= end) return false;
    const [early, before, at, after] = [-2, -1, 0, 1].map((k) => curve.point(t + k * step));
    const jumps = distance(before, at) > 10 * distance(early, before);
    return jumps || angleBetween(subtract(at, before), subtract(after, at)) > CORNER_ANGLE;
  });
  return cutAt(curve, corners);
}

/** Turns the pieces of a loop that run against their neighbours. */
export function endToEnd(
  given: readonly NurbsCurve[],
  gap: (a: Vec3, b: Vec3) => number,
  rounding: number,
): NurbsCurve[] {
  const pieces = [...given];
  const isFarNearer = (a: number, b: number): boolean => b > rounding && a < 0.1 * b;
  const reach = (point: Vec3): number => Math.min(gap(point, startOf(given[1])), gap(point, endOf(given[1])));
  if (
    given.length > 2 &&
    gap(endOf(given[0]), startOf(given[1])) > rounding &&
    isFarNearer(reach(startOf(given[0])), reach(endOf(given[0])))
  )
    pieces[0] = reverseCurve(given[0]);
  for (let i = 1; i < pieces.length; i++) {
    const end = endOf(pieces[i - 1]);
    const toStart = gap(end, startOf(pieces[i]));
    if (toStart > rounding && isFarNearer(gap(end, endOf(pieces[i])), toStart)) pieces[i] = reverseCurve(pieces[i]);
  }
  return pieces;
}

/**
 * A trim along a smooth path in (u, v): an exact line if one parameter stays the same, and else a cubic that follows it.
 * `noise` is how uncertain the path itself is, in space. If `onJump` returns, a path that jumps becomes a polyline.
 */
export function* trimAlong(
  cover: Cover,
  uvAt: (t: number) => Uv,
  stops: readonly number[],
  noise: number = 0,
  onJump: () => void = refuseJump,
): Work<NurbsCurve> {
  const tolerance = FIT_TOLERANCE * cover.size;
  const places = stops.map(uvAt);
  const [first, last] = [places[0], places[places.length - 1]];
  const apart = (a: Uv, b: Uv): number => distance(cover.pointAt(a), cover.pointAt(b));
  for (const axis of [0, 1]) {
    const fixed = places[places.length >> 1][axis];
    const snapped = (uv: Uv): Uv => (axis === 0 ? [fixed, uv[1]] : [uv[0], fixed]);
    const way = Math.sign(last[1 - axis] - first[1 - axis]);
    const isOnLine = (uv: Uv, i: number): boolean =>
      (i === 0 || Math.sign(uv[1 - axis] - places[i - 1][1 - axis]) !== -way) &&
      Math.abs(uv[axis] - fixed) < 0.01 * cover.width(axis) &&
      (uv[axis] === fixed || apart(uv, snapped(uv)) <= tolerance);
    if (way !== 0 && places.every(isOnLine)) return lineSegment(snapped(first), snapped(last));
  }
  const allowed = Math.max(tolerance, Math.min(noise, MAX_MISS * cover.size));
  const { curve, miss } = yield* followInSteps((t) => [...uvAt(t), 0].slice(0, 3) as Vec3, stops, allowed, apart);
  if (miss <= MAX_MISS * cover.size) return curve;
  onJump();
  return new NurbsCurve({ degree: 1, points: subdivided(stops, 2).map(uvAt) });
}

function refuseJump(): never {
  throw brokenFile(JUMPS);
}
