import fc from 'fast-check';
import { coefficientMatrix } from 'nurbs-gpu';
import { describe, expect, test } from 'vitest';
import { LocalSpan } from '../../src/matrix/local-span.ts';
import { closedFormMatrix } from '../../src/matrix/methods/closed-forms.ts';
import { dividedDifferenceMatrix } from '../../src/matrix/methods/divided-difference.ts';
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

describe.each(['marsden', 'recurrence', 'knot-insertion', 'divided-difference'])('%s', (method) => {
  const bound = method === 'divided-difference' ? 1e-6 : 1e-11;

  test.each(cases)('$kind, degree $degree matches its exact matrix', ({ knots, degree, span, matrix }) => {
    expect(error(coefficientMatrix(knots, degree, span, { method }), matrix)).toBeLessThan(bound);
  });

  test('the cubic Bézier matrix is exact', () => {
    const bezier = [1, 0, 0, 0, -3, 3, 0, 0, 3, -6, 3, 0, -1, 3, -3, 1];
    expect([...coefficientMatrix([0, 0, 0, 0, 1, 1, 1, 1], 3, 3, { method })]).toEqual(bezier);
  });
});

const anySpan = fc
  .integer({ min: 1, max: 25 })
  .chain((degree) => fc.record({ degree: fc.constant(degree), knots: anyKnots(degree, degree + 1) }));

test(`the stable methods match the recurrence in 2,400 bits on any knots (seed ${SEED})`, () => {
  const property = fc.property(anySpan, ({ degree, knots }) => {
    const exact = exactMatrix(knots, degree, degree, knots[degree], knots[degree + 1] - knots[degree]);
    for (const method of ['marsden', 'recurrence']) {
      expect(error(coefficientMatrix(knots, degree, degree, { method }), exact)).toBeLessThan(1e-11);
    }
  });
  fc.assert(property, { seed: SEED, numRuns: 150 });
});

test(`divided differences never err by more than their own estimate (seed ${SEED})`, () => {
  const property = fc.property(anySpan, ({ degree, knots }) => {
    const span = new LocalSpan().setWhole(Float64Array.from(knots), degree, degree, true);
    const local = [span.knots[0], ...span.knots.subarray(0, 2 * degree)];
    const actual = new Float64Array((degree + 1) ** 2);
    const estimate = dividedDifferenceMatrix(span, actual);
    const total = exactMatrix(local, degree, degree, 0, 1).reduce(
      (sum, entry, i) => sum + Math.abs(entry - actual[i]),
      0,
    );
    expect(total > estimate).toBe(false);
  });
  fc.assert(property, { seed: SEED, numRuns: 150 });
});

test.each([1, 2, 3, 8, 17, 25])('the closed forms of degree %i are right to rounding in every entry', (degree) => {
  const uniform = Array.from({ length: 2 * degree + 2 }, (_, i) => i - degree);
  for (const knots of [uniform, uniform.map((knot) => Number(knot > 0))]) {
    for (const centred of [false, true]) {
      const actual = closedFormMatrix(new LocalSpan().setWhole(Float64Array.from(knots), degree, degree, centred));
      for (const [i, entry] of exactMatrix(knots, degree, degree, centred ? 0.5 : 0, centred ? 0.5 : 1).entries()) {
        expect(Math.abs(actual[i] - entry)).toBeLessThanOrEqual(2 * Number.EPSILON * Math.abs(entry) + 1e-300);
      }
    }
  }
});

test("a returned matrix is the caller's own, and an unknown method is refused", () => {
  coefficientMatrix([0, 0, 1, 1], 1, 1).fill(7);
  expect([...coefficientMatrix([0, 0, 1, 1], 1, 1)]).toEqual([1, 0, -1, 1]);
  expectRefusal(
    () => coefficientMatrix([0, 0, 1, 1], 1, 1, { method: 'oslo' }),
    'invalid-argument',
    /one of 'marsden', /,
  );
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
