import fc from 'fast-check';
import { type CurveResult, NurbsCurve, validate } from 'nurbs-gpu';
import { describe, expect, test } from 'vitest';
import { CONTRACT, enginesUnderTest, expectVertices, positionBound } from '../support/backends.ts';
import { anyCurve, circle, probingParameters, wave, withPoints } from '../support/curves.ts';
import { largestDistance, largestLength, steps } from '../support/measure.ts';
import { referenceCurves } from '../support/reference.ts';

const SEED = 20261221;

describe.each(await enginesUnderTest())('%s', (_, engine) => {
  const { derivative } = CONTRACT[engine.backend];

  async function expectContract(result: CurveResult, curves: NurbsCurve[]) {
    const { position, d1 } = await validate(result);
    expect(position.max).toBeLessThanOrEqual(positionBound(engine, curves));
    expect(d1?.relative ?? 0).toBeLessThanOrEqual(derivative);
    result.dispose();
  }

  describe.each([false, true])('dynamic: %s', (dynamic) => {
    test.each(referenceCurves)('$name matches its exact values', async ({ curve, t, point, d1, d2 }) => {
      const batch = engine.curves([curve], { dynamic });
      const plain = await batch.evaluate(t).read();
      expect(largestDistance(plain.positions, point)).toBeLessThanOrEqual(positionBound(engine, [curve]));
      expect(plain.d1).toBeUndefined();

      const full = await batch.evaluate(t, { derivatives: 2 }).read();
      expect(largestDistance(full.positions, point)).toBeLessThanOrEqual(positionBound(engine, [curve]));
      expect(largestDistance(full.d1, d1)).toBeLessThanOrEqual(derivative * largestLength(d1));
      expect(largestDistance(full.d2, d2)).toBeLessThanOrEqual(derivative * largestLength(d2));
    });

    test.each(referenceCurves)('$name is sampled within the contract', async ({ curve }) => {
      const batch = engine.curves([curve], { dynamic });
      await expectContract(batch.sample({ perSpan: 37 }), [curve]);
      await expectContract(batch.sample({ count: 3001, derivatives: 1 }), [curve]);
    });
  });

  test('a circle has its radius everywhere', async () => {
    const { positions } = await engine
      .curves([circle(3)])
      .sample({ count: 10_000 })
      .read();
    const radii = steps(0, 9999, 10_000).map((i) => Math.hypot(...positions.subarray(3 * i, 3 * i + 3)));
    expect(Math.max(...radii.map((radius) => Math.abs(radius - 3)))).toBeLessThan(positionBound(engine, [circle(3)]));
  });

  test('every degree from 1 to 25 works in one batch', async () => {
    const curves = steps(25, 1, 25).map((degree) => wave(degree, 3, degree));
    const result = engine.curves(curves).sample({ count: 101, derivatives: 1 });
    await expectVertices(engine, result, curves, () => steps(0, 1, 101));
  });

  test('a curve that is a single point is that point', async () => {
    const dot = new NurbsCurve({ degree: 2, points: Array(3).fill([1e7, 2.1, 3]), weights: [1, 9, 1] });
    const { positions, d1 } = await engine.curves([dot]).sample({ count: 2, derivatives: 1 }).read();
    expect([...positions]).toEqual([1e7, 2.1, 3, 1e7, 2.1, 3]);
    expect(d1?.map(Math.abs)).toEqual(new Float64Array(6));
  });

  test(`random curves agree with de Boor at any parameter (seed ${SEED})`, async () => {
    const property = fc.asyncProperty(anyCurve, async (curve) => {
      const batch = engine.curves([curve]);
      const parameters = probingParameters(curve);
      const result = batch.evaluate(parameters, { derivatives: 1 });
      await expectVertices(engine, result, [curve], () => parameters);
      result.dispose();
      batch.dispose();
    });
    await fc.assert(property, { seed: SEED, numRuns: engine.device ? 150 : 2000, endOnFailure: true });
  });

  test(`random batches are sampled within the contract (seed ${SEED})`, async () => {
    const sampling = fc.oneof(
      fc.record({ perSpan: fc.integer({ min: 8, max: 70 }) }),
      fc.record({ count: fc.integer({ min: 50, max: 700 }) }),
    );
    const batches = fc.array(anyCurve, { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(batches, sampling, fc.boolean(), async (curves, options, dynamic) => {
      const batch = engine.curves(curves, { dynamic });
      // Derivatives from float32 control points have a bound of their own.
      await expectContract(batch.sample({ ...options, derivatives: dynamic && engine.device ? 0 : 1 }), curves);
      batch.dispose();
    });
    await fc.assert(property, { seed: SEED, numRuns: engine.device ? 60 : 400, endOnFailure: true });
  });

  test(`derivatives of a dynamic batch keep their own bound (seed ${SEED})`, async () => {
    const property = fc.asyncProperty(anyCurve, async (curve) => {
      const parameters = probingParameters(curve);
      // Each rational basis function is the curve with a 1 at its own control point.
      const basis = curve.points.map((_, own) => withPoints(curve, (_, i) => [Number(i === own), 0]));
      const slopeSums = parameters.map((t) => basis.reduce((sum, b) => sum + Math.abs(b.derivatives(t)[1][0]), 0));
      const batch = engine.curves([curve], { dynamic: true });
      const { d1, size } = await validate(batch.evaluate(parameters, { derivatives: 1 }));
      expect(d1?.max).toBeLessThanOrEqual(CONTRACT[engine.backend].position * size * Math.max(...slopeSums));
      batch.dispose();
    });
    await fc.assert(property, { seed: SEED, numRuns: 60, endOnFailure: true });
  });
});
