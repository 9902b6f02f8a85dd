import type { CurveData } from '../../geometry/de-boor.js';
import { domainEnd, findSpan, findSpanBefore } from '../../geometry/knots.js';
import { allocateInSlab } from '../../geometry/shared-arrays.js';
import { outerPoint, subdivided } from '../../solid/evaluate/basis.js';
import { Stretch } from '../../solid/evaluate/stretch.js';
import type { Rect } from '../../solid/surfaces.js';

export type Uv = [u: number, v: number];

/** A directed part of a curve in (u, v), with the face on its left. `from` may be the greater. */
export interface Arc {
  readonly curve: CurveData;
  readonly from: number;
  readonly to: number;
}

/** Of its length: how far a curve's control points may be from a line, as rounding in a file leaves them. */
const STRAIGHT = 1e-9;
const LINE_WEIGHTS = Float64Array.of(1, 1);
const LINE_KNOTS = Float64Array.of(0, 0, 1, 1);

export function wholeArc(curve: CurveData): Arc {
  return { curve, from: curve.knots[curve.degree], to: domainEnd(curve.knots, curve.degree) };
}

export function lineArc(start: Uv, end: Uv): Arc {
  const points = allocateInSlab(6);
  points[0] = start[0];
  points[1] = start[1];
  points[3] = end[0];
  points[4] = end[1];
  return { curve: { degree: 1, points, weights: LINE_WEIGHTS, knots: LINE_KNOTS }, from: 0, to: 1 };
}

/** The curve as one segment if it is one, however many points it is written with. `domain` gives the scale of u and v. */
export function straightened(curve: CurveData, domain: Rect): CurveData {
  const { degree, knots, points } = curve;
  const count = curve.weights.length;
  if (count === 2 || outerPoint(knots, degree, count, 0) < 0 || outerPoint(knots, degree, count, 1) < 0) return curve;
  const last = 3 * count - 3;
  const aspect = (domain[1] - domain[0]) / (domain[3] - domain[2]);
  const u0 = points[0];
  const v0 = points[1];
  const u = points[last] - u0;
  const v = (points[last + 1] - v0) * aspect;
  const slack = STRAIGHT * (u * u + v * v);
  for (let at = 3, before = 0; at <= last; at += 3) {
    const x = points[at] - u0;
    const y = (points[at + 1] - v0) * aspect;
    const along = x * u + y * v;
    if (!(along > before - slack && Math.abs(x * v - y * u) < slack)) return curve;
    before = along;
  }
  return lineArc([u0, v0], [points[last], points[last + 1]]).curve;
}

export function reversed({ curve, from, to }: Arc): Arc {
  return { curve, from: to, to: from };
}

/** Whether it is one segment, run through at an even pace. */
export function isLine({ weights }: CurveData): boolean {
  return weights.length === 2 && weights[0] === weights[1];
}

function parameterAt({ from, to }: Arc, share: number): number {
  return share === 1 ? to : from + share * (to - from);
}

/** Finds places on an arc. At a knot at one of its ends, it is the arc's own side that counts. */
export class ArcWalker {
  readonly #arc: Arc;
  /** A line needs none. */
  readonly #stretch: Stretch | undefined;

  constructor(arc: Arc) {
    const { curve, from, to } = arc;
    this.#arc = arc;
    this.#stretch = isLine(curve) ? undefined : new Stretch(curve, Math.min(from, to), Math.max(from, to));
  }

  write(share: number, out: Float64Array | Uv): void {
    const t = parameterAt(this.#arc, share);
    if (this.#stretch) {
      const found = this.#stretch.at(t);
      out[0] = found[0];
      out[1] = found[1];
      return;
    }
    const { points, knots } = this.#arc.curve;
    const end = t - knots[1] <= knots[2] - t ? 0 : 1;
    const along = (t - knots[1 + end]) / (knots[2] - knots[1]);
    out[0] = points[3 * end] + along * (points[3] - points[0]);
    out[1] = points[3 * end + 1] + along * (points[4] - points[1]);
  }

  uvAt(share: number): Uv {
    const uv: Uv = [0.5, 0.5];
    this.write(share, uv);
    return uv;
  }
}

export function uvAt(arc: Arc, share: number): Uv {
  const { knots, degree, points } = arc.curve;
  const t = parameterAt(arc, share);
  if (t === knots[0] && t < knots[degree + 1]) return [points[0], points[1]];
  if (t === knots[knots.length - 1] && t > knots[knots.length - degree - 2])
    return [points[points.length - 3], points[points.length - 2]];
  return new ArcWalker(arc).uvAt(share);
}

/** At its probes. */
export function uvsAlong(arc: Arc): Uv[] {
  const walker = new ArcWalker(arc);
  return probeShares(arc).map((share) => walker.uvAt(share));
}

/** The parts between these shares, which rise. */
export function splitArc(arc: Arc, shares: readonly number[]): Arc[] {
  return splitAt(
    arc,
    shares.map((share) => parameterAt(arc, share)),
  );
}

/** The parts between those of these parameters that are inside the arc. */
export function splitAt({ curve, from, to }: Arc, parameters: readonly number[]): Arc[] {
  if (parameters.length === 0) return [{ curve, from, to }];
  const inside = [...new Set(parameters)]
    .filter((t) => (t - from) * (t - to) < 0)
    .sort((a, b) => (from < to ? a - b : b - a));
  return [...inside, to].map((end, i) => ({ curve, from: inside[i - 1] ?? from, to: end }));
}

/** Rising shares from 0 to 1, with each knot, and enough between two of them to see what a span can do. */
export function probeShares({ curve: { knots, degree }, from, to }: Arc, fewest: number = 4): number[] {
  if (knots.length === 4 && fewest === 1) return [0, 1];
  const breaks = [0];
  for (let i = 0; i < knots.length; i++) {
    const share = (knots[from < to ? i : knots.length - 1 - i] - from) / (to - from);
    if (share > breaks[breaks.length - 1] && share < 1) breaks.push(share);
  }
  breaks.push(1);
  const perSpan = degree === 1 ? 1 : Math.ceil((degree + 1) / (breaks.length > 8 ? 3 : 1));
  return subdivided(breaks, Math.max(perSpan, Math.ceil(fewest / (breaks.length - 1))));
}

/** Around the control points that act on the arc. */
export function boxOf({ curve: { points, knots, degree }, from, to }: Arc): Rect {
  const isOneSpan = knots.length === 2 * degree + 2;
  const first = isOneSpan ? 0 : findSpan(knots, degree, Math.min(from, to)) - degree;
  const last = isOneSpan ? degree : findSpanBefore(knots, degree, Math.max(from, to));
  const box: [number, number, number, number] = [Infinity, -Infinity, Infinity, -Infinity];
  for (let at = 3 * first; at <= 3 * last; at += 3) {
    const u = points[at];
    const v = points[at + 1];
    if (u < box[0]) box[0] = u;
    if (u > box[1]) box[1] = u;
    if (v < box[2]) box[2] = v;
    if (v > box[3]) box[3] = v;
  }
  return box;
}

export function boxAround(boxes: readonly Rect[]): Rect {
  const all: [number, number, number, number] = [Infinity, -Infinity, Infinity, -Infinity];
  for (let i = 0; i < boxes.length; i++) {
    for (let side = 0; side < 4; side += 2) {
      all[side] = Math.min(all[side], boxes[i][side]);
      all[side + 1] = Math.max(all[side + 1], boxes[i][side + 1]);
    }
  }
  return all;
}
