import { checkInteger, readNumbers } from '../base/checks.js';
import { NurbsError } from '../base/errors.js';
import { MAX_DEGREE, MAX_MAGNITUDE } from '../base/limits.js';
import { lastAtMost } from '../base/search.js';

export function readDegree(degree: unknown): number {
  return checkInteger('degree', degree, 1, MAX_DEGREE, 'invalid-degree');
}

/** A private copy of a list of knots that never decrease. */
function readKnots(input: unknown): Float64Array {
  const knots = readNumbers('knots', input, 'invalid-knots');
  checkKnots(knots);
  return knots;
}

/** They are known to be finite. */
export function checkKnots(knots: Float64Array): void {
  for (let i = 0; i < knots.length; i++) {
    const step = i > 0 ? knots[i] - knots[i - 1] : 0;
    if (step < 0) {
      throw new NurbsError(
        'invalid-knots',
        `knots[${i}] = ${knots[i]} is less than knots[${i - 1}] = ${knots[i - 1]}: knots must not decrease`,
      );
    }
    if (Math.abs(knots[i]) > MAX_MAGNITUDE) {
      throw new NurbsError('limit-exceeded', `knots[${i}] = ${knots[i]} is beyond ±${MAX_MAGNITUDE}: scale the knots`);
    }
    if (step > 0 && step < 1 / MAX_MAGNITUDE) {
      throw new NurbsError(
        'limit-exceeded',
        `knots[${i - 1}] and knots[${i}] are less than ${1 / MAX_MAGNITUDE} apart: make them equal, or scale the knots`,
      );
    }
  }
}

/** The knots of a curve; clamped and uniform on [0, 1] if none are given. */
export function readCurveKnots(input: unknown, degree: number, pointCount: number): Float64Array {
  const needed = pointCount + degree + 1;
  if (input === undefined) {
    return new Float64Array(needed).map((_, i) => Math.min(1, Math.max(0, (i - degree) / (pointCount - degree))));
  }
  const knots = readKnots(input);
  if (knots.length !== needed) {
    const mend =
      knots.length === needed - 2
        ? 'Rhino leaves out the two outer ones, so repeat the first and the last, or see fromRhino'
        : `${pointCount} points + degree ${degree} + 1`;
    throw new NurbsError('invalid-knots', `${knots.length} knots given, ${needed} needed: ${mend}`);
  }
  checkDomain(knots, degree);
  return knots;
}

export function checkDomain(knots: Float64Array, degree: number): void {
  const pointCount = knots.length - degree - 1;
  if (knots[degree] === knots[pointCount]) {
    throw new NurbsError(
      'invalid-knots',
      `the domain is empty: knots[${degree}] and knots[${pointCount}] are both ${knots[degree]}, and must differ`,
    );
  }
}

/** Continues the knots of one period by `degree` knots on each side. */
export function readPeriodicKnots(input: unknown, degree: number, pointCount: number): Float64Array {
  const period =
    input === undefined ? new Float64Array(pointCount + 1).map((_, i) => i / pointCount) : readKnots(input);
  if (period.length !== pointCount + 1) {
    throw new NurbsError(
      'invalid-knots',
      `${period.length} knots given, ${pointCount + 1} needed: a periodic curve takes those of one period, with both ends`,
    );
  }
  const knots = new Float64Array(pointCount + 2 * degree + 1);
  knots.set(period, degree);
  // Step by step, so that repeated knots stay exactly equal and rounding cannot make the list decrease.
  for (let i = degree - 1; i >= 0; i--) knots[i] = knots[i + 1] - (knots[i + 1 + pointCount] - knots[i + pointCount]);
  for (let i = degree + pointCount + 1; i < knots.length; i++) {
    knots[i] = knots[i - 1] + (knots[i - pointCount] - knots[i - 1 - pointCount]);
  }
  return knots;
}

export function domainEnd(knots: ArrayLike<number>, degree: number): number {
  return knots[knots.length - degree - 1];
}

/** The non-empty span that holds t, which must be in the domain. The domain's end belongs to the last one. */
export function findSpan(knots: ArrayLike<number>, degree: number, t: number): number {
  let span = lastAtMost(knots, t, degree, knots.length - degree - 1);
  while (knots[span] === knots[span + 1]) span--;
  return span;
}

/** The non-empty span that ends at t or holds it. t must be in the domain, and after its start. */
export function findSpanBefore(knots: Float64Array, degree: number, t: number): number {
  let span = findSpan(knots, degree, t);
  while (knots[span] === t) span--;
  return span;
}

/** The distinct knots that occur at least so many times: `degree` at a corner, and one more at a jump. */
export function repeatedKnots(knots: Float64Array, times: number): number[] {
  const repeated: number[] = [];
  for (let i = 0; i + times <= knots.length; i++)
    if (knots[i] === knots[i + times - 1] && (i === 0 || knots[i] !== knots[i - 1])) repeated.push(knots[i] + 0);
  return repeated;
}

/** The indices of the non-empty spans of the domain. */
export function nonEmptySpans(knots: Float64Array, degree: number): number[] {
  const spans: number[] = [];
  for (let span = degree; span < knots.length - degree - 1; span++) if (knots[span] < knots[span + 1]) spans.push(span);
  return spans;
}

/** The knots of a spline that is given without its points. */
export function readSplineKnots(input: unknown, degree: number): Float64Array {
  const knots = readKnots(input);
  const needed = 2 * (degree + 1);
  if (knots.length < needed) {
    throw new NurbsError(
      'invalid-knots',
      `${knots.length} knots given, at least ${needed} needed for degree ${degree}`,
    );
  }
  return knots;
}

/** Whether the curve stops at the end of a non-empty span: the domain ends there, or the curve jumps. */
export function stopsAfter(knots: Float64Array, degree: number, span: number): boolean {
  const end = knots[span + 1];
  return end === domainEnd(knots, degree) || end === knots[span + 1 + degree];
}
