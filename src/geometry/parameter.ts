import { show } from '../checks.js';
import { NurbsError } from '../errors.js';
import { domainEnd } from './knots.js';

export const FLOAT64_ROUNDING: number = 2 ** -50;
export const FLOAT32_ROUNDING: number = 2 ** -23;

/** Covers a parameter that was summed up in thousands of steps. */
const DRIFT = 1e-12;

/** Whether t is in the domain, or outside by no more than `rounding` times the magnitude of its ends. */
export function isNearDomain(t: unknown, start: number, end: number, rounding: number): t is number {
  if (typeof t !== 'number') return false;
  if (t >= start && t <= end) return true;
  const slack = rounding * Math.max(Math.abs(start), Math.abs(end)) + DRIFT * (end - start);
  return t >= start - slack && t <= end + slack;
}

/** NaN becomes the start, as it does on the GPU. */
export function clampToDomain(knots: Float64Array, degree: number, t: number): number {
  return t > knots[degree] ? Math.min(t, domainEnd(knots, degree)) : knots[degree];
}

export function outsideDomain(name: string, t: unknown, start: number, end: number, owner: string): NurbsError {
  return new NurbsError(
    'invalid-parameter',
    `${name} is ${show(t)}, outside the domain [${start}, ${end}] of ${owner}: give a number in the knots' own units`,
  );
}
