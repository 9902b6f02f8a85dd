import { roundingOf } from '../../geometry/shape/plane.js';
import { Stretch } from '../../solid/evaluate/stretch.js';
import type { Arc } from './arc.js';

const PROBES_PER_DEGREE = 4;
const MAX_HALVINGS = 60;

/** The parameters at which an arc passes a value of u (axis 0) or v. To touch it is not to pass it. */
export function crossingsOf({ curve, from, to }: Arc, axis: number, value: number): number[] {
  const { degree, knots, points, weights } = curve;
  const low = Math.min(from, to);
  const high = Math.max(from, to);
  const stretch = new Stretch(curve, low, high);
  const rounding = roundingOf(points);
  const sideOf = (own: number): number => (own > value + rounding ? 1 : own < value - rounding ? -1 : 0);
  const sideAt = (t: number): number => sideOf(stretch.at(t)[axis]);
  const risesAt = (t: number): number => Math.sign(stretch.at(t)[3 + axis]);

  const crossings: number[] = [];
  let last = low;
  let lastSide = sideAt(low);
  const visit = (t: number, side: number): void => {
    if (side === 0) return;
    if (side === -lastSide) crossings.push(lastWith(sideAt, lastSide, last, t));
    last = t;
    lastSide = side;
  };
  for (let span = degree; span < weights.length; span++) {
    const start = Math.max(knots[span], low);
    const end = Math.min(knots[span + 1], high);
    if (!(start < end)) continue;
    // A span keeps to the side on which all its control points are.
    const side = sideOf(points[3 * span + axis]);
    let first = span - degree;
    while (first < span && sideOf(points[3 * first + axis]) === side) first++;
    if (first === span) {
      visit(end, side);
      continue;
    }
    const count = degree === 1 ? 1 : PROBES_PER_DEGREE * degree;
    for (let i = 1, before = start; i <= count; i++) {
      const t = i === count ? end : start + ((end - start) * i) / count;
      // Between two probes it may pass and come back, but not without turning.
      const rises = risesAt(before);
      if (degree > 1 && rises !== 0 && risesAt(t) !== rises) {
        const turn = lastWith(risesAt, rises, before, t);
        visit(turn, sideAt(turn));
      }
      visit(t, sideAt(t));
      before = t;
    }
  }
  return crossings;
}

/** Where a sign ends, which holds at `from` and not at `to`. */
function lastWith(signAt: (t: number) => number, sign: number, from: number, to: number): number {
  let [low, high] = [from, to];
  for (let halving = 0; halving < MAX_HALVINGS; halving++) {
    const middle = (low + high) / 2;
    if (middle === low || middle === high) break;
    if (signAt(middle) === sign) low = middle;
    else high = middle;
  }
  return high;
}
