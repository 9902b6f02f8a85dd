import {
  circularArc,
  extrudeCurve,
  flipSurface,
  fromRhinoSurface,
  insertSurfaceKnot,
  isoCurve,
  lineSegment,
  NurbsSurface,
  revolveCurve,
  ruledSurface,
} from 'nurbs-gpu';
import { fromThreeSurface } from 'nurbs-gpu/three';
import loadRhino from 'rhino3dm';
import { Vector3, Vector4 } from 'three';
import { NURBSSurface } from 'three/addons/curves/NURBSSurface.js';
import { describe, expect, test } from 'vitest';
import { wave } from '../support/curves.ts';
import { largestDistance, steps } from '../support/measure.ts';
import { distanceToSegment } from '../support/polyline.ts';
import { referenceCurve } from '../support/reference.ts';
import { expectRefusal } from '../support/refusal.ts';
import { hills, referenceSurfaces, ring, sphere, withTrims } from '../support/surfaces.ts';

const gridOf = ({ domainU, domainV }: NurbsSurface) =>
  steps(...domainU, 9).flatMap((u) => steps(...domainV, 7).map((v) => [u, v]));

function expectPoints(surface: NurbsSurface, expected: (u: number, v: number) => number[], bound = 1e-12) {
  const grid = gridOf(surface);
  expect(
    largestDistance(
      grid.flatMap(([u, v]) => surface.point(u, v)),
      grid.map(([u, v]) => expected(u, v)),
    ),
  ).toBeLessThan(bound);
}

describe('de Boor', () => {
  test.each(referenceSurfaces)('$name matches its exact values', ({ surface, uv, point, normal }) => {
    expect(
      largestDistance(
        uv.flatMap(([u, v]) => surface.point(u, v)),
        point,
      ),
    ).toBeLessThan(1e-13 + 4e-16 * Math.hypot(...point[0]));
    expect(
      largestDistance(
        uv.flatMap(([u, v]) => surface.normal(u, v)),
        normal,
      ),
    ).toBeLessThan(1e-12);
  });

  test('partial derivatives are those of the iso-curves, and mixed ones their differences', () => {
    const surface = hills(2, 3);
    const table = surface.derivatives(0.4, 0.55, 4);
    expect(table.map(({ length }) => length)).toEqual([5, 4, 3, 2, 1]);
    expect(largestDistance(table[0].flat(), isoCurve(surface, 'u', 0.4).derivatives(0.55, 4))).toBeLessThan(1e-10);
    expect(
      largestDistance(
        table.flatMap(([first]) => first),
        isoCurve(surface, 'v', 0.55).derivatives(0.4, 4),
      ),
    ).toBeLessThan(1e-10);
    const [before, after] = [-1e-6, 1e-6].map((step) => isoCurve(surface, 'u', 0.4 + step).derivatives(0.55, 3));
    expect(
      largestDistance(
        table[1].flat(),
        after.map((value, l) => value.map((x, axis) => (x - before[l][axis]) / 2e-6)),
      ),
    ).toBeLessThan(1e-5);
  });

  test('normals at poles, apexes and doubled rows are the limits', () => {
    const tilted = revolveCurve(circularArc({ radius: 2, endAngle: Math.PI }), { axis: [-1, 0, 0] });
    for (const ball of [sphere(2), flipSurface(tilted), tilted]) {
      const sign = Math.sign(new Vector3(...ball.normal(0.3, 0.3)).dot(new Vector3(...ball.point(0.3, 0.3))));
      const radial = gridOf(ball).map(([u, v]) => ball.point(u, v).map((value) => (sign * value) / 2));
      expect(
        largestDistance(
          gridOf(ball).flatMap(([u, v]) => ball.normal(u, v)),
          radial,
        ),
      ).toBeLessThan(1e-13);
    }
    expect(
      largestDistance(revolveCurve(lineSegment([3, 0, 0], [0, 0, 4])).normal(0.25, 1), [[0, 0.8, 0.6]]),
    ).toBeLessThan(1e-14);
    const { points } = hills(2, 2, 1);
    const tripled = new NurbsSurface({ degreeU: 4, degreeV: 2, points: [points[0], points[0], ...points] });
    expect(largestDistance(tripled.normal(0, 0.3), [tripled.normal(1e-6, 0.3)])).toBeLessThan(1e-4);
  });
});

describe('operations', () => {
  test.each(['u', 'v'])('inserting a knot along %s keeps the surface and its trims', (direction) => {
    const surface = withTrims(hills(2, 4), ring(0.4, 0.6, 0.2));
    const refined = insertSurfaceKnot(surface, direction, 0.21, 2);
    expect([refined.points.length, refined.points[0].length]).toEqual(direction === 'u' ? [7, 7] : [5, 9]);
    expect(refined.trims[0][0].points).toEqual(surface.trims[0][0].points);
    expectPoints(refined, (u, v) => surface.point(u, v));
  });

  test('flipping swaps the parameters and turns the normals', () => {
    const [surface, flipped] = [hills(2, 4), flipSurface(withTrims(hills(2, 4), ring(0.4, 0.6, 0.2)))];
    expectPoints(flipped, (u, v) => surface.point(v, u));
    expect(largestDistance(flipped.normal(0.1, 0.7), [surface.normal(0.7, 0.1).map((value) => -value)])).toBeLessThan(
      1e-14,
    );
    expect(flipped.trims[0][0].point(0)).toEqual([0.6, expect.closeTo(0.6, 14), 0]);
  });

  test('extrusion and revolution move each point of the curve', () => {
    const curve = wave(3, 4);
    expectPoints(extrudeCurve(curve, [1, 2, 3]), (u, v) => curve.point(u).map((value, axis) => value + v * (axis + 1)));
    const [center, axis] = [new Vector3(1, 2, 0), new Vector3(1, 1, 1).normalize()];
    const arc = circularArc({ radius: 1, startAngle: 0.5, endAngle: 4 });
    expectPoints(revolveCurve(curve, { center, axis: [2, 2, 2], startAngle: 0.5, endAngle: 4 }), (u, v) => {
      const [cos, sin] = arc.point(u);
      return new Vector3(...curve.point(v))
        .sub(center)
        .applyAxisAngle(axis, Math.atan2(sin, cos))
        .add(center)
        .toArray();
    });
  });

  test('a ruled surface joins curves of any degrees, knots and weights by straight lines', () => {
    const [first, second] = [referenceCurve('unclamped'), circularArc({ radius: 2 })];
    const surface = ruledSurface(first, second);
    const opposite = (u: number) => second.point((u - first.domain[0]) / (first.domain[1] - first.domain[0]));
    for (const [u, v] of gridOf(surface))
      expect(distanceToSegment(surface.point(u, v), first.point(u), opposite(u))).toBeLessThan(1e-12);
    for (const [u] of gridOf(surface))
      expect(
        largestDistance([...surface.point(u, 0), ...surface.point(u, 1)], [first.point(u), opposite(u)]),
      ).toBeLessThan(1e-12);
  });
});

describe('converters', () => {
  test("agree with three's NURBSSurface", () => {
    const { points, weights, knotsU, knotsV } = hills(2, 3);
    const theirs = new NURBSSurface(
      2,
      3,
      knotsU.map((knot) => 5 * knot),
      knotsV,
      points.map((row, i) => row.map((point, j) => new Vector4(...point, weights[i][j]))),
    );
    expectPoints(fromThreeSurface(theirs), (u, v) => {
      const point = new Vector3();
      theirs.getPoint(u / 5, v, point);
      return point.toArray();
    });
    expectRefusal(() => fromThreeSurface({}), 'invalid-argument', /NURBSSurface/);
  });

  test('agree with rhino3dm', async () => {
    const rhino = await loadRhino();
    const theirs = new rhino.Sphere([1, 2, 3], 4).toNurbsSurface();
    const surface = fromRhinoSurface(theirs);
    expectPoints(surface, (u, v) => theirs.pointAt(u, v));
    expect(largestDistance(surface.normal(1, 1), [theirs.normalAt(1, 1)])).toBeLessThan(1e-14);
    expectRefusal(() => fromRhinoSurface(new rhino.Mesh()), 'invalid-argument', /surface of rhino3dm/);
  });
});

const net = [
  [
    [0, 0],
    [0, 1],
  ],
  [
    [1, 0],
    [1, 1],
  ],
];

test.each([
  [{ degreeV: 0 }, 'invalid-degree', /along v, degree must be/],
  [{ degreeU: 2 }, 'invalid-points', /2 points given along u, at least 3/],
  [{ points: [net[0], [[1, 0]]] }, 'invalid-points', /points\[1\] has 1 points/],
  [
    {
      points: [
        net[0],
        [
          [1, 0],
          [1, Number.NaN],
        ],
      ],
    },
    'invalid-points',
    /y of points\[1\]\[1\] is NaN/,
  ],
  [{ weights: [1, 1, 1, 1] }, 'invalid-weights', /2 rows of 2/],
  [
    {
      weights: [
        [1, 1],
        [0, 1],
      ],
    },
    'invalid-weights',
    /weights\[1\]\[0\] is 0/,
  ],
  [{ knotsV: [0, 1] }, 'invalid-knots', /along v, 2 knots given, 4 needed: Rhino/],
  [{ trims: [[{}]] }, 'invalid-degree', /in trims\[0\]\[0\], degree must be/],
  [{ trims: [[]] }, 'invalid-argument', /trims\[0\] has no curve/],
])('the constructor refuses %j', (fault, code, message) => {
  expectRefusal(() => new NurbsSurface({ degreeU: 1, degreeV: 1, points: net, ...fault }), code, message);
});

test('a trimmed surface takes back its own JSON', () => {
  const json = JSON.stringify(withTrims(hills(2, 3), ring(0.5, 0.5, 0.3)));
  expect(JSON.stringify(new NurbsSurface(JSON.parse(json)))).toBe(json);
});

test('a parameter outside the domain is refused', () => {
  expectRefusal(
    () => hills(1, 1).normal(0, 1.5),
    'invalid-parameter',
    /v is 1.5, outside the domain \[0, 1\] of the surface/,
  );
});
