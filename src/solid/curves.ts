import type { CurveData } from '../geometry/de-boor.js';
import { breaksBetween, intoDomain, subdivided } from './evaluate/basis.js';
import { Stretch } from './evaluate/stretch.js';
import type { Curve, Edge, Range, Topology } from './topology.js';

export interface CurveEvaluator {
  /** The domain, which may be infinite. */
  readonly from: number;
  readonly to: number;
  /** 0 unless the curve is closed. */
  readonly period: number;
  /** How many probes between two breaks show what the curve does there. */
  readonly degree: number;
  /** Writes the point, and the derivative after it. */
  evaluate(t: number, out: Float64Array): void;
  /** The parameter of a point that is on the curve, or nearly. */
  invert(x: number, y: number, z: number): number;
  /** Rising parameters, with both ends, between which the curve is smooth and simple. */
  breaks(from: number, to: number): number[];
}

export const TURN: number = 2 * Math.PI;
/** A spline is closed if its ends are nearer than this share of its length. */
const CLOSED = 1e-4;
/** A vertex may be at an end of its curve if it is nearer than this share of the way to the edge's middle. */
const NEARLY_CLOSED = 0.02;

const values = new Float64Array(6);

export function curveEvaluator(curve: Curve): CurveEvaluator {
  if (curve.kind === 'spline') return new SplineCurve(curve.data);
  return curve.kind === 'line' ? new Line(curve) : new Conic(curve);
}

/** The parameters at an edge's start and end. They may fall, and may pass the domain of a closed curve. */
export function edgeRange({ vertices }: Pick<Topology, 'vertices'>, edge: Edge, known?: CurveEvaluator): Range {
  if (edge.range) return edge.range;
  if (!edge.curve) return [0, 0];
  const curve = known ?? curveEvaluator(edge.curve);
  const { start, end, sameSense } = edge;
  const { period } = curve;
  if (start === end && period === 0 && edge.curve.kind === 'spline')
    return sameSense ? [curve.from, curve.to] : [curve.to, curve.from];
  const from = curve.invert(vertices[3 * start], vertices[3 * start + 1], vertices[3 * start + 2]);
  const to = start === end ? from : curve.invert(vertices[3 * end], vertices[3 * end + 1], vertices[3 * end + 2]);
  const sign = sameSense ? 1 : -1;
  if (period === 0 && (sign * (to - from) >= 0 || edge.curve.kind !== 'spline')) return [from, to];
  if (period === 0) {
    // The two ends of a curve that nearly closes are about equally near to a vertex, so the sense has to choose.
    const [first, last] = sameSense ? [curve.from, curve.to] : [curve.to, curve.from];
    const gapAt = (t: number, vertex: number): number => gapFrom(curve, t, vertices, vertex);
    const reach = NEARLY_CLOSED * Math.max(gapAt((from + to) / 2, start), gapAt((from + to) / 2, end));
    return [gapAt(first, start) < reach ? first : from, gapAt(last, end) < reach ? last : to];
  }
  let way = sign * (to - from);
  way -= period * Math.floor(way / period);
  return [from, from + sign * (way < 1e-11 * period ? period : way)];
}

/** From a curve's point at t to one of some packed points. */
export function gapFrom(curve: CurveEvaluator, t: number, points: ArrayLike<number>, index: number): number {
  curve.evaluate(t, values);
  return Math.sqrt(squaredGap(points, 3 * index, values[0], values[1], values[2]));
}

class Line implements CurveEvaluator {
  readonly from = -Infinity;
  readonly to = Infinity;
  readonly period = 0;
  readonly degree = 1;
  readonly #line: Curve & { kind: 'line' };

  constructor(line: Curve & { kind: 'line' }) {
    this.#line = line;
  }

  evaluate(t: number, out: Float64Array): void {
    const { origin, direction } = this.#line;
    for (let k = 0; k < 3; k++) {
      out[k] = origin[k] + t * direction[k];
      out[k + 3] = direction[k];
    }
  }

  invert(x: number, y: number, z: number): number {
    const { origin: o, direction: d } = this.#line;
    return ((x - o[0]) * d[0] + (y - o[1]) * d[1] + (z - o[2]) * d[2]) / (d[0] * d[0] + d[1] * d[1] + d[2] * d[2]) || 0;
  }

  breaks(from: number, to: number): number[] {
    return [from, to];
  }
}

type ConicCurve = Exclude<Curve, { kind: 'line' | 'spline' }>;

class Conic implements CurveEvaluator {
  readonly from: number;
  readonly to: number;
  readonly period: number;
  readonly degree = 2;
  readonly #conic: ConicCurve;

  constructor(conic: ConicCurve) {
    this.#conic = conic;
    this.period = conic.kind === 'ellipse' ? TURN : 0;
    this.from = this.period ? 0 : -Infinity;
    this.to = this.period || Infinity;
  }

  evaluate(t: number, out: Float64Array): void {
    const conic = this.#conic;
    if (conic.kind === 'parabola') {
      this.#write(conic.focal * t * t, 2 * conic.focal * t, 2 * conic.focal * t, 2 * conic.focal, out);
      return;
    }
    const isEllipse = conic.kind === 'ellipse';
    const cos = isEllipse ? Math.cos(t) : Math.cosh(t);
    const sin = isEllipse ? Math.sin(t) : Math.sinh(t);
    this.#write(conic.a * cos, conic.b * sin, (isEllipse ? -conic.a : conic.a) * sin, conic.b * cos, out);
  }

  invert(px: number, py: number, pz: number): number {
    const conic = this.#conic;
    const { origin, x, y } = conic.frame;
    const along = (px - origin[0]) * x[0] + (py - origin[1]) * x[1] + (pz - origin[2]) * x[2];
    const across = (px - origin[0]) * y[0] + (py - origin[1]) * y[1] + (pz - origin[2]) * y[2];
    if (conic.kind === 'parabola') return across / (2 * conic.focal);
    if (conic.kind === 'hyperbola') return Math.asinh(across / conic.b);
    return Math.atan2(across * conic.a, along * conic.b);
  }

  breaks(from: number, to: number): number[] {
    return subdivided([from, to], Math.min(64, Math.ceil((to - from) / 1.6) || 1));
  }

  #write(along: number, across: number, slopeAlong: number, slopeAcross: number, out: Float64Array): void {
    const { origin, x, y } = this.#conic.frame;
    for (let k = 0; k < 3; k++) {
      out[k] = origin[k] + along * x[k] + across * y[k];
      out[k + 3] = slopeAlong * x[k] + slopeAcross * y[k];
    }
  }
}

class SplineCurve implements CurveEvaluator {
  readonly from: number;
  readonly to: number;
  readonly period: number;
  readonly degree: number;
  readonly #data: CurveData;
  readonly #stretch: Stretch;
  readonly #length: number;
  readonly #ends: number[];

  constructor(data: CurveData) {
    const { knots, degree, points, weights } = data;
    this.#data = data;
    this.degree = degree;
    this.from = knots[degree];
    this.to = knots[weights.length];
    this.period = 0;
    this.#stretch = new Stretch(data, this.from, this.to);
    let length = 0;
    for (let at = 3; at < points.length; at += 3)
      length += Math.sqrt(squaredGap(points, at, points[at - 3], points[at - 2], points[at - 1]));
    this.#length = length;
    this.evaluate(this.from, values);
    this.#ends = [values[0], values[1], values[2]];
    this.evaluate(this.to, values);
    this.#ends.push(values[0], values[1], values[2]);
    if (squaredGap(this.#ends, 0, values[0], values[1], values[2]) < (CLOSED * length) ** 2)
      this.period = this.to - this.from;
  }

  evaluate(t: number, out: Float64Array): void {
    const found = this.#stretch.at(intoDomain(t, this.from, this.to, this.period));
    for (let k = 0; k < 6; k++) out[k] = found[k];
  }

  invert(x: number, y: number, z: number): number {
    const toStart = squaredGap(this.#ends, 0, x, y, z);
    const toEnd = squaredGap(this.#ends, 3, x, y, z);
    if (Math.min(toStart, toEnd) <= (1e-6 * this.#length) ** 2) return toStart <= toEnd ? this.from : this.to;
    const probes = subdivided(this.breaks(this.from, this.to), this.degree === 1 ? 1 : this.degree + 1);
    const gaps = [Math.sqrt(toStart)];
    const chords = [0];
    let [best, least] = [this.from, gaps[0]];
    let [ax, ay, az] = this.#ends;
    for (let i = 1; i < probes.length; i++) {
      this.evaluate(probes[i], values);
      chords.push(Math.sqrt(squaredGap(values, 0, ax, ay, az)));
      gaps.push(Math.sqrt(squaredGap(values, 0, x, y, z)));
      if (gaps[i] < least) [best, least] = [probes[i], gaps[i]];
      ax = values[0];
      ay = values[1];
      az = values[2];
    }
    for (let i = 1; i < probes.length; i++) {
      if (gaps[i - 1] + gaps[i] > 1.5 * chords[i] + 2 * least) continue;
      const t = nearestBetween(this, x, y, z, probes[i - 1], probes[i]);
      this.evaluate(t, values);
      const gap = Math.sqrt(squaredGap(values, 0, x, y, z));
      if (gap < least) [best, least] = [t, gap];
    }
    return best;
  }

  breaks(from: number, to: number): number[] {
    return breaksBetween(this.#data.knots, this.degree, this.period, from, to);
  }
}

/** The parameter between two that is nearest to a point, on a stretch that turns little. */
export function nearestBetween(
  curve: Pick<CurveEvaluator, 'evaluate'>,
  x: number,
  y: number,
  z: number,
  from: number,
  to: number,
): number {
  const low = Math.min(from, to);
  const high = Math.max(from, to);
  let t = (low + high) / 2;
  for (let step = 0, below = low, above = high; step < 30; step++) {
    curve.evaluate(t, values);
    const ahead = (x - values[0]) * values[3] + (y - values[1]) * values[4] + (z - values[2]) * values[5];
    if (ahead > 0) below = t;
    else above = t;
    let next = Math.max(low, Math.min(t + (ahead / (values[3] ** 2 + values[4] ** 2 + values[5] ** 2) || 0), high));
    if (Math.abs(next - t) <= 1e-10 * (high - low)) return next;
    if (next < below || next > above || step > 12) next = (below + above) / 2;
    t = next;
  }
  return t;
}

export function squaredGap(points: ArrayLike<number>, at: number, x: number, y: number, z: number): number {
  const dx = points[at] - x;
  const dy = points[at + 1] - y;
  const dz = points[at + 2] - z;
  return dx * dx + dy * dy + dz * dz;
}
