import fc from 'fast-check';
import {
  bezierSegments,
  clampKnots,
  deBoorTriangle,
  elevateDegree,
  insertKnot,
  NurbsCurve,
  refineKnots,
  refinementMatrix,
  reverseCurve,
  splitCurve,
  subCurve,
  transformCurve,
} from 'nurbs-gpu';
import { Matrix4, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { anyCurve, circle, jumping, uniform, wave } from '../support/curves.ts';
import { coordinateRounding, largestDistance, sizeOf, steps } from '../support/measure.ts';
import { referenceCurve, referenceCurves } from '../support/reference.ts';
import { expectRefusal } from '../support/refusal.ts';
import { expectSameCurve, insertable, multiplicity, parameterAt } from '../support/same-curve.ts';

const SEED = 41;
const check = (property: fc.IProperty<unknown>) =>
  fc.assert(property, { seed: SEED, numRuns: 300, endOnFailure: true });
const share = fc.oneof(uniform(0, 1), fc.constantFrom(0, 0.25, 0.5, 1));
const shares = fc.array(share, { maxLength: 6 });
const rounding = (curve: NurbsCurve) => 1e-12 * sizeOf([curve]) + 8 * coordinateRounding([curve]);

/** Points without a basis function may be anything. */
function expectSamePolygon(a: NurbsCurve, b: NurbsCurve) {
  expect(a.knots).toEqual(b.knots);
  const counted = (_: unknown, i: number) => a.knots[i] < a.knots[i + a.degree + 1];
  expect(largestDistance(a.points.filter(counted).flat(), b.points.filter(counted))).toBeLessThanOrEqual(rounding(a));
  for (const [i, weight] of a.weights.entries())
    if (counted(weight, i)) expect(weight / b.weights[i]).toBeCloseTo(1, 12);
}

describe(`refinement (seed ${SEED})`, () => {
  test('keeps the curve', () =>
    check(
      fc.property(anyCurve, shares, (curve, places) => {
        const knots = insertable(curve, places);
        const refined = refineKnots(curve, knots);
        expect(refined.points).toHaveLength(curve.points.length + knots.length);
        expect(refined.domain).toEqual(curve.domain);
        expectSameCurve(refined, curve);
      }),
    ));

  test("composes, and Boehm's algorithm gives the polygon that Oslo's does", () =>
    check(
      fc.property(anyCurve, shares, (curve, places) => {
        const knots = insertable(curve, places);
        const atOnce = refineKnots(curve, knots);
        expectSamePolygon(refineKnots(refineKnots(curve, knots.slice(2)), knots.slice(0, 2)), atOnce);
        expectSamePolygon(
          knots.reduce((refined, t) => insertKnot(refined, t), curve),
          atOnce,
        );
      }),
    ));

  test('converges: each halving of the spans quarters the gap between polygon and curve', () =>
    fc.assert(
      fc.property(fc.integer({ min: 2, max: 6 }), fc.nat(1000), (degree, variant) => {
        const curve = wave(degree, 4, variant);
        const gap = (spans: number) => {
          const refined = refineKnots(
            curve,
            steps(0, 1, spans + 1).filter((t) => multiplicity(curve, t) === 0),
          );
          const greville = refined.points.map(
            (_, i) => refined.knots.slice(i + 1, i + 1 + degree).reduce((a, b) => a + b) / degree,
          );
          return largestDistance(
            refined.points.flat(),
            greville.map((t) => curve.point(t)),
          );
        };
        expect(gap(2048) / gap(4096)).toBeGreaterThan(3.5);
        expect(gap(4096)).toBeLessThan(2e-4);
      }),
      { seed: SEED, numRuns: 10 },
    ));

  test('to multiplicity p puts a control point on the curve', () =>
    check(
      fc.property(anyCurve, share, (curve, place) => {
        const t = parameterAt(curve, place);
        const refined = insertKnot(curve, t, Math.max(0, curve.degree - multiplicity(curve, t)));
        const nearest = Math.min(...refined.points.map((point) => largestDistance(point, [curve.point(t)])));
        expect(nearest).toBeLessThanOrEqual(rounding(curve));
      }),
    ));

  test('has a matrix whose rows are convex combinations that give the new points', () =>
    check(
      fc.property(anyCurve, shares, (curve, places) => {
        const { knots, firstColumns, values } = refinementMatrix(curve, insertable(curve, places));
        const refined = refineKnots(curve, insertable(curve, places));
        expect([...knots]).toEqual(refined.knots);
        for (const [j, first] of firstColumns.entries()) {
          const row = [...values.subarray(j * (curve.degree + 1), (j + 1) * (curve.degree + 1))];
          const apply = (value: (i: number) => number) =>
            row.reduce((sum, entry, c) => sum + entry * value(first + c), 0);
          expect(Math.min(...row)).toBeGreaterThanOrEqual(0);
          expect(apply(() => 1)).toBeCloseTo(1, 13);
          const x = apply((i) => curve.weights[i] * curve.points[i][0]) / apply((i) => curve.weights[i]);
          expect(Math.abs(x - refined.points[j][0])).toBeLessThanOrEqual(rounding(curve));
        }
      }),
    ));

  test("of a uniform quadratic at its midpoints is Chaikin's corner cutting", () => {
    const curve = new NurbsCurve({
      degree: 2,
      points: [
        [0, 0],
        [4, 8],
        [8, 0],
        [16, 4],
      ],
      knots: [0, 1, 2, 3, 4, 5, 6],
    });
    const refined = refineKnots(curve, [3.5, 2.5]);
    expect(refined.points.slice(2, 4)).toEqual([
      [5, 6, 0],
      [7, 2, 0],
    ]);
    expect(refined.weights).toEqual([1, 1, 1, 1, 1, 1]);
  });

  test('refuses knots outside the domain or beyond multiplicity p + 1', () => {
    expectRefusal(() => insertKnot(circle(), 5), 'invalid-parameter', /outside the domain/);
    expectRefusal(() => insertKnot(circle(), 1, 2), 'invalid-knots', /would occur 4 times.*has it 2 times/);
    expectRefusal(() => insertKnot(circle(), 0.5, 1e12), 'invalid-knots', /allows 3/);
    expectRefusal(() => refineKnots(circle(), [0.5, 4]), 'invalid-knots', /the knot 4 would occur 4 times/);
    expectRefusal(() => refineKnots(circle(), [0.5, -1]), 'invalid-parameter', /knots\[1\] is -1/);
    expectRefusal(() => refineKnots({}, []), 'invalid-argument', /new NurbsCurve/);
  });
});

describe(`parts (seed ${SEED})`, () => {
  test('a split gives two clamped curves that keep their parameters', () =>
    check(
      fc.property(anyCurve, share, fc.boolean(), (curve, place, atKnot) => {
        const t = atKnot ? curve.knots[Math.floor(curve.knots.length / 2)] : parameterAt(curve, place);
        const [start, end] = curve.domain;
        fc.pre(t > start && t < end);
        const [before, after] = splitCurve(curve, t);
        expect([before.domain, after.domain]).toEqual([
          [start, t],
          [t, end],
        ]);
        expect([multiplicity(before, t), multiplicity(after, t)]).toEqual([curve.degree + 1, curve.degree + 1]);
        expectSameCurve(before, curve);
        expectSameCurve(after, curve);
      }),
    ));

  test('clamping and Bézier decomposition keep the curve', () =>
    check(
      fc.property(anyCurve, (curve) => {
        const clamped = clampKnots(curve);
        expectSameCurve(clamped, curve);
        expect([clamped.points[0], clamped.points.at(-1)]).toEqual(curve.domain.map((t) => clamped.point(t)));
        const segments = bezierSegments(curve);
        expect([...segments.map(({ domain }) => domain[0]), curve.domain[1]]).toEqual([...new Set(clamped.knots)]);
        for (const segment of segments) {
          expect(segment.points).toHaveLength(curve.degree + 1);
          expectSameCurve(segment, curve);
        }
      }),
    ));

  test('clamping a clamped curve changes nothing', () => {
    expect(clampKnots(wave(5, 7)).toJSON()).toEqual(wave(5, 7).toJSON());
  });

  test('each part keeps its own side of a jump', () => {
    const curve = jumping;
    expect(splitCurve(curve, 1).map(({ points }) => points)).toEqual([curve.points.slice(0, 2), curve.points.slice(2)]);
    expect(subCurve(curve, 0.5, 2).points).toEqual([
      [0.5, 0, 0],
      [1, 0, 0],
      [5, 5, 0],
      [5, 6, 0],
    ]);
  });

  test('empty parts are refused', () => {
    expectRefusal(() => splitCurve(circle(), 4), 'invalid-parameter', /one part would be empty/);
    expectRefusal(() => subCurve(circle(), 2, 1), 'invalid-parameter', /must be before end/);
  });
});

describe(`other operations (seed ${SEED})`, () => {
  test('degree elevation keeps the curve, and adds each knot once for each step', () =>
    check(
      fc.property(
        anyCurve.filter(({ degree }) => degree < 24),
        fc.nat(2),
        (curve, times) => {
          const raised = elevateDegree(curve, times);
          const { knots } = clampKnots(curve);
          expect([raised.degree, raised.knots.length]).toEqual([
            curve.degree + times,
            knots.length + times * new Set(knots).size,
          ]);
          expectSameCurve(raised, curve);
        },
      ),
    ));

  test('a line can be raised to degree 25 and no further', () => {
    const line = new NurbsCurve({
      degree: 1,
      points: [
        [0, 0],
        [25, 0],
      ],
    });
    expect(
      largestDistance(
        elevateDegree(line, 24).points.flat(),
        steps(0, 25, 26).map((x) => [x, 0, 0]),
      ),
    ).toBeLessThan(1e-13);
    expectRefusal(() => elevateDegree(line, 25), 'invalid-degree', /limit of 25/);
  });

  test('reversal keeps the domain and every multiplicity', () =>
    check(
      fc.property(anyCurve, (curve) => {
        const reversed = reverseCurve(curve);
        const repeats = ({ knots }: NurbsCurve) => knots.slice(1).map((knot, i) => knot === knots[i]);
        expect(reversed.domain).toEqual(curve.domain);
        expect(repeats(reversed)).toEqual(repeats(curve).reverse());
        expect(reversed.points).toEqual([...curve.points].reverse());
      }),
    ));

  test.each(['degree 5', 'unclamped', 'weights from 1e-3 to 1e3'])('reversed, %s runs backwards', (name) => {
    const curve = referenceCurve(name);
    const parameters = steps(...curve.domain, 50);
    const backwards = parameters.map((t) => reverseCurve(curve).point(t)).reverse();
    expect(
      largestDistance(
        backwards.flat(),
        parameters.map((t) => curve.point(t)),
      ),
    ).toBeLessThan(1e-10);
  });

  test('reversal keeps a span that is shorter than rounding at the other end', () => {
    const curve = new NurbsCurve({
      degree: 1,
      points: [
        [0, 0],
        [1, 0],
        [1, 1],
        [2, 1],
      ],
      knots: [0, 0, 1e-30, 1e-20, 1, 1],
    });
    expect(bezierSegments(reverseCurve(curve))).toHaveLength(3);
    expect(reverseCurve(curve).point(1)).toEqual([0, 0, 0]);
  });

  test('an affine map commutes with evaluation', () => {
    const matrix = new Matrix4().set(1, 2, 0.5, 7, 0, -3, 1, 8, 2, 0, 1, 9, 0, 0, 0, 1);
    const curve = wave(4, 5);
    for (const input of [matrix, matrix.elements, matrix.clone().invert().invert()]) {
      const expected = steps(0, 1, 20).map((t) => new Vector3(...curve.point(t)).applyMatrix4(matrix).toArray());
      const moved = transformCurve(curve, input);
      expect(
        largestDistance(
          steps(0, 1, 20).flatMap((t) => moved.point(t)),
          expected,
        ),
      ).toBeLessThan(1e-13);
    }
    expectRefusal(() => transformCurve(curve, matrix.clone().transpose()), 'invalid-argument', /column by column/);
    expectRefusal(() => transformCurve(curve, [1, 0, 0, 1]), 'invalid-argument', /16 are needed/);
  });

  test.each(referenceCurves)(
    "de Boor's triangle of $name ends on the curve, by cutting corners",
    ({ curve, t, point }) => {
      for (const [i, parameter] of t.entries()) {
        const { span, levels } = deBoorTriangle(curve, parameter);
        expect(levels[0].points).toEqual(curve.points.slice(span - curve.degree, span + 1));
        expect(levels.map(({ weights }) => weights.length)).toEqual(steps(curve.degree + 1, 1, curve.degree + 1));
        expect(largestDistance(levels[curve.degree].points[0], [point[i]])).toBeLessThanOrEqual(rounding(curve));
      }
    },
  );

  test("the triangle's weights are those of the homogeneous points", () => {
    const curve = new NurbsCurve({
      degree: 2,
      points: [
        [0, 0],
        [4, 4],
        [8, 0],
      ],
      weights: [1, 3, 1],
    });
    expect(deBoorTriangle(curve, 0.5).levels.slice(1)).toEqual([
      {
        points: [
          [3, 3, 0],
          [5, 3, 0],
        ],
        weights: [2, 2],
      },
      { points: [[4, 3, 0]], weights: [2] },
    ]);
  });
});
