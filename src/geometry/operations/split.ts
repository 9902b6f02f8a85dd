import { NurbsError } from '../../base/errors.js';
import { dataOf, NurbsCurve } from '../curve.js';
import type { CurveData } from '../de-boor.js';
import { domainEnd, findSpan, findSpanBefore, nonEmptySpans } from '../knots.js';
import { readParameter } from '../parameter.js';
import { onKnots } from './discrete-b-splines.js';

/** The part of a curve from `start` to `end`, clamped, with the same parameters as before. */
export function subCurve(curve: NurbsCurve, start: number, end: number): NurbsCurve {
  const data = dataOf(curve);
  const from = readParameter('start', start, data);
  const to = readParameter('end', end, data);
  if (from >= to) {
    throw new NurbsError(
      'invalid-parameter',
      `start ${start} must be before end ${end}: see reverseCurve to turn a curve`,
    );
  }
  return new NurbsCurve(between(data, from, to));
}

/** The parts before and after t, which must be inside the domain. Both are clamped, and keep their parameters. */
export function splitCurve(curve: NurbsCurve, t: number): [before: NurbsCurve, after: NurbsCurve] {
  const at = readParameter('t', t, dataOf(curve));
  const [start, end] = curve.domain;
  if (at === start || at === end) {
    throw new NurbsError(
      'invalid-parameter',
      `t is ${t}, an end of the domain [${start}, ${end}]: one part would be empty`,
    );
  }
  return [subCurve(curve, start, at), subCurve(curve, at, end)];
}

/** The same curve with degree + 1 knots at each end of its domain, so that it ends on its outer control points. */
export function clampKnots(curve: NurbsCurve): NurbsCurve {
  return new NurbsCurve(clamped(dataOf(curve)));
}

/** One rational Bézier curve for each non-empty span, with that span as its domain. */
export function bezierSegments(curve: NurbsCurve): NurbsCurve[] {
  return bezierSpans(dataOf(curve)).map((segment) => new NurbsCurve(segment));
}

export function clamped(curve: CurveData): CurveData {
  return between(curve, curve.knots[curve.degree], domainEnd(curve.knots, curve.degree));
}

export function bezierSpans(curve: CurveData): CurveData[] {
  const { knots, degree } = curve;
  return nonEmptySpans(knots, degree).map((span) => between(curve, knots[span], knots[span + 1]));
}

export function between(curve: CurveData, start: number, end: number): CurveData {
  return onKnots(curve, knotsBetween(curve.knots, curve.degree, start, end));
}

/** Those of a clamped part. */
export function knotsBetween(knots: Float64Array, degree: number, start: number, end: number): Float64Array {
  const inner = knots.subarray(findSpan(knots, degree, start) + 1, findSpanBefore(knots, degree, end) + 1);
  const own = new Float64Array(inner.length + 2 * (degree + 1)).fill(end).fill(start, 0, degree + 1);
  own.set(inner, degree + 1);
  return own;
}
