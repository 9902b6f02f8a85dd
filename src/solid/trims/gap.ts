import { dataOf, type NurbsCurve, sizeOfCurves } from '../../geometry/curve.js';
import type { CurveData } from '../../geometry/de-boor.js';
import { pointAt, type Vec3 } from '../../geometry/points.js';
import { closestOn } from '../../geometry/shape/closest-point.js';
import { distanceToSegment } from '../../geometry/vectors.js';
import { squaredGap } from '../curves.js';
import { Stretch } from '../evaluate/stretch.js';
import type { Cover, Uv } from './cover.js';

const NEWTON_STEPS = 6;

/** A place on one of a loop's pieces. */
export interface Probe {
  readonly uv: Uv;
  readonly piece: number;
}

/**
 * How far places on a surface are from a loop in space, as a share of the loop's size. Below `enough`, it is only a
 * bound. Poles and seams do not count, since the loop in space need not have them.
 */
export function gapBetween(
  probes: readonly Probe[],
  loop: readonly NurbsCurve[],
  cover: Cover,
  enough: number,
): number {
  const size = sizeOfCurves(loop);
  let most = 0;
  // Both forms mostly have the same pieces in the same order, if not from the same start.
  let shift = 0;
  for (const { uv, piece } of probes) {
    if (isOnSeam(uv, cover, 0) || isOnSeam(uv, cover, 1)) continue;
    const point = cover.pointAt(uv);
    if (cover.poleAt(point)) continue;
    let least = Number.POSITIVE_INFINITY;
    for (let tried = 0; tried < 2 * loop.length; tried++, shift++) {
      const curve = dataOf(loop[(piece + shift) % loop.length]);
      const found = tried < loop.length ? descend(curve, point, enough * size) : closestOn(curve, point).distance;
      least = Math.min(least, found / size);
      if (least <= enough) break;
    }
    most = Math.max(most, least);
  }
  return most;
}

function isOnSeam(uv: Uv, { periods, domains }: Cover, axis: number): boolean {
  const near = 1e-6 * periods[axis];
  return Math.abs(uv[axis] - domains[axis][0]) < near || Math.abs(uv[axis] - domains[axis][1]) < near;
}

/** The distance to some point of the curve: the best that Newton's method meets, from the nearest control point on. */
function descend(curve: CurveData, point: Vec3, enough: number): number {
  const { degree, knots, points, weights } = curve;
  if (weights.length === 2) return distanceToSegment(point, pointAt(points, 0), pointAt(points, 1));
  const x = point[0];
  const y = point[1];
  const z = point[2];
  let nearest = 0;
  let least = Number.POSITIVE_INFINITY;
  for (let i = 0; i < weights.length; i++) {
    const square = squaredGap(points, 3 * i, x, y, z);
    if (square >= least) continue;
    least = square;
    nearest = i;
  }
  let t = 0;
  for (let k = 1; k <= degree; k++) t += knots[nearest + k] / degree;
  const stretch = new Stretch(curve, knots[degree], knots[weights.length]);
  least = Number.POSITIVE_INFINITY;
  for (let step = 0; step < NEWTON_STEPS && least > enough && !Number.isNaN(t); step++) {
    t = Math.max(knots[degree], Math.min(t, knots[weights.length]));
    const values = stretch.at(t);
    const dx = x - values[0];
    const dy = y - values[1];
    const dz = z - values[2];
    const distance = Math.sqrt(dx * dx + dy * dy + dz * dz);
    if (!(distance < least)) break;
    least = distance;
    t += (dx * values[3] + dy * values[4] + dz * values[5]) / (values[3] ** 2 + values[4] ** 2 + values[5] ** 2);
  }
  return least;
}
