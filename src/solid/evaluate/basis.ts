import { lastAtMost } from '../../base/search.js';

/**
 * The B-splines of one direction that act at a parameter, and their slopes. It needs no setting up, which matters
 * where most spans of a surface are visited a few times or never.
 */
export class Basis {
  readonly knots: Float64Array;
  readonly degree: number;
  readonly values: number[] = [];
  readonly slopes: number[] = [];
  /** The index of the control point that `values[0]` belongs to. */
  first = 0;
  /** The first and the last span in use. */
  readonly lowest: number;
  readonly highest: number;
  #span: number;
  #last = Number.NaN;

  /** Only the spans between `from` and `to` are used, so at a knot there it is the inner side that counts. */
  constructor(knots: Float64Array, degree: number, from: number, to: number) {
    this.knots = knots;
    this.degree = degree;
    const count = knots.length - degree - 1;
    let highest = lastAtMost(knots, to, degree, count);
    while (highest > degree && knots[highest] >= to) highest--;
    this.highest = highest;
    this.lowest = lastAtMost(knots, from, degree, highest + 1);
    this.#span = this.lowest;
  }

  moveTo(t: number): void {
    if (t === this.#last) return;
    this.#last = t;
    const { knots, degree, values, slopes } = this;
    let span = this.#span;
    if (t < knots[span] || t >= knots[span + 1]) {
      span = lastAtMost(knots, t, this.lowest, this.highest + 1);
      this.#span = span;
    }
    this.first = span - degree;
    values[0] = 1;
    for (let level = 1; level <= degree; level++) {
      let carried = 0;
      let before = 0;
      for (let i = 0; i < level; i++) {
        const high = knots[span + i + 1];
        const low = knots[span + i + 1 - level];
        const share = values[i] / (high - low);
        values[i] = carried + (high - t) * share;
        carried = (t - low) * share;
        slopes[i] = level * (before - share);
        before = share;
      }
      values[level] = carried;
      slopes[level] = level * before;
    }
  }
}

/** `from`, the distinct knots after it and before `to`, and `to`. With a period, the knots repeat. */
export function breaksBetween(knots: Float64Array, degree: number, period: number, from: number, to: number): number[] {
  const breaks = [from];
  const count = knots.length - degree - 1;
  const turnOf = (t: number): number => (period > 0 ? Math.floor((t - knots[degree]) / period) : 0);
  for (let turn = turnOf(from), last = turnOf(to); turn <= last; turn++) {
    for (let i = degree; i < count; i++) {
      const t = knots[i] + turn * period;
      if (t > breaks[breaks.length - 1] && t < to) breaks.push(t);
    }
  }
  breaks.push(to);
  return breaks;
}

/** Each interval cut into as many equal ones. */
export function subdivided(breaks: readonly number[], steps: number): number[] {
  const all = [breaks[0]];
  for (let i = 1; i < breaks.length; i++) {
    for (let step = 1; step <= steps; step++) {
      const t = step === steps ? breaks[i] : breaks[i - 1] + ((breaks[i] - breaks[i - 1]) * step) / steps;
      if (t > all[all.length - 1]) all.push(t);
    }
  }
  return all;
}

/** Into the domain: by whole periods, or else to its nearer end. */
export function intoDomain(t: number, from: number, to: number, period: number): number {
  if (t >= from && t <= to) return t;
  const wrapped = period > 0 ? t - period * Math.floor((t - from) / period) : t;
  return Math.max(from, Math.min(wrapped, to));
}

/** The control point that a spline starts at (`end` 0) or ends at (1), or −1 if its knots are not clamped there. */
export function outerPoint(knots: Float64Array, degree: number, count: number, end: number): number {
  if (end === 0) return knots[1] === knots[degree] && knots[degree] < knots[degree + 1] ? 0 : -1;
  return knots[count] === knots[count + degree - 1] && knots[count - 1] < knots[count] ? count - 1 : -1;
}
