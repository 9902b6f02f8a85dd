import { createEngine } from 'nurbs-gpu';
import { toLineGeometry } from 'nurbs-gpu/three';
import { LineSegments, WebGLRenderer } from 'three';
import { PerspectiveCamera, Raycaster, Vector2 } from 'three/webgpu';
import { describe, expect, test } from 'vitest';
import { circle, jumping } from '../support/curves.ts';
import { storageBuffer } from '../support/gpu.ts';
import { expectRefusal, expectRejection } from '../support/refusal.ts';
import { createStage, expectCircles, PIXEL, PIXELS } from '../support/stage.ts';

describe.each(['WebGLRenderer', 'WebGL fallback'])('plain geometry in %s', async (kind) => {
  const { scene, camera, litPixels, renderer } = await createStage('WebGL fallback');
  const chosen = kind === 'WebGLRenderer' ? new WebGLRenderer() : renderer;
  chosen.setSize(PIXELS, PIXELS);
  renderer.highPrecision = true;

  test.each(['cpu', 'webgpu'])('draws the curves of the %s backend, far off too', async (backend) => {
    const engine = await createEngine({ backend });
    const result = engine
      .curves([circle(0.5, [1e7 - 1, 1, 0]), circle(0.8, [1e7 + 1, -1, 0])])
      .tessellate({ tolerance: 1e-3 });
    const lines = new LineSegments(await toLineGeometry(result, { origin: result.origin }));
    lines.position.fromArray(result.origin);
    scene.add(lines);
    camera.position.x = 1e7;
    expectCircles(litPixels(camera, chosen), [
      [-1, 1, 0.5],
      [1, -1, 0.8],
    ]);
    engine.dispose();
  });
});

test('plain geometry has no segment across a jump, and distances for each curve', async () => {
  const batch = (await createEngine({ backend: 'cpu' })).curves([jumping, jumping]);
  const { index, attributes } = await toLineGeometry(batch.sample({ perSpan: 1 }));
  expect([...index.array]).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  expect([...attributes.position.array.slice(9, 12)]).toEqual([5, 7, 0]);
  expect([...attributes.curveIndex.array]).toEqual([0, 0, 0, 0, 1, 1, 1, 1]);
  expect([...attributes.lineDistance.array]).toEqual([0, 1, 1, 3, 0, 1, 1, 3]);
  await expectRejection(toLineGeometry(batch.evaluate([0])), 'invalid-argument', /sample or tessellate/);
});

describe('picking on the screen', async () => {
  const { engine, scene, camera, show, litPixels } = await createStage('WebGPU');
  const pick = (x: number, y: number, view = camera) => {
    const raycaster = new Raycaster();
    raycaster.setFromCamera(new Vector2(x / 2, y / 2), view);
    return raycaster.intersectObject(scene);
  };

  test.each([false, true])('wide lines are hit where they are drawn (perspective: %s)', (perspective) => {
    const view = perspective ? new PerspectiveCamera(60, 1).translateZ(2 * Math.sqrt(3)) : camera;
    show([circle(1)], { width: 20 });
    litPixels(view);
    const hits = [-11, -9, 9, 11].map((pixels) => pick(0, 1 + pixels * PIXEL, view).length);
    expect(hits).toEqual([0, 1, 1, 0]);
  });

  test('bound points are picked once they are fetched', async () => {
    const { batch } = show([circle(1)], { width: 4 }, { dynamic: true });
    batch.bindPoints(storageBuffer(engine.device, Float32Array.from(circle(1.5).points.flat())));
    litPixels();
    expect([pick(1, 0), pick(1.5, 0)]).toEqual([[], []]);
    expectRefusal(() => batch.tessellate({ tolerance: 0.1 }), 'invalid-argument', /fetchPoints/);
    await batch.fetchPoints();
    expect([pick(1, 0).length, pick(1.5, 0).length]).toEqual([0, 1]);
    expect(batch.curve(0).points).toEqual(circle(1.5).points);
  });
});
