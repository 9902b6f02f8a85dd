import { extrudeCurve, lineSegment, NurbsCurve, NurbsSurface } from 'nurbs-gpu';
import { expect, test } from 'vitest';
import { runToEnd } from '../../src/base/pace.ts';
import { dataOf } from '../../src/geometry/curve.ts';
import { surfaceData } from '../../src/geometry/surface/surface.ts';
import { distance } from '../../src/geometry/vectors.ts';
import { meshPart } from '../../src/mesh/mesh-part.ts';
import { faceEvaluator } from '../../src/solid/surfaces.ts';
import { Cover } from '../../src/solid/trims/cover.ts';
import { Projector } from '../../src/solid/trims/project.ts';
import { areaOf } from '../support/mesh.ts';

const parabola = (...points) => new NurbsCurve({ degree: 2, points });
const faceOn = (surface, ...loops) => ({
  surface: { kind: 'spline', data: surfaceData(surface) },
  sameSense: true,
  loops,
});

test.each([1, -1])('a loop keeps to its sheet of a fold, after a vertex that is nearer to sheet %d', (sheet) => {
  // x = s², z = −w s. The face is the triangle |s| ≤ y ≤ 1, whose tip is on the fold.
  const w = 0.02;
  const profileAt = (y) => parabola([1, y, w], [-1, y, 0], [1, y, -w]);
  const edge = (curve, start, end) => ({ curve: { kind: 'spline', data: dataOf(curve) }, start, end, sameSense: true });
  const sideTo = (z) => parabola([0, 0, 0], [0, 0.5, z / 2], [1, 1, z]);
  const topology = {
    vertices: Float64Array.of(0.01, 0.05, 0.02 * sheet, 1, 1, w, 1, 1, -w),
    edges: [edge(profileAt(1), 1, 2), edge(sideTo(w), 0, 1), edge(sideTo(-w), 0, 2)],
    faces: [faceOn(extrudeCurve(profileAt(0), [0, 1, 0]), [~0, ~1, 2])],
    shells: [],
  };
  const mesh = runToEnd(meshPart(topology, { tolerance: 2e-4 }));
  expect([mesh.failures, mesh.doubts]).toEqual([[], []]);
  // Twice the integral of (1 − s) 2s, to which w adds 0.001.
  expect(areaOf(mesh)).toBeCloseTo(2 / 3, 2);
});

test.each([0.03, 0.01, 0.003])(
  'points are found on a strip %d wide, across which its parameters run in a curve',
  (width) => {
    const rows = [0, 1].map((u) => [1, -1, 1].map((bend, j) => [u + bend, (width * j) / 2, 0]));
    const surface = new NurbsSurface({ degreeU: 1, degreeV: 2, points: rows });
    const face = faceOn(surface, []);
    const evaluator = faceEvaluator({ vertices: new Float64Array(), edges: [], faces: [face], shells: [] }, face);
    const uv = new Float64Array(2);
    // After a point off the surface, no search makes up for a descent that stalls.
    evaluator.invert(1, 0, 0.1, uv, false);
    for (const v of [0.1, 0.3, 0.6, 0.9]) {
      const [x, y, z] = [0.3 + (2 * v - 1) ** 2, width * v, 0];
      uv.set([x - 0.04 ** 2, 0.48]);
      evaluator.invert(x, y, z, uv, true);
      expect([...uv]).toEqual([expect.closeTo(0.3, 4), expect.closeTo(v, 4)]);
    }
  },
);

test.each([0.9, 1])('a curve that crosses a groove at %d of its radius above it gives a small trim', (share) => {
  // z = 50 x², whose radius at the bottom is 0.01.
  const groove = extrudeCurve(parabola([-0.1, 0, 0.5], [0, 0, -0.5], [0.1, 0, 0.5]), [0, 2, 0]);
  const crossing = lineSegment([-0.004, 0.1, 0.01 * share], [0.005, 1.9, 0.01 * share]);
  const [trim] = runToEnd(new Projector(new Cover(groove)).project([crossing]));
  expect(trim.points.length).toBeLessThan(60);
  for (let t = 0; t <= 1; t += 1 / 64) {
    const [[u, v], [x, y, z]] = [trim.point(t), crossing.point(t)];
    const gaps = Array.from({ length: 401 }, (_, i) => (i - 200) / 1e4).map((s) => Math.hypot(x - s, z - 50 * s * s));
    expect(distance(groove.point(u, v), [x, y, z])).toBeLessThan(1.01 * Math.min(...gaps));
  }
});
