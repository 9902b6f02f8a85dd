import fc from 'fast-check';
import { NurbsCurve } from 'nurbs-gpu';
import { describe, expect, test } from 'vitest';
import { enginesUnderTest, expectVertices } from '../support/backends.ts';
import { circle, wave, withPoints } from '../support/curves.ts';
import { steps } from '../support/measure.ts';
import { expectRefusal, expectRejection } from '../support/refusal.ts';

const SEED = 7;
const evenly = ({ domain }: NurbsCurve) => steps(...domain, 60);

describe.each(await enginesUnderTest())('%s', (_, engine) => {
  describe('setPoints', () => {
    test('moves all points, those of one curve, or a single one', async () => {
      let curves = [wave(3, 6), circle(), wave(3, 200, 1)];
      const batch = engine.curves(curves, { dynamic: true });
      const into = batch.sample({ count: 60 });
      const check = () => expectVertices(engine, batch.sample({ count: 60, derivatives: 1, into }), curves, evenly);

      curves = curves.map((curve) => withPoints(curve, ([x, y, z]) => [y, 2 * z, x]));
      batch.setPoints(Float64Array.from(curves.flatMap((curve) => curve.points.flat())));
      await check();

      curves[1] = circle(0.5, [0, 0, 1]);
      batch.setPoints(curves[1].points, { curve: 1 });
      await check();

      curves[0] = withPoints(curves[0], (point, i) => (i === 4 ? [3, 2, 1] : point));
      batch.setPoints([{ x: 3, y: 2, z: 1 }], { curve: 0, first: 4 });
      await check();
      expect(batch.bounds?.max[0]).toBe(3);
    });

    test('keeps the contract when the model moves far away or shrinks', async () => {
      const batch = engine.curves([circle()], { dynamic: true });
      for (const moved of [circle(1), circle(1, [1e7, -1e7, 3]), circle(1e-5, [1e7, -1e7 + 1, 3]), circle(1e9)]) {
        batch.setPoints(moved.points);
        await expectVertices(engine, batch.sample({ count: 60 }), [moved], evenly);
      }
    });

    test('leaves earlier results as they were', async () => {
      const batch = engine.curves([circle()], { dynamic: true });
      const before = batch.sample({ count: 60 });
      batch.setPoints(circle(2).points);
      await expectVertices(engine, batch.sample({ count: 60 }), [circle(2)], evenly);
      await expectVertices(engine, before, [circle()], evenly);
    });

    test('refuses bad points, and moves none of them', async () => {
      const batch = engine.curves([circle(), circle()], { dynamic: true });
      const two = [
        [5, 5],
        [6, 6],
      ];
      expectRefusal(() => batch.setPoints(two, { curve: 0, first: 8 }), 'invalid-points', /curve 0 has 9/);
      expectRefusal(() => batch.setPoints(two, { first: 17 }), 'invalid-points', /the batch has 18/);
      expectRefusal(() => batch.setPoints(two, { curve: 2 }), 'invalid-argument', /from 0 to 1, not 2/);
      expectRefusal(
        () => batch.setPoints(Float32Array.of(5, 5, 5, 1, Number.NaN, 1)),
        'invalid-points',
        /y of points\[1\]/,
      );
      await expectVertices(engine, batch.sample({ count: 60 }), [circle(), circle()], evenly);
      expectRefusal(() => engine.curves([circle()]).setPoints(two), 'invalid-argument', /dynamic: true/);
    });
  });

  describe('replace', () => {
    test.each([false, true])(
      `any series of changes gives the right curves (dynamic: %s, seed ${SEED})`,
      async (dynamic) => {
        const change = fc.record({
          index: fc.nat(4),
          degree: fc.constantFrom(1, 2, 3, 5),
          pointCount: dynamic ? fc.constant(40) : fc.constantFrom(6, 9, 40, 150),
          shift: fc.constantFrom(0, 0, 0.5, 100),
          onlyPoints: dynamic ? fc.boolean() : fc.constant(false),
        });
        const rounds = fc.array(fc.array(change, { minLength: 1, maxLength: 5 }), { minLength: 4, maxLength: 8 });
        const property = fc.asyncProperty(rounds, async (series) => {
          const curves = [3, 3, 2, 5, 3].map((degree, i) => wave(degree, 40 - degree, i));
          const batch = engine.curves(curves, { dynamic });
          const into = batch.sample({ count: 60 });
          for (const [round, changes] of series.entries()) {
            for (const { index, degree, pointCount, shift, onlyPoints } of changes) {
              const base = onlyPoints ? curves[index] : wave(degree, pointCount - degree, round);
              curves[index] = withPoints(base, ([x, y, z]) => [y + shift, z, x]);
              if (onlyPoints) batch.setPoints(curves[index].points, { curve: index });
              else batch.replace(index, curves[index]);
            }
            await expectVertices(engine, batch.sample({ count: 60, into }), curves, evenly);
          }
          into.dispose();
          batch.dispose();
        });
        await fc.assert(property, { seed: SEED, numRuns: 25, endOnFailure: true });
      },
    );

    test('a dynamic batch stays right, and bounded, through many new knot vectors', async () => {
      const curves = [wave(3, 4), wave(3, 4, 1)];
      const batch = engine.curves(curves, { dynamic: true });
      const into = batch.sample({ count: 60 });
      for (let round = 1; round <= 40; round++) {
        curves[1] = new NurbsCurve({
          ...curves[1].toJSON(),
          knots: [0, 0, 0, 0, 1, 2.5, 3, 4, 4, 4, 4].map((t) => t ** (1 + round / 50)),
        });
        batch.replace(1, curves[1]);
        await expectVertices(engine, batch.sample({ count: 60, into }), curves, evenly);
      }
      expect(batch.packed.pools[3].matrices.count).toBeLessThan(60);
    });

    test('bounds follow, also inwards', () => {
      const batch = engine.curves([circle(1), circle(5)]);
      expect(batch.bounds).toEqual({ min: [-5, -5, 0], max: [5, 5, 0] });
      batch.replace(1, circle(1, [0, 0, 2]));
      expect(batch.bounds).toEqual({ min: [-1, -1, 0], max: [1, 1, 2] });
    });

    test('changes the weights in a dynamic batch, but not the number of points', async () => {
      const batch = engine.curves([circle()], { dynamic: true });
      const heavy = new NurbsCurve({ ...circle().toJSON(), weights: [1, 500, 1, 0.01, 1, 1, 1, 1, 1] });
      batch.replace(0, heavy);
      expectRefusal(() => batch.replace(0, wave(2, 2)), 'invalid-argument', /9 control points and its replacement 4/);
      expectRefusal(() => batch.replace(1, heavy), 'invalid-argument', /index must be/);
      expectRefusal(() => batch.replace(0, heavy.toJSON()), 'invalid-argument', /new NurbsCurve/);
      await expectVertices(engine, batch.sample({ count: 60 }), [heavy], evenly);
    });
  });

  describe('dispose', () => {
    test('results outlive their batch, and nothing works once it is disposed itself', async () => {
      const batch = engine.curves([circle()]);
      const result = batch.sample({ count: 60 });
      batch.dispose();
      batch.dispose();
      expectRefusal(() => batch.sample({ count: 2 }), 'disposed', /the batch/);
      await expectVertices(engine, result, [circle()], evenly);
      result.dispose();
      await expectRejection(result.read(), 'disposed', /the result/);
      expectRefusal(() => engine.curves([circle()]).sample({ count: 2, into: result }), 'disposed', /the result/);
    });
  });
});
