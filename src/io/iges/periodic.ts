// The range of a periodic spline may run across the end of its knots, and on from their start.

import { boundsAround, sizeOf } from '../../geometry/bounds.js';
import type { CurveData } from '../../geometry/de-boor.js';
import { domainEnd } from '../../geometry/knots.js';
import type { SurfaceData } from '../../geometry/surface/de-boor.js';
import { betweenInV } from '../../geometry/surface/operations.js';
import { squaredGap } from '../../solid/curves.js';

/** Relative: how well the two ends of a closed spline agree, and a whole turn with its period, in a file of few digits. */
const AGREEMENT = 1e-6;

/** Whether a range of at most one turn has one of its ends inside the domain, and the other outside. */
export function crossesSeam([start, end]: readonly number[], [from, to]: readonly number[]): boolean {
  const slack = AGREEMENT * (end - start);
  const crosses = (seam: number): boolean => from < seam - slack && to > seam + slack;
  return to - from <= end - start + slack && (crosses(start) || crosses(end));
}

/** Two turns in v, of which the first holds `from`. A net that is not closed is left as it is. */
export function twoTurnsInV(data: SurfaceData, from: number): SurfaceData {
  const { degreeV, countU } = data;
  const [start, end] = [data.knotsV[degreeV], domainEnd(data.knotsV, degreeV)];
  const turn = betweenInV(data, start, end);
  if (!isClosedInV(turn)) return data;
  const countV = 2 * turn.countV - 1;
  const weights = new Float64Array(countU * countV);
  const points = new Float64Array(3 * weights.length);
  for (let i = 0, at = 0; i < countU; i++) {
    for (let j = 0; j < countV; j++, at++) {
      const source = i * turn.countV + (j % (turn.countV - 1));
      weights[at] = turn.weights[source];
      points.set(turn.points.subarray(3 * source, 3 * source + 3), 3 * at);
    }
  }
  const period = end - start;
  const [first, second] = from < start ? [-period, 0] : [0, period];
  const seam = from < start ? start : end;
  const knotsV = Float64Array.from([
    ...turn.knotsV.subarray(0, turn.countV).map((knot) => Math.min(knot + first, seam)),
    ...new Array<number>(degreeV).fill(seam),
    ...turn.knotsV.subarray(degreeV + 1).map((knot) => Math.max(knot + second, seam)),
  ]);
  return { ...data, countV, knotsV, points, weights };
}

export function twoTurns({ degree, knots, points, weights }: CurveData, from: number): CurveData {
  const row = { degreeU: 0, countU: 1, knotsU: Float64Array.of(0, 1), trims: [] };
  const net = twoTurnsInV({ ...row, degreeV: degree, countV: weights.length, knotsV: knots, points, weights }, from);
  return { degree, knots: net.knotsV, points: net.points, weights: net.weights };
}

function isClosedInV({ countV, points, weights }: SurfaceData): boolean {
  const most = (AGREEMENT * sizeOf(boundsAround([points]))) ** 2;
  for (let first = 0, last = countV - 1; last < weights.length; first += countV, last += countV) {
    const gap = squaredGap(points, 3 * first, points[3 * last], points[3 * last + 1], points[3 * last + 2]);
    if (gap > most || Math.abs(weights[last] / weights[first] - 1) > AGREEMENT) return false;
  }
  return true;
}
