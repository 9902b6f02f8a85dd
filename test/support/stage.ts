import { createEngine, type NurbsCurve } from 'nurbs-gpu';
import { createEngineFor, NurbsLines } from 'nurbs-gpu/three';
import { Color, OrthographicCamera, Scene, SRGBColorSpace, WebGPURenderer } from 'three/webgpu';
import { afterAll, afterEach, beforeEach, expect, vi } from 'vitest';
import { TINY_LIMITS, tunedEngine } from './backends.ts';
import { checkEachTest } from './gpu.ts';

export const PIXELS = 256;
/** The camera sees x and y from −2 to 2. */
export const PIXEL = 4 / PIXELS;

/** A renderer on a canvas, with a scene and a camera that are fresh for each test. */
export async function createStage(
  kind: 'WebGPU' | 'WebGPU in several buffers' | 'CPU backend' | 'WebGL fallback',
  options = {},
) {
  const renderer = new WebGPURenderer({ ...options, forceWebGL: kind === 'WebGL fallback' });
  renderer.setSize(PIXELS, PIXELS);
  renderer.setClearColor(0x000000, 1);
  let engine = await createEngineFor(renderer);
  expect(engine.backend).toBe(kind === 'WebGL fallback' ? 'cpu' : 'webgpu');
  if (engine.device) checkEachTest(engine.device);
  if (kind === 'WebGPU in several buffers') engine = tunedEngine(engine.device, TINY_LIMITS);
  if (kind === 'CPU backend') engine = await createEngine({ backend: 'cpu' });

  const scene = new Scene();
  const camera = new OrthographicCamera(-2, 2, 2, -2, 0.1, 100);
  const logs = [vi.spyOn(console, 'error'), vi.spyOn(console, 'warn')];
  beforeEach(() => {
    camera.position.set(0, 0, 10);
    camera.zoom = 1;
    camera.updateProjectionMatrix();
  });
  afterEach(() => {
    for (const lines of scene.getObjectsByProperty('isGroup', true)) lines.dispose();
    scene.clear();
    const logged = logs.flatMap((log) => log.mock.calls.splice(0));
    expect(logged).toEqual([]);
  });
  afterAll(() => renderer.dispose());

  const copy = new OffscreenCanvas(PIXELS, PIXELS).getContext('2d', { willReadFrequently: true });
  return {
    renderer,
    engine,
    scene,
    camera,
    show(curves: NurbsCurve[], options = { perSpan: 400 }, batchOptions = {}) {
      const lines = new NurbsLines(engine.curves(curves, batchOptions), options);
      scene.add(lines);
      return lines;
    },
    /** Renders, and returns the pixels that are not black, at their place relative to the camera. */
    litPixels(view = camera, drawer = renderer) {
      drawer.render(scene, view);
      copy.drawImage(drawer.domElement, 0, 0);
      const { data } = copy.getImageData(0, 0, PIXELS, PIXELS);
      const lit = [];
      for (let i = 0; i < PIXELS * PIXELS; i++) {
        const color = [...data.subarray(4 * i, 4 * i + 3)];
        const [column, row] = [i % PIXELS, Math.floor(i / PIXELS)];
        if (color.some(Boolean)) lit.push({ x: (column + 0.5) * PIXEL - 2, y: 2 - (row + 0.5) * PIXEL, color });
      }
      return lit;
    },
  };
}

/** Every lit pixel is on one of the circles, and each circle is lit all the way round. */
export function expectCircles(lit: { x: number; y: number }[], circles: [x: number, y: number, radius: number][]) {
  const strays = lit.filter(({ x, y }) =>
    circles.every(([cx, cy, r]) => Math.abs(Math.hypot(x - cx, y - cy) - r) > PIXEL),
  );
  expect(strays).toEqual([]);
  for (const [cx, cy, radius] of circles) {
    const gaps = [...Array(360).keys()].filter((degrees) => {
      const [px, py] = [
        cx + radius * Math.cos((degrees * Math.PI) / 180),
        cy + radius * Math.sin((degrees * Math.PI) / 180),
      ];
      return !lit.some(({ x, y }) => Math.hypot(x - px, y - py) < 1.5 * PIXEL);
    });
    expect(gaps).toEqual([]);
  }
}

type Lit = { x: number; y: number; color: number[] }[];

/** How much of a white line covers each lit pixel. */
export const coverageOf = ({ color }: Lit[number]) => new Color().setRGB(color[0] / 255, 0, 0, SRGBColorSpace).r;

/** The largest difference, over all pixels, between the coverage drawn and that expected at the pixel's centre. */
export function coverageError(lit: Lit, expected: (x: number, y: number) => number) {
  const drawn = new Map(lit.map((pixel) => [`${pixel.x} ${pixel.y}`, coverageOf(pixel)]));
  let worst = 0;
  for (let x = PIXEL / 2 - 2; x < 2; x += PIXEL) {
    for (let y = PIXEL / 2 - 2; y < 2; y += PIXEL)
      worst = Math.max(worst, Math.abs((drawn.get(`${x} ${y}`) ?? 0) - expected(x, y)));
  }
  return worst;
}

/** The coverage of a pixel at this distance from the middle of a line that is `width` pixels wide. */
export const stroke = (distance: number, width: number) =>
  Math.max(0, Math.min(1, width / 2 + 0.5 - Math.abs(distance) / PIXEL));
