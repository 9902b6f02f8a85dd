/** By which the steps for a unit of the parameter may differ within a triangle or a side, which is divided evenly. */
const UNEVEN = 4;
/** The same for a span so narrow, as a share of its surroundings, that samples may miss it. */
const UNEVEN_IF_NARROW = 1.5;
const NARROW = 0.1;

/**
 * The knots at which a direction begins to need far more steps than up to there, from either side. `knots` rise and
 * have both ends, and `steps` are those that the coarse tolerance takes from the first to each.
 */
export function abruptKnots(knots: readonly number[], steps: readonly number[]): number[] {
  const last = knots.length - 1;
  const isCut = knots.map((_, at) => at === 0 || at === last);
  const widthOf = (a: number, b: number): number => Math.abs(knots[a] - knots[b]);
  const rateOf = (a: number, b: number): number => Math.abs(steps[a] - steps[b]) / widthOf(a, b);
  for (const way of [1, -1]) {
    let from = way > 0 ? 0 : last;
    for (let at = from + way; at > 0 && at < last; at += way) {
      while (Math.abs(steps[at] - steps[from + way]) > 1) from += way;
      const isNarrow = widthOf(at, at + way) < NARROW * Math.min(widthOf(from, at), 1 / rateOf(from, at));
      isCut[at] ||= rateOf(at, at + way) > (isNarrow ? UNEVEN_IF_NARROW : UNEVEN) * rateOf(from, at);
      if (isCut[at]) from = at;
    }
  }
  return knots.filter((_, at) => at > 0 && at < last && isCut[at]);
}
