import { fromRhino } from 'nurbs-gpu';
import loadRhino from 'rhino3dm';
import { expect, test } from 'vitest';
import { largestDistance, steps } from '../support/measure.ts';
import { expectRefusal } from '../support/refusal.ts';

const rhino = await loadRhino();
const points = [
  [0, 0, 0],
  [1, 0, 2],
  [1, 1, 0],
  [0, 1, 5],
  [-1, 0.5, 0],
];

function weighted() {
  const curve = new rhino.NurbsCurve(3, true, 3, 5);
  for (const [i, point] of points.entries()) curve.points().set(i, [...point.map((value) => value * (i + 1)), i + 1]);
  for (const [i, knot] of [2, 2, 3, 7, 9, 9].entries()) curve.knots().set(i, knot);
  return curve;
}

test.each([
  ['an open curve', rhino.NurbsCurve.create(false, 3, points)],
  ['a periodic curve', rhino.NurbsCurve.create(true, 3, points)],
  ['a rational curve on its own knots', weighted()],
  ['a circle as NURBS', new rhino.Circle([1, 2, 3], 4).toNurbsCurve()],
  ['a line', new rhino.LineCurve([0, 1, 2], [5, 4, 3])],
  ['a polyline', new rhino.PolylineCurve(points)],
])('%s has the points that Rhino gives, and Rhino keeps it', (_, original) => {
  const curve = fromRhino(original);
  expect(curve.domain).toEqual(original.domain);
  const parameters = steps(...curve.domain, 41);
  expect(
    largestDistance(
      parameters.flatMap((t) => curve.point(t)),
      parameters.map((t) => original.pointAt(t)),
    ),
  ).toBeLessThan(1e-13);
});

test('an arc keeps its shape', () => {
  const curve = fromRhino(rhino.ArcCurve.createFromCircle(new rhino.Circle(4)));
  for (const t of steps(...curve.domain, 41)) expect(Math.hypot(...curve.point(t))).toBeCloseTo(4, 13);
});

test('anything else is refused', () => {
  expectRefusal(() => fromRhino(new rhino.Mesh()), 'invalid-argument', /curve of rhino3dm/);
});
