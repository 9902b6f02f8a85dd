import { findSpan, findSpanBefore } from '../../geometry/knots.js';
import type { Rect } from '../../solid/surfaces.js';
import { type Arc, probeShares } from './arc.js';

const LEAST_SPANS = 8;
const MOST_SPANS_IN_RUN = 8;
/** In a run, the legs of the control polygon differ by no more than this factor, and so do its turns. */
const EVENNESS = 2;
/** In radians, over a whole run. */
const MOST_TURN = 0.5;
const NO_TURN = 1e-9;

/**
 * Where a trace of an arc has to look first. Programs fit trims with far more spans than a mesh has segments. A run of
 * spans whose control polygon turns evenly hides nothing, so its ends are enough. `rect` gives the scale of u and v.
 */
export function traceShares(arc: Arc, rect: Rect): number[] {
  const { curve, from, to } = arc;
  const { knots, degree, points, weights } = curve;
  const shares = probeShares(arc, 1);
  if (degree === 1 || shares.length <= LEAST_SPANS || weights.some((weight) => weight !== weights[0])) return shares;
  const first = findSpan(knots, degree, Math.min(from, to));
  const last = findSpanBefore(knots, degree, Math.max(from, to));
  // Leg i ends at point i, and turn i is between the legs i − 1 and i.
  const legs: number[] = [];
  const turns: number[] = [];
  const offset = first - degree;
  for (let i = offset + 1, lastU = 0, lastV = 0; i <= last; i++) {
    const u = (points[3 * i] - points[3 * i - 3]) / (rect[1] - rect[0]);
    const v = (points[3 * i + 1] - points[3 * i - 2]) / (rect[3] - rect[2]);
    const ahead = lastU * u + lastV * v;
    legs.push(Math.sqrt(u * u + v * v));
    turns.push(ahead > 0 ? (lastU * v - lastV * u) / ahead : Number.NaN);
    lastU = u;
    lastV = v;
  }

  /** Pairs of shares. */
  const runs: number[] = [];
  for (let start = first; start <= last; ) {
    const leg = start - first;
    let end = leg + 1;
    for (let total = 0; end < legs.length && end - leg - degree < MOST_SPANS_IN_RUN - 1; end++) {
      total += Math.abs(turns[end]);
      const isEven = isNear(turns[end], turns[leg + 1]) || Math.abs(turns[end]) + Math.abs(turns[leg + 1]) < NO_TURN;
      if (!(isEven && total <= MOST_TURN && isNear(legs[end], legs[leg]))) break;
    }
    const spans = end - leg - degree + 1;
    if (spans > 1) runs.push((knots[start] - from) / (to - from), (knots[start + spans] - from) / (to - from));
    start += Math.max(1, spans);
  }
  if (from > to) runs.reverse();
  let run = 0;
  return shares.filter((share) => {
    while (runs[run + 1] <= share) run += 2;
    return share === 0 || share === 1 || !(share > runs[run]);
  });
}

function isNear(a: number, b: number): boolean {
  return a / b <= EVENNESS && a / b >= 1 / EVENNESS;
}
