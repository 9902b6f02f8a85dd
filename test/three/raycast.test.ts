import fc from 'fast-check';
import { createEngine, lineSegment } from 'nurbs-gpu';
import { NurbsLines } from 'nurbs-gpu/three';
import { Raycaster, Vector3 } from 'three/webgpu';
import { expect, test, vi } from 'vitest';
import { circle, uniform, wave } from '../support/curves.ts';
import { steps } from '../support/measure.ts';

const SEED = 54;
const engine = await createEngine({ backend: 'cpu' });

function cast(lines: NurbsLines, origin: number[], direction = [0, 0, -1], threshold = 0.01, more = {}) {
  lines.updateMatrixWorld();
  const raycaster = Object.assign(new Raycaster(new Vector3(...origin), new Vector3(...direction).normalize()), more);
  raycaster.params.Line.threshold = threshold;
  return raycaster.intersectObject(lines);
}

test('a hit has the curve, the parameter and the point on the curve itself, nearest first', () => {
  // With one segment a span, the polyline is a square, far from the circle.
  const lines = new NurbsLines(engine.curves([circle(2), circle(1), circle(1, [0, 0, 3])]), { perSpan: 1 });
  const hits = cast(lines, [-0.71, 0.71, 10]);
  expect(hits.map(({ index, distance, object }) => [index, distance, object === lines])).toEqual([
    [2, 7, true],
    [1, 10, true],
  ]);
  expect(hits[1].parameter).toBeCloseTo(1.5, 5);
  expect(hits[1].point.toArray()).toEqual([-Math.SQRT1_2, Math.SQRT1_2, 0].map((value) => expect.closeTo(value, 5)));
  expect(cast(lines, [-0.72, 0.72, 10])).toEqual([]);
});

test('near, far, layers, hidden curves and moved points count', () => {
  const lines = new NurbsLines(engine.curves([circle(1), circle(1, [0, 0, 3])], { dynamic: true }));
  const indices = (origin: number[], more = {}) =>
    cast(lines, origin, undefined, undefined, more).map(({ index }) => index);
  expect([indices([1, 0, 10], { far: 8 }), indices([1, 0, 10], { near: 8 }), indices([1, 0, 1])]).toEqual([
    [1],
    [0],
    [0],
  ]);
  lines.setVisibleAt(1, false);
  expect(indices([1, 0, 10])).toEqual([0]);
  lines.batch.setPoints(circle(4).points);
  expect([indices([1, 0, 10]), indices([4, 0, 10])]).toEqual([[], [0]]);
  lines.layers.set(2);
  expect(indices([4, 0, 10])).toEqual([]);
});

test('a ray along a line, and a model near 1e7, are hit', () => {
  expect(cast(new NurbsLines(engine.curves([lineSegment([0, 0, 0], [0, 0, 1])])), [0, 0, 10])).toHaveLength(1);
  const [hit] = cast(new NurbsLines(engine.curves([circle(1, [1e7, 0, 0])])), [1e7, -1, 10], undefined, 1e-6);
  expect(hit.parameter).toBeCloseTo(3, 6);
});

test(`under any transform it finds what dense samples find (seed ${SEED})`, () => {
  const curves = steps(1, 12, 12).map((degree) => wave(degree, 5, degree));
  const lines = new NurbsLines(engine.curves(curves), { perSpan: 1 });
  const samples = curves.map((curve) => steps(0, 1, 2000).map((t) => new Vector3(...curve.point(t))));
  const vector = (least: number, most: number) =>
    fc.tuple(uniform(least, most), uniform(least, most), uniform(least, most));
  let hitCount = 0;
  const property = fc.property(vector(-3, 3), vector(0.3, 2), vector(-2, 2), (rotation, scale, origin) => {
    lines.rotation.set(...rotation);
    lines.scale.set(...scale);
    const direction = new Vector3(...origin).negate().normalize();
    const hits = cast(lines, origin, direction.toArray(), 0.1);
    const { ray } = new Raycaster(new Vector3(...origin), direction);
    for (const [index, points] of samples.entries()) {
      const ahead = points
        .map((point) => point.clone().applyMatrix4(lines.matrixWorld))
        .filter((point) => point.clone().sub(ray.origin).dot(direction) > 0);
      const least = Math.min(...ahead.map((point) => ray.distanceToPoint(point)));
      const hit = hits.find((each) => each.index === index);
      if (!hit) expect(least).toBeGreaterThan(0.1);
      else expect(ray.distanceToPoint(hit.point)).toBeLessThanOrEqual(Math.min(least, 0.1) + 1e-6);
    }
    hitCount += hits.length;
  });
  fc.assert(property, { seed: SEED, numRuns: 60 });
  expect(hitCount).toBeGreaterThan(100);
});

test('among 100,000 curves, only those whose boxes the ray meets are looked at', () => {
  const batch = engine.curves(
    steps(0, 99_999, 100_000).map((i) =>
      lineSegment([i % 400, Math.floor(i / 400)], [(i % 400) + 0.8, Math.floor(i / 400) + 0.8]),
    ),
  );
  const lines = new NurbsLines(batch, { perSpan: 1 });
  const looks = vi.spyOn(batch.packed, 'current');
  expect(cast(lines, [123.2, 77.2, 5])).toMatchObject([{ index: 77 * 400 + 123, parameter: expect.closeTo(0.25, 6) }]);
  expect(looks).toHaveBeenCalledTimes(1);
});
