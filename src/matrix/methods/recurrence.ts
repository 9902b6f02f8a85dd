import type { LocalSpan } from '../local-span.js';

/** The Cox–de Boor recurrence, run on polynomials in place of numbers. Column c of `out` holds basis function c. */
export function recurrenceMatrix({ knots, degree }: LocalSpan, out: Float64Array): void {
  const order = degree + 1;
  out.fill(0, 0, order * order);
  out[0] = 1;
  for (let level = 1; level <= degree; level++) {
    // Each function gives a rising share to its right neighbour and keeps a falling one. Going from the right
    // and from the highest power down, nothing is overwritten before it is read.
    for (let c = level - 1; c >= 0; c--) {
      const low = knots[degree + c - level];
      const high = knots[degree + c];
      for (let at = level * order + c; at >= 0; at -= order) {
        const own = out[at] / (high - low);
        const timesX = at >= order ? out[at - order] / (high - low) : 0;
        out[at + 1] += timesX - low * own;
        out[at] = high * own - timesX;
      }
    }
  }
}
