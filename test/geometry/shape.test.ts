import fc from 'fast-check';
import {
  circularArc,
  curveCrossings,
  elevateDegree,
  isCurveConvex,
  isPolygonConvex,
  NurbsCurve,
  polygonCrossings,
  refineKnots,
  transformCurve,
} from 'nurbs-gpu';
import { Matrix4 } from 'three';
import { describe, expect, test } from 'vitest';
import { anyCurve, circle, uniform, withPoints } from '../support/curves.ts';
import { steps } from '../support/measure.ts';
import { expectRefusal } from '../support/refusal.ts';
import { insertable } from '../support/same-curve.ts';

const SEED = 42;
const check = (property: fc.IProperty<unknown>) =>
  fc.assert(property, { seed: SEED, numRuns: 300, endOnFailure: true });
const shares = fc.array(uniform(0, 1), { minLength: 1, maxLength: 8 });
const hasJump = ({ knots, degree }: NurbsCurve) =>
  knots.some((t, i) => i > 0 && i + degree < knots.length - 1 && t === knots[i + degree]);
const continuous = anyCurve.filter((curve) => !hasJump(curve));
const scatter = (i: number, variant: number) => Math.sin(variant + 7.7 * i * i);
const planeCurve = fc
  .tuple(continuous, fc.nat(1e6))
  .map(([curve, variant]) => withPoints(curve, (_, i) => [scatter(i, variant), scatter(i + 0.5, variant)]));
/** Points in order on an ellipse. */
const convexCurve = fc.tuple(continuous, uniform(0.5, 6.28), fc.nat(1e6)).map(([curve, sweep, variant]) =>
  withPoints(curve, (_, i) => {
    const angle = (sweep * (i + 0.5 + 0.49 * scatter(i, variant))) / curve.points.length;
    return [3 * Math.cos(angle), Math.sin(angle)];
  }),
);
const tilt = new Matrix4().makeRotationX(1).multiply(new Matrix4().makeRotationY(2)).setPosition(1e4, 5, -7);
const bezier = (...points: number[][]) => new NurbsCurve({ degree: points.length - 1, points });
const leftOf = ([ax, ay]: readonly number[], [bx, by]: readonly number[], [x, y]: readonly number[]) =>
  (bx - ax) * (y - ay) - (by - ay) * (x - ax);

describe(`convexity (seed ${SEED})`, () => {
  test('is kept by refinement, the hulls nest, and the curve is convex', () =>
    check(
      fc.property(convexCurve, shares, (curve, places) => {
        const refined = refineKnots(curve, insertable(curve, places));
        expect([curve, refined].map(({ points }) => isPolygonConvex(points))).toEqual([true, true]);
        expect(isPolygonConvex(transformCurve(refined, tilt).points)).toBe(true);
        expect(isCurveConvex(curve)).toBe(true);
        for (const [i, corner] of curve.points.entries()) {
          const next = curve.points[(i + 1) % curve.points.length];
          expect(Math.min(...refined.points.map((point) => leftOf(corner, next, point)))).toBeGreaterThan(-1e-13);
        }
      }),
    ));

  test('of a curve agrees with the turning of dense samples', () => {
    const verdicts = { convex: 0, despitePolygon: 0, not: 0 };
    check(
      fc.property(fc.integer({ min: 2, max: 7 }), fc.nat(1e6), uniform(0, 0.4), (degree, variant, dent) => {
        const points = steps(0, 3, 8).map((angle, i) => [
          Math.cos(angle),
          Math.sin(angle) + dent * scatter(i, variant),
        ]);
        const curve = new NurbsCurve({ degree, points, weights: points.map((_, i) => 1 + 0.3 * scatter(i, -variant)) });
        const samples = steps(0, 1, 3001).map((t) => curve.point(t));
        const convex = samples.every((point, i) => leftOf(samples.at(i - 2), samples.at(i - 1), point) > 0);
        expect([isCurveConvex(curve), isCurveConvex(transformCurve(curve, tilt))]).toEqual([convex, convex]);
        verdicts[!convex ? 'not' : isPolygonConvex(points) ? 'convex' : 'despitePolygon']++;
      }),
    );
    expect(Math.min(...Object.values(verdicts))).toBeGreaterThan(20);
  });

  test.each([
    ['nothing', [], true],
    [
      'one point twice',
      [
        [1, 1],
        [1, 1],
      ],
      true,
    ],
    [
      'a straight run',
      [
        [0, 0],
        [1, 1],
        [1, 1],
        [3, 3],
      ],
      true,
    ],
    [
      'a closed square with a point on an edge',
      [
        [0, 0],
        [1, 0],
        [2, 0],
        [2, 2],
        [0, 2],
        [0, 0],
      ],
      true,
    ],
    [
      'a clockwise U',
      [
        [0, 0],
        [0, 1],
        [1, 1],
        [1, 0],
      ],
      true,
    ],
    [
      'a Z',
      [
        [0, 1],
        [1, 1],
        [0, 0],
        [1, 0],
      ],
      false,
    ],
    [
      'a dent of 1e-12',
      [
        [0, 0],
        [1, 1e-12],
        [2, 0],
        [1, 2],
      ],
      false,
    ],
    [
      'a spiral',
      [
        [0, 0],
        [3, 0],
        [3, 3],
        [1, 3],
        [1, 1],
        [2, 1],
      ],
      false,
    ],
    ['a pentagram', steps(0, 4, 5).map((i) => [Math.cos(0.8 * Math.PI * i), Math.sin(0.8 * Math.PI * i)]), false],
    ['a square twice round', [...circle().points, ...circle().points], false],
    [
      'an edge that doubles back',
      [
        [0, 0],
        [2, 0],
        [1, 0],
        [3, 0],
        [1, 2],
      ],
      false,
    ],
  ])('of the polygon: %s', (_, points, convex) => expect(isPolygonConvex(points)).toBe(convex));

  test.each([
    ['a circle', circle(), true],
    [
      'a periodic loop, whose polygon overlaps itself',
      NurbsCurve.periodic({
        degree: 3,
        points: [
          [0, 0],
          [1, 0],
          [1, 1],
          [0, 1],
        ],
      }),
      true,
    ],
    ['y = x⁴, flat in the middle', bezier([-1, 1], [-0.5, -1], [0, 1], [0.5, -1], [1, 1]), true],
    [
      'y = x⁴, raised and moved far off',
      transformCurve(elevateDegree(bezier([-1, 1], [-0.5, -1], [0, 1], [0.5, -1], [1, 1]), 5), tilt),
      true,
    ],
    ['y = x³', bezier([-3, -1], [-1, 1], [1, -1], [3, 1]), false],
    ['a loop', bezier([0, 0], [3, 2], [-2, 2], [1, 0]), false],
    ['a cusp', bezier([0, 0], [1, 1], [0, 1], [1, 0]), false],
    ['a straight curve with uneven points', bezier([0, 0], [2, 2], [1, 1], [3, 3]), true],
  ])('of the curve: %s', (_, curve, convex) => expect(isCurveConvex(curve)).toBe(convex));

  test('is refused for a space curve', () => {
    expectRefusal(
      () => isCurveConvex(bezier([0, 0, 0], [1, 0, 0], [1, 1, 0], [1, 1, 1])),
      'invalid-points',
      /one plane/,
    );
  });
});

describe(`crossings (seed ${SEED})`, () => {
  const anyLine = fc.tuple(uniform(-0.7, 0.7), uniform(0, 3.14)).map(([y, angle]) => [
    [0, y],
    [Math.cos(angle), y + Math.sin(angle)],
  ]);

  test('never increase under refinement, and the curve has the fewest', () =>
    check(
      fc.property(planeCurve, shares, anyLine, (curve, places, line) => {
        const refined = refineKnots(curve, insertable(curve, places));
        const [coarse, fine] = [curve, refined].map(({ points }) => polygonCrossings(points, line).length);
        expect(coarse).toBe(
          curve.points.slice(1).filter((point, i) => leftOf(...line, point) * leftOf(...line, curve.points[i]) < 0)
            .length,
        );
        expect(fine).toBeLessThanOrEqual(coarse);
        expect(curveCrossings(curve, line).length).toBeLessThanOrEqual(fine);
      }),
    ));

  test('are found between any two samples on opposite sides, and lie on the line', () =>
    check(
      fc.property(
        planeCurve.filter(({ domain }) => domain[0] < 1e9),
        anyLine,
        (curve, line) => {
          const crossings = curveCrossings(curve, line);
          for (const { point } of crossings) expect(Math.abs(leftOf(...line, point))).toBeLessThan(1e-3);
          const parameters = steps(...curve.domain, 200);
          const sides = parameters.map((t) => Math.sign(leftOf(...line, curve.point(t))));
          for (let i = 1; i < 200; i++) {
            const between = crossings.filter(
              ({ parameter }) => parameter > parameters[i - 1] && parameter <= parameters[i],
            );
            expect(between.length % 2).toBe(Number(sides[i] !== sides[i - 1]));
          }
        },
      ),
    ));

  const xAxis = [
    [0, 0],
    [1, 0],
  ];
  const parametersOf = (curve: NurbsCurve, line = xAxis) =>
    curveCrossings(curve, line).map(({ parameter }) => parameter);

  test('of a cubic are its roots, even two that are 1e-5 apart', () => {
    const [a, b, c] = [0.2, 0.7, 0.70001];
    const blossom = (x: number, y: number, z: number) =>
      x * y * z - ((a + b + c) * (x * y + y * z + z * x)) / 3 + ((a * b + b * c + c * a) * (x + y + z)) / 3 - a * b * c;
    const curve = bezier([0, blossom(0, 0, 0)], [1, blossom(0, 0, 1)], [2, blossom(0, 1, 1)], [3, blossom(1, 1, 1)]);
    expect(parametersOf(curve)).toEqual([expect.closeTo(a, 12), expect.closeTo(b, 8), expect.closeTo(c, 8)]);
  });

  test('count the seam of a closed curve and a knot once, and a tangent not at all', () => {
    expect(parametersOf(circle())).toEqual([0, 2]);
    expect(polygonCrossings(circle().points, xAxis)).toEqual([
      { parameter: 0, point: [1, 0, 0] },
      { parameter: 4, point: [-1, 0, 0] },
    ]);
    expect(parametersOf(circularArc({ radius: 1, endAngle: Math.PI }))).toEqual([]);
    for (const angle of steps(0, 6.2, 200)) {
      const [x, y] = [Math.cos(angle), Math.sin(angle)];
      expect(
        parametersOf(circle(), [
          [x, y],
          [x - y, y + x],
        ]),
      ).toEqual([]);
      expect(
        parametersOf(circle(), [
          [x * (1 - 1e-11), y * (1 - 1e-11)],
          [x * (1 - 1e-11) - y, y * (1 - 1e-11) + x],
        ]),
      ).toHaveLength(2);
    }
  });

  test('count a run along the line where it begins, and a jump over it not at all', () => {
    expect(
      polygonCrossings(
        [
          [0, 1],
          [1, 0],
          [2, 0],
          [3, -1],
          [4, 3],
        ],
        xAxis,
      ).map(({ parameter }) => parameter),
    ).toEqual([1, 3.25]);
    expect(
      parametersOf(
        new NurbsCurve({
          degree: 1,
          points: [
            [0, 1],
            [1, 1],
            [1, -1],
            [2, -1],
          ],
          knots: [0, 0, 1, 1, 2, 2],
        }),
      ),
    ).toEqual([]);
    expect(parametersOf(bezier([0, 0], [5, 0]))).toEqual([]);
  });

  test('work in any plane, and refuse a line that leaves it', () => {
    const line = transformCurve(bezier([0, 0.6], [1, 0.6]), tilt).points;
    expect(parametersOf(transformCurve(circle(), tilt), line)).toEqual(
      parametersOf(circle(), [
        [0, 0.6],
        [1, 0.6],
      ]).map((t) => expect.closeTo(t, 9)),
    );
    expectRefusal(
      () =>
        curveCrossings(circle(), [
          [0, 0, 0],
          [1, 0, 1],
        ]),
      'invalid-points',
      /one plane/,
    );
    expectRefusal(
      () =>
        curveCrossings(circle(), [
          [1, 1],
          [1, 1],
        ]),
      'invalid-argument',
      /are equal/,
    );
    expectRefusal(() => curveCrossings(circle(), [1, 0, 0]), 'invalid-argument', /two points/);
  });
});
