import {
  closestPoint,
  closestPoints,
  closestSurfacePoint,
  lineSegment,
  type NurbsCurve,
  type NurbsSurface,
  revolveCurve,
} from 'nurbs-gpu';
import { describe, expect, test } from 'vitest';
import { CONTRACT, enginesUnderTest } from '../support/backends.ts';
import { circle, withPoints } from '../support/curves.ts';
import { expectRejection } from '../support/refusal.ts';
import { plane, ring, sphere, torus, withTrims } from '../support/surfaces.ts';
import { gap, randomCurve, randomFrom, randomSurface, times } from './shapes.ts';

const SEED = 20;

describe.each((await enginesUnderTest()).filter(([name]) => !name.includes('hardware')))(
  'closestPoints on %s',
  (name, engine) => {
    // Tiny limits make a dispatch of every few leaves.
    const runs = name.includes('tiny') ? 2 : 10;
    const random = randomFrom(SEED);
    const cloud = (count: number, reach = 1.5) => times(count, () => times(3, () => reach * random()));

    /** The places are on their shapes by de Boor, and as near as expected. */
    async function expectNearest(
      shapes: NurbsCurve[] | NurbsSurface[],
      targets: number[][],
      expected: (target: number[]) => number,
      rounding = 0,
    ) {
      const batch =
        'degree' in shapes[0] ? engine.curves(shapes as NurbsCurve[]) : engine.surfaces(shapes as NurbsSurface[]);
      const { indices, parameters, positions, distances } = await closestPoints(batch, targets);
      const misses = targets.map((target, i) => {
        const shape = shapes[indices[i]];
        const point =
          'degree' in shape ? shape.point(parameters[i]) : shape.point(parameters[2 * i], parameters[2 * i + 1]);
        return Math.max(
          gap(point, positions.subarray(3 * i)),
          Math.abs(gap(point, target) - distances[i]),
          Math.abs(distances[i] - expected(target)),
        );
      });
      expect(Math.max(...misses)).toBeLessThanOrEqual(
        CONTRACT[engine.backend].position * gap(batch.bounds.min, batch.bounds.max) + rounding,
      );
      batch.dispose();
    }

    test('agrees with closed forms, at poles, centres and trims, and far from the origin', async () => {
      const targets = [
        ...cloud(150),
        [0, 0, 0],
        [0, 0, 1],
        [1, 0, 0],
        ...times(30, (i) => [random() * 0.1 ** (i % 6), random() * 0.1 ** (i % 6), 2 * random()]),
      ];
      const radial = ([x, y]: number[]) => Math.hypot(x, y);
      await expectNearest([circle()], targets, (p) => Math.hypot(radial(p) - 1, p[2]));
      await expectNearest([sphere(), torus()], targets, (p) =>
        Math.min(Math.abs(Math.hypot(...p) - 1), Math.abs(Math.hypot(radial(p) - 2, p[2]) - 0.5)),
      );
      await expectNearest([revolveCurve(lineSegment([0, 0, 0], [4, 0, 4]))], targets, (p) =>
        radial(p) + p[2] < 0 ? Math.hypot(...p) : Math.abs(radial(p) - p[2]) * Math.SQRT1_2,
      );
      const washer = withTrims(plane(), ring(0, 0, 0.5), ring(0, 0, 1.2));
      await expectNearest([washer, plane(2, 0.5)], targets, (p) =>
        Math.min(Math.hypot(Math.max(0.5 - radial(p), radial(p) - 1.2, 0), p[2]), Math.abs(p[2] - 0.5)),
      );
      await expectNearest(
        [sphere(1, [1e7, 0, 0])],
        targets.map(([x, y, z]) => [x + 1e7, y, z]),
        ([x, y, z]) => Math.abs(Math.hypot(x - 1e7, y, z) - 1),
        1e-8,
      );
    });

    test(`agrees with the search for one point, on any curves (seed ${SEED})`, async () => {
      for (let run = 0; run < runs; run++) {
        const curves = times(1 + (run % 3), (i) =>
          randomCurve(random, [3, 1, 2, 5, 25][(run + i) % 5], 4, run % 2, run % 4 ? 0.3 : 3),
        );
        const targets = [...cloud(80), ...times(20, () => curves[0].point(random(0, 1)))];
        await expectNearest(
          curves,
          targets,
          (target) => Math.min(...curves.map((curve) => closestPoint(curve, target).distance)),
          1e-9,
        );
      }
    });

    test(`agrees with the search for one point, on any surfaces (seed ${SEED})`, async () => {
      for (let run = 0; run < runs / 2; run++) {
        const surface = randomSurface(
          random,
          [3, 1, 2, 5, 9][run],
          3 - (run % 3),
          run % 2 ? 1 : 0.3,
          run === 2 ? 2 : 0.3,
        );
        const targets = [...cloud(60), ...times(20, () => surface.point(random(0, 1), random(0, 1)))];
        await expectNearest([surface], targets, (target) => closestSurfacePoint(surface, target).distance);
      }
    });

    test('answers in the order of the points, beyond one sorted stretch', async () => {
      const targets = cloud(70_000, 3);
      const batch = engine.curves([lineSegment([0, 0, -5], [0, 0, 5])]);
      const { distances } = await closestPoints(batch, Float64Array.from(targets.flat()));
      const worst = targets.reduce((most, [x, y], i) => Math.max(most, Math.abs(distances[i] - Math.hypot(x, y))), 0);
      expect(worst).toBeLessThanOrEqual(10 * CONTRACT[engine.backend].position);
      batch.dispose();
    });

    test('follows a batch that changes, and refuses what it cannot answer', async () => {
      const batch = engine.curves([circle()], { dynamic: true });
      const distance = async () => (await closestPoints(batch, Float32Array.of(5, 0, 0))).distances[0];
      expect(await distance()).toBeCloseTo(4, 5);
      batch.setPoints(circle(2).points);
      expect(await distance()).toBeCloseTo(3, 5);
      batch.replace(
        0,
        withPoints(circle(), () => [1, 3, 0]),
      );
      expect(await distance()).toBeCloseTo(5, 5);
      expect((await closestPoints(batch, [])).distances).toHaveLength(0);
      await expectRejection(closestPoints(batch, [[Number.NaN, 0]]), 'invalid-points', /points\[0\]/);
      await expectRejection(closestPoints(engine.curves([]), [[0, 0]]), 'invalid-argument', /empty/);
      await expectRejection(closestPoints(circle() as never, []), 'invalid-argument', /takes a batch/);
      batch.dispose();
      await expectRejection(distance(), 'disposed', /batch/);
    });
  },
);
