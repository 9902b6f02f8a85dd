import fc from 'fast-check';
import { createEngine, deBoorTriangle, envelopeFamily, envelopeMember, NurbsCurve, validate } from 'nurbs-gpu';
import { expect, test } from 'vitest';
import { anyCurve, circle, uniform, wave } from '../support/curves.ts';
import { coordinateRounding, largestDistance, largestLength, sizeOf, steps } from '../support/measure.ts';
import { expectRefusal } from '../support/refusal.ts';
import { parameterAt } from '../support/same-curve.ts';

const SEED = 43;
const share = fc.oneof(uniform(0, 1), fc.constantFrom(0, 0.5, 1));

test.each(['span', 'curve'])(
  `each member over the %s touches with the derivative ratio (p − l) / p (seed ${SEED})`,
  (extent) => {
    const property = fc.property(anyCurve, share, fc.nat(30), (curve, place, anyLevel) => {
      const { degree, knots } = curve;
      const level = anyLevel % degree;
      const t = parameterAt(curve, place);
      const member = envelopeMember(curve, t, { level, extent });
      const [point, slope] = curve.derivatives(t);
      const [memberPoint, memberSlope] = member.derivatives(t);
      const rounding = 1e-12 * sizeOf([curve]) + 8 * coordinateRounding([curve]);
      expect(member.degree).toBe(degree - level);
      expect(largestDistance(memberPoint, [point])).toBeLessThanOrEqual(rounding);

      // The member's points are rounded, and its derivative is their difference over at least this span.
      const { span, levels } = deBoorTriangle(curve, t);
      const { weights } = levels[level];
      const growth = (degree * Math.max(...weights)) / Math.min(...weights) / (knots[span + 1] - knots[span]);
      const expected = slope.map((value) => (value * (degree - level)) / degree);
      expect(largestDistance(memberSlope, [expected])).toBeLessThanOrEqual(
        1e-11 * largestLength([slope]) + rounding * growth,
      );
    });
    fc.assert(property, { seed: SEED, numRuns: 500, endOnFailure: true });
  },
);

test.each([1, 2, 3, 4])("a member of level %i has that level of de Boor's triangle as its polygon", (level) => {
  const curve = wave(5, 4);
  const member = envelopeMember(curve, 0.6, { level });
  const { points, weights } = deBoorTriangle(curve, 0.6).levels[level];
  expect(member.domain).toEqual([0.5, 0.75]);
  expect(largestDistance(member.points.flat(), points)).toBeLessThan(1e-14);
  expect(member.weights).toEqual(weights.map((weight) => expect.closeTo(weight, 14)));
  expect(member.derivatives(0.6)[1]).toEqual(
    curve.derivatives(0.6)[1].map((value) => expect.closeTo((value * (5 - level)) / 5, 12)),
  );
});

test('over a whole polynomial curve, the first level is C(t) + (τ − t) C′(t) / p', () => {
  const curve = new NurbsCurve({
    degree: 3,
    points: wave(3, 6).points,
    knots: [0, 0, 0, 0, 1, 2, 2, 2, 4, 5, 5, 5, 5],
  });
  const member = envelopeMember(curve, 1.2, { level: 1, extent: 'curve' });
  expect(member.domain).toEqual([0, 5]);
  const expected = steps(0, 5, 101).map((t) => {
    const [point, slope] = curve.derivatives(t);
    return point.map((value, axis) => value + ((1.2 - t) * slope[axis]) / 3);
  });
  expect(
    largestDistance(
      steps(0, 5, 101).flatMap((t) => member.point(t)),
      expected,
    ),
  ).toBeLessThan(1e-13);
});

test('the member of a rational curve ends before its weights change sign', () => {
  const curve = new NurbsCurve({
    degree: 2,
    points: wave(2, 4).points,
    weights: [1, 1, 1, 1, 9, 1],
    knots: steps(0, 8, 9),
  });
  expect(envelopeMember(curve, 2.5, { extent: 'curve' }).domain).toEqual([2, 4]);
});

test("the default family is the tangent lines, and a circle's evaluate as one batch", async () => {
  const parameters = steps(0, 4, 200);
  const family = envelopeFamily(circle(), parameters);
  const result = (await createEngine()).curves(family).sample({ count: 5 });
  const { positions } = await result.read();
  for (let vertex = 0; vertex < 1000; vertex++) {
    const [x, y] = circle().point(parameters[Math.floor(vertex / 5)]);
    expect(x * positions[3 * vertex] + y * positions[3 * vertex + 1]).toBeCloseTo(1, 13);
  }
  expect((await validate(result)).position.relative).toBeLessThan(1e-10);
});

test('refuses a level that leaves no curve, and parameters outside the domain', () => {
  expectRefusal(() => envelopeMember(circle(), 1, { level: 2 }), 'invalid-argument', /from 0 to 1, not 2/);
  expectRefusal(() => envelopeMember(circle(), 1, { extent: 'all' }), 'invalid-argument', /'span', 'curve'/);
  expectRefusal(() => envelopeFamily(circle(), [1, 7]), 'invalid-parameter', /parameters\[1\] is 7/);
});
