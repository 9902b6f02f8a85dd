import { createEngine, NurbsCurve, NurbsSurface } from 'nurbs-gpu';
import { describe, expect, test } from 'vitest';
import { dataOf } from '../../src/geometry/curve.ts';
import { meshModel } from '../../src/io/mesh/tessellate-model.ts';
import { reversed, straightened, wholeArc } from '../../src/mesh/loose/arc.ts';
import { crossingsOf } from '../../src/mesh/loose/crossings.ts';
import { Lobes } from '../../src/mesh/loose/lobes.ts';
import { loose } from '../io/exact/shapes.ts';
import { expectNear } from '../support/files.ts';
import { pairs, polyline, ring } from '../support/surfaces.ts';

describe('where a trim passes a border', () => {
  const arcOf = (curve: NurbsCurve) => wholeArc(dataOf(curve));

  test('is found on a circle, whichever way it runs', () => {
    const circle = ring(0, 0, 1, 0.3);
    for (const arc of [arcOf(circle), reversed(arcOf(circle))]) {
      const points = crossingsOf(arc, 0, 0.6).flatMap((t) => circle.point(t));
      expectNear(points, [0.6, 0.8, 0, 0.6, -0.8, 0], 1e-13);
    }
  });

  test('is found twice where it comes back before the next probe, and not where it only touches', () => {
    // v = 2 t (1 − t) − t², with its top of 1 / 3 at t = 1 / 3.
    const arc = arcOf(new NurbsCurve({ degree: 2, points: pairs(0, 0, 1, 1, 2, -1) }));
    expectNear(crossingsOf(arc, 1, 1 / 3 - 3e-6), [1 / 3 - 1e-3, 1 / 3 + 1e-3], 1e-10);
    expect(crossingsOf(arc, 1, 1 / 3)).toEqual([]);
  });

  test('is where it arrives, if it runs along the border first', () => {
    const steps = polyline(...pairs(0, -1, 1, 0, 2, 0, 3, 1));
    expectNear(crossingsOf(arcOf(steps), 1, 0), [1 / 3], 1e-13);
  });
});

describe('a slit between two faces whose corners agree', () => {
  /** Each half of a sheet has a border along the y axis, which bows away by half the width. */
  const sheet = (width: number) =>
    loose(
      ...[-1, 1].map(
        (x) =>
          new NurbsSurface({
            degreeU: 1,
            degreeV: 2,
            points: [pairs(0, 0, x * width, 0.5, 0, 1), pairs(x, 0, x, 0.5, x, 1)],
          }),
      ),
    );
  const edgesOf = async (width: number, sewing?: number) =>
    (await meshModel(sheet(width), { tolerance: 0.01, sewing })).parts[0].edges.offsets.length - 1;

  test('is closed within half the tolerance', async () => {
    expect([await edgesOf(0), await edgesOf(0.004), await edgesOf(0.006)]).toEqual([7, 7, 8]);
  });

  test('stays open if it is wider than the sewing that was asked for', async () => {
    expect(await edgesOf(0.004, 0.001)).toBe(8);
  });
});

test('a trim is taken for a line only if it is one, and does not turn back', () => {
  const countOf = (...xy: number[]) =>
    straightened(dataOf(new NurbsCurve({ degree: 2, points: pairs(...xy) })), [0, 1, 0, 1e-6]).weights.length;
  expect(countOf(0, 0, 0.1, 1e-7, 0.7, 7e-7, 1, 1e-6)).toBe(2);
  expect(countOf(0, 0, 0.1, 1e-12, 0.7, 0, 1, 0)).toBe(4);
  expect(countOf(0, 0, 0.1, 0, 1.7, 0, 1, 0)).toBe(4);
  expect(countOf(0, 0, 0.5, 0, 0.5, 0, 0, 0)).toBe(4);
});

test('vertices stay on their own (u, v) beside an edge that starts with a hook', async () => {
  // It first runs the wrong way by 1e-4, and the turn gets a vertex beyond its neighbour's end.
  const hooked = new NurbsSurface({
    degreeU: 1,
    degreeV: 2,
    points: [pairs(0, 0, 0, -0.01, 0, 1), pairs(1, 0, 1, 0.5, 1, 1)],
  });
  const square = new NurbsSurface({ degreeU: 1, degreeV: 1, points: [pairs(-1, 0, -1, 1), pairs(0, 0, 0, 1)] });
  const engine = await createEngine({ backend: 'cpu' });
  const { positions, uvs, offsets } = await engine
    .surfaces([hooked, square])
    .tessellate({ tolerance: 0.01, angle: 0.2 })
    .read();
  expect(offsets[2] - offsets[1]).toBeGreaterThan(4);
  for (let vertex = offsets[1]; vertex < offsets[2]; vertex++)
    expect(uvs[2 * vertex + 1]).toBeCloseTo(positions[3 * vertex + 1], 3);
});

test('a lobe is as wide as twice its area over its girth, and a speck has no width', () => {
  const eight = new Lobes([
    [-3, -4, 0],
    [6, 8, 0],
    [6, -8, 0],
    [-3, 4, 0],
  ]);
  expect(eight.narrowerAt([0, 0, 0], 0, 2)).toBeCloseTo(24 / 18, 12);
  const speck = new Lobes([
    [0, 0, 0],
    [7.3, 0.1, 0],
    [7.1, 5.3, 0],
    [7.1 + 2e-15, 5.3, 0],
    [7.1, 5.3 - 2e-15, 0],
    [0.3, 5.9, 0],
  ]);
  expect(speck.narrowerAt([7.1, 5.3, 0], 1, 4)).toBeLessThan(1e-14);
});
