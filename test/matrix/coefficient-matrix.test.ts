import fc from 'fast-check';
import { coefficientMatrix } from 'nurbs-gpu';
import { expect, test } from 'vitest';
import cases from '../fixtures/matrices.json';
import { anyKnots } from '../support/curves.ts';
import { exactMatrix } from '../support/exact-matrix.ts';
import { expectRefusal } from '../support/refusal.ts';

const SEED = 3;

/** As a share of the largest entry. */
function error(actual: Float64Array, expected: number[]) {
  expect(actual).toHaveLength(expected.length);
  return Math.max(...expected.map((entry, i) => Math.abs(actual[i] - entry))) / Math.max(...expected.map(Math.abs));
}

test.each(cases)('$kind, degree $degree matches its exact matrix', ({ knots, degree, span, matrix }) => {
  expect(error(coefficientMatrix(knots, degree, span), matrix)).toBeLessThan(1e-11);
});

test('the cubic Bézier matrix is exact', () => {
  const bezier = [1, 0, 0, 0, -3, 3, 0, 0, 3, -6, 3, 0, -1, 3, -3, 1];
  expect([...coefficientMatrix([0, 0, 0, 0, 1, 1, 1, 1], 3, 3)]).toEqual(bezier);
});

test(`random knots of any degree match the recurrence in 2,400 bits (seed ${SEED})`, () => {
  const spans = fc
    .integer({ min: 1, max: 25 })
    .chain((degree) => fc.record({ degree: fc.constant(degree), knots: anyKnots(degree, degree + 1) }));
  const property = fc.property(spans, ({ degree, knots }) => {
    const exact = exactMatrix(knots, degree, degree, knots[degree], knots[degree + 1] - knots[degree]);
    expect(error(coefficientMatrix(knots, degree, degree), exact)).toBeLessThan(1e-11);
  });
  fc.assert(property, { seed: SEED, numRuns: 150 });
});

test.each([
  [[0, 0, 1, 1], 0, 1, 'invalid-degree', /degree must be/],
  [[0, 0, 1, 1], 2, 2, 'invalid-knots', /at least 6 needed/],
  [[0, 1, 0, 1], 1, 1, 'invalid-knots', /must not decrease/],
  [[0, 0, 1, 1], 1, 2, 'invalid-argument', /span must be an integer from 1 to 1/],
  [[0, 0, 0, 1, 1], 1, 1, 'invalid-argument', /span 1 is empty/],
])('refuses knots %j, degree %i, span %i', (knots, degree, span, code, message) => {
  expectRefusal(() => coefficientMatrix(knots, degree, span), code, message);
});
