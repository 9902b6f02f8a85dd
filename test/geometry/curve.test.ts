import fc from 'fast-check';
import { NurbsCurve } from 'nurbs-gpu';
import { describe, expect, test } from 'vitest';
import { anyCurve, circle } from '../support/curves.ts';
import { coordinateRounding, largestDistance, largestLength, sizeOf, steps } from '../support/measure.ts';
import { referenceCurves } from '../support/reference.ts';
import { expectRefusal } from '../support/refusal.ts';

const SEED = 11;
const square = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];

describe('de Boor', () => {
  test.each(referenceCurves)('$name matches its exact values', ({ curve, t, point, d1, d2 }) => {
    const values = t.map((parameter) => curve.derivatives(parameter, 2));
    const order = (index: number) => values.flatMap((value) => value[index]);
    expect(largestDistance(order(0), point)).toBeLessThan(1e-14 * sizeOf([curve]) + coordinateRounding([curve]));
    expect(largestDistance(order(1), d1)).toBeLessThan(1e-11 * largestLength(d1));
    expect(largestDistance(order(2), d2)).toBeLessThan(1e-11 * largestLength(d2));
    expect(t.flatMap((parameter) => curve.point(parameter))).toEqual(order(0));
  });

  test('derivatives above the degree follow the closed form', () => {
    // x = 2t / (1 + t), whose n-th derivative is 2 (−1)^(n + 1) n! / (1 + t)^(n + 1).
    const line = new NurbsCurve({
      degree: 1,
      points: [
        [0, 0],
        [1, 0],
      ],
      weights: [1, 2],
    });
    const derivatives = line.derivatives(0.25, 12);
    for (let n = 1, factorial = 1; n <= 12; factorial *= ++n) {
      expect(derivatives[n][0] / ((2 * (-1) ** (n + 1) * factorial) / 1.25 ** (n + 1))).toBeCloseTo(1, 12);
    }
    expect(largestLength(new NurbsCurve({ degree: 3, points: square }).derivatives(0.3, 6).slice(4))).toBe(0);
    expectRefusal(() => line.derivatives(0, 500), 'limit-exceeded', /too large for float64/);
  });

  test(`a clamped curve ends exactly on its outer points (seed ${SEED})`, () => {
    const property = fc.property(anyCurve, ({ degree, points, weights }) => {
      const curve = new NurbsCurve({ degree, points, weights });
      expect([curve.point(0), curve.point(1)]).toEqual([points[0], points.at(-1)]);
    });
    fc.assert(property, { seed: SEED });
  });

  test('clamps within rounding, and refuses what is further out', () => {
    expect(circle().point(4 + 1e-15)).toEqual([1, 0, 0]);
    for (const t of [4.0001, -1, Number.NaN, '1', undefined]) {
      expectRefusal(() => circle().point(t), 'invalid-parameter', /outside the domain \[0, 4\]/);
    }
    expectRefusal(() => circle().derivatives(1, -1), 'invalid-argument', /order must be/);
  });
});

describe('the constructor', () => {
  test('defaults to unit weights and clamped uniform knots', () => {
    const { weights, knots, domain } = new NurbsCurve({ degree: 2, points: square });
    expect([weights, knots, domain]).toEqual([
      [1, 1, 1, 1],
      [0, 0, 0, 0.5, 1, 1, 1],
      [0, 1],
    ]);
  });

  test.each([
    [
      [
        [1, 2],
        [3, 4, 0],
      ],
    ],
    [
      [
        { x: 1, y: 2 },
        { x: 3, y: 4, z: 0 },
      ],
    ],
    [[Float32Array.of(1, 2), Float64Array.of(3, 4, 0)]],
    [Float32Array.of(1, 2, 0, 3, 4, 0)],
  ])('takes the points %j', (points) => {
    expect(new NurbsCurve({ degree: 1, points }).points).toEqual([
      [1, 2, 0],
      [3, 4, 0],
    ]);
  });

  test('keeps its own copy, which cannot be changed', () => {
    const options = { degree: 1, points: Float64Array.of(0, 0, 0, 2, 0, 0), weights: [1, 1], knots: [0, 0, 1, 1] };
    const curve = new NurbsCurve(options);
    for (const list of [options.points, options.weights, options.knots]) list.fill(9);
    for (const list of [curve.points[0], curve.weights, curve.knots, curve.domain]) {
      expect(() => list.fill(9)).toThrow(TypeError);
    }
    expect(curve.point(0.5)).toEqual([1, 0, 0]);
  });

  test('takes back its own JSON', () => {
    expect(new NurbsCurve(JSON.parse(JSON.stringify(circle()))).point(0.3)).toEqual(circle().point(0.3));
  });

  test.each([
    [{ degree: 0 }, 'invalid-degree', /from 1 to 25, not 0/],
    [{ degree: 26 }, 'invalid-degree', /from 1 to 25/],
    [{ degree: 1.5 }, 'invalid-degree', /not 1.5/],
    [{ degree: 4 }, 'invalid-points', /4 points given, at least 5 needed/],
    [{ points: undefined }, 'invalid-points', /must be a list/],
    [{ points: [0, 0, 0, 1, 1, 1, 2, 2, 2] }, 'invalid-points', /flat coordinates go in a Float64Array/],
    [{ points: new Float64Array(10) }, 'invalid-points', /10 numbers/],
    [{ points: [...square, [0, Number.NaN]] }, 'invalid-points', /y of points\[4\] is NaN/],
    [{ points: [...square, [0, 0, 0, 2]] }, 'invalid-points', /points\[4\] has 4 coordinates.*'weights'/],
    [{ points: [...square, { x: 0, y: 0, z: 0, w: 2 }] }, 'invalid-points', /w = 2, which would be ignored/],
    [{ weights: [1, 1, 1] }, 'invalid-weights', /3 weights given, 4 needed/],
    [{ weights: [1, 0, 1, 1] }, 'invalid-weights', /weights\[1\] is 0/],
    [{ weights: [1, 1, -1, 1] }, 'invalid-weights', /weights\[2\].*one sign/],
    [{ weights: [1, 1, Infinity, 1] }, 'invalid-weights', /weights\[2\] is Infinity/],
    [{ weights: [1, 1, 1e13, 1] }, 'limit-exceeded', /weights\[2\] is more than/],
    [{ knots: [0, 0, 1, 2, 2] }, 'invalid-knots', /5 knots given, 7 needed: Rhino/],
    [{ knots: [0, 0, 0, 2, 1, 3, 3] }, 'invalid-knots', /knots\[4\] = 1 is less than knots\[3\] = 2/],
    [{ knots: [0, 1, 2, 2, 2, 3, 4] }, 'invalid-knots', /domain is empty/],
    [{ knots: [0, 0, 0, Number.NaN, 1, 1, 1] }, 'invalid-knots', /knots\[3\] is NaN/],
  ])('refuses %j', (fault, code, message) => {
    expectRefusal(() => new NurbsCurve({ degree: 2, points: square, ...fault }), code, message);
  });
});

describe('periodic', () => {
  test.each([1, 2, 3, 7])('degree %i is as smooth at the seam as at any knot', (degree) => {
    const curve = NurbsCurve.periodic({ degree, points: square, weights: [1, 2, 3, 0.5], knots: [2, 3, 3.5, 5, 6] });
    expect(curve.domain).toEqual([2, 6]);
    const start = curve.derivatives(2, degree - 1);
    expect(largestDistance(curve.derivatives(6, degree - 1).flat(), start)).toBeLessThan(
      1e-12 * (1 + largestLength(start)),
    );
  });

  test('degree 1 passes through each point in turn', () => {
    const curve = NurbsCurve.periodic({ degree: 1, points: square });
    expect(steps(0, 1, 5).map((t) => curve.point(t).slice(0, 2))).toEqual([...square, square[0]]);
  });

  test('wants the knots of one period', () => {
    const knots = [0, 1, 2, 3];
    expectRefusal(
      () => NurbsCurve.periodic({ degree: 2, points: square, knots }),
      'invalid-knots',
      /4 knots given, 5 needed/,
    );
  });
});
