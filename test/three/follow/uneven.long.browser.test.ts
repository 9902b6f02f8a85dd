// Shapes on which an even division of the coarse triangles goes wrong, unless the plan or the measure knows of them.
import { lineSegment, NurbsCurve, NurbsSurface, revolveCurve } from 'nurbs-gpu';
import { readModel } from 'nurbs-gpu/io';
import { NurbsMesh } from 'nurbs-gpu/three';
import { DoubleSide, Line3, MeshBasicMaterial, OrthographicCamera, Vector3 } from 'three/webgpu';
import { describe, expect, test } from 'vitest';
import { tiledPanel } from '../../../bench/speed/inputs.ts';
import { gapFrom, lookFrom, openEdges, watchDrawn, worstPixels } from '../../support/drawn.ts';
import { createStage, PIXEL, PIXELS } from '../../support/stage.ts';
import { plane, polyline } from '../../support/surfaces.ts';

const { renderer, engine, scene, camera } = await createStage('WebGPU');
const read = watchDrawn(engine.device);
const material = new MeshBasicMaterial({ side: DoubleSide });

async function draw(surface: NurbsSurface, pixelTolerance: number, view = camera, others: NurbsSurface[] = []) {
  const mesh = new NurbsMesh(engine.surfaces([surface, ...others]), {
    material,
    pixelTolerance,
    maxTriangles: 200_000,
  });
  renderer.render(scene.add(mesh), view);
  const drawn = await read(mesh);
  const hostCorners = async () =>
    (await mesh.batch.tessellate({ tolerance: pixelTolerance * PIXEL }).read()).indices.length;
  mesh.removeFromParent().dispose();
  return { drawn, hostCorners };
}

/** x and y equal u and v, from −2 to 2, and z is a cubic in x with these control values. */
function sheet(heights: number[]) {
  const points = heights.map((z, i) => [-2, 2].map((y) => [(4 * i) / 3 - 2, y, z]));
  return new NurbsSurface({
    degreeU: 3,
    degreeV: 1,
    points,
    knotsU: [-2, -2, -2, -2, 2, 2, 2, 2],
    knotsV: [-2, -2, 2, 2],
  });
}

/** A parabola that leaves its chord to the left by this share of that, at most. */
function bow([a, b]: number[], [c, d]: number[], share: number) {
  const middle = [(a + c) / 2 - 2 * share * (d - b), (b + d) / 2 + 2 * share * (c - a)];
  const [chord, points] = [new Vector3(c - a, d - b, 0), [[a, b], middle, [c, d]]];
  const depthOf = ({ x, y }: Vector3) => {
    const [t, left] = [chord.x * (x - a) + chord.y * (y - b), chord.x * (y - b) - chord.y * (x - a)].map(
      (value) => value / chord.lengthSq(),
    );
    return t > 0 && t < 1
      ? (chord.length() * (4 * share * t * (1 - t) - left)) / Math.hypot(1, 4 * share * (1 - 2 * t))
      : 0;
  };
  return { curve: new NurbsCurve({ degree: 2, points }), depthOf };
}

describe('no triangle cuts across a concave trim by more than the tolerance', () => {
  /** Out of view. It makes the batch large, and so the coarse mesh coarse. */
  const far = [plane(0.1, -200)];

  test('where a long curve and a short one meet in a cusp', async () => {
    for (const short of [0.15, 0.25, 0.4]) {
      const [a, b] = [
        [-1.5, 0],
        [1.5, 0],
      ];
      const c = [a[0] + 3 * short * Math.cos(0.52), 3 * short * Math.sin(0.52)];
      const bows = [bow(a, b, 0.04), bow(c, a, 0.09)];
      const surface = plane(2, 0, [[bows[0].curve, lineSegment(b, c), bows[1].curve]]);
      const depthOf = (point: Vector3) => Math.max(0, ...bows.map((each) => each.depthOf(point)));
      for (const tolerance of [3, 2, 0.8, 0.2]) {
        const { drawn } = await draw(surface, tolerance, camera, far);
        expect(worstPixels(drawn, camera, depthOf, Infinity).worst).toBeLessThan(tolerance);
      }
    }
  });

  test('where columns run along the rim of a hole, on bent tiles', async () => {
    const [first, ...others] = (await readModel(tiledPanel(100))).surfaces.map(({ surface }) => surface);
    const depthOf = ({ x, y }: Vector3) => Math.max(0, 1.8 - Math.hypot((x % 9) - 4.5, (y % 9) - 4.5));
    const view = new OrthographicCamera(0, 90, 90, 0, -9, 9);
    for (const tolerance of [0.35, 0.25]) {
      const { drawn } = await draw(first, tolerance, view, others);
      expect(worstPixels(drawn, view, depthOf, Infinity).worst).toBeLessThan(tolerance);
    }
  });
});

describe('a face is within the tolerance', () => {
  test('where a narrow span rounds off two wide ones, with at most 3 times the triangles of the host', async () => {
    const points = [0, 0.75, 1.5, 1.52, 1.52, 1.52, 1.52].map((x, i) => [x, 0, [0, 0, 0, 0, 0.02, 0.6, 1.2][i]]);
    const knots = [0, 0, 0, 30, 30, 31, 31, 50, 50, 50];
    const cup = revolveCurve(new NurbsCurve({ degree: 2, points, knots }));
    for (const tolerance of [0.5, 0.05]) {
      const { drawn, hostCorners } = await draw(cup, tolerance);
      expect(worstPixels(drawn, camera, gapFrom([cup], drawn), 1000).worst).toBeLessThan(tolerance);
      expect(drawn.indices.length).toBeLessThan(3 * (await hostCorners()));
      expect(openEdges(drawn).filter(([vertex]) => drawn.position(vertex).z < 1.1)).toEqual([]);
    }
  });

  test('where a slight wave passes through the middle of its triangles', async () => {
    const wave = sheet([0, 0.03, -0.03, 0]);
    const { drawn } = await draw(wave, 0.1);
    expect(worstPixels(drawn, camera, gapFrom([wave], drawn)).worst).toBeLessThan(0.1);
  });
});

describe('a view of the whole has at most 3 times the triangles of the host', () => {
  const corners = Array.from({ length: 3001 }, (_, i) =>
    [Math.cos, Math.sin].map((f) => f((Math.PI * (i % 3000)) / 1500)),
  );

  test('on a disc with 3,000 corners, which a close view still shows', async () => {
    const disc = plane(2, 0, [polyline(...corners)]);
    const { drawn, hostCorners } = await draw(disc, 0.5);
    expect(drawn.indices.length).toBeLessThan(3 * (await hostCorners()));
    const view = lookFrom([...corners[37], 0.006], [...corners[37], 0]);
    const close = (await draw(disc, 0.5, view)).drawn;
    const rim = openEdges(close).map((ends) => ends.map(close.position));
    for (const corner of corners.slice(36, 39).map(([x, y]) => new Vector3(x, y, 0))) {
      const gaps = rim.map(([a, b]) =>
        new Line3(a, b).closestPointToPoint(corner, true, new Vector3()).distanceTo(corner),
      );
      expect(Math.min(...gaps) / ((0.006 * 0.728) / PIXELS)).toBeLessThan(0.5);
    }
  });
});
