import type { NurbsCurve } from 'nurbs-gpu';
import { expect } from 'vitest';
import { probingParameters } from './curves.ts';
import { coordinateRounding, largestDistance, sizeOf } from './measure.ts';

/** `actual` has the same point as `original` at each parameter of its own domain, to a share of the size. */
export function expectSameCurve(actual: NurbsCurve, original: NurbsCurve, share = 1e-12) {
  // At its end, a part has the left limit, where the original may have jumped.
  const end = actual.domain[1];
  const parameters = probingParameters(actual).filter((t) => t < end || end === original.domain[1]);
  const error = largestDistance(
    parameters.flatMap((t) => actual.point(t)),
    parameters.map((t) => original.point(t)),
  );
  expect(error).toBeLessThanOrEqual(share * sizeOf([original]) + 4 * coordinateRounding([original]));
}

export function parameterAt({ domain: [start, end] }: NurbsCurve, share: number) {
  return Math.min(end, start + share * (end - start));
}

export function multiplicity({ knots }: NurbsCurve, t: number) {
  return knots.filter((knot) => knot === t).length;
}

/** Distinct parameters at these shares of the domain that can each be inserted once more. */
export function insertable(curve: NurbsCurve, shares: number[]) {
  return [...new Set(shares.map((share) => parameterAt(curve, share)))].filter(
    (t) => multiplicity(curve, t) <= curve.degree,
  );
}
