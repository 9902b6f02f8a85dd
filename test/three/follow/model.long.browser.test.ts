import { circularArc, createEngine, NurbsCurve } from 'nurbs-gpu';
import { readModel, tessellateModel } from 'nurbs-gpu/io';
import { NurbsModel } from 'nurbs-gpu/three';
import { Box3, Matrix4, MeshBasicMaterial, Raycaster, Triangle, Vector3 } from 'three/webgpu';
import { describe, expect, test } from 'vitest';
import { perforatedPlate, valve } from '../../../bench/samples/step-models.ts';
import { dataOf } from '../../../src/geometry/curve.ts';
import { IDENTITY } from '../../../src/io/affine.ts';
import { modelOf } from '../../../src/io/parts/flat-model.ts';
import { cracksOf, type Drawn, lookFrom, openEdges, watchDrawn, worstPixels } from '../../support/drawn.ts';
import { gpuTraffic } from '../../support/gpu.ts';
import { createStage, expectCircles, PIXEL, PIXELS } from '../../support/stage.ts';
import { sphere } from '../../support/surfaces.ts';

const { renderer, engine, scene, camera, litPixels } = await createStage('WebGPU');
const read = watchDrawn(engine.device);
const material = new MeshBasicMaterial({ vertexColors: true });

async function show(model, options = {}) {
  const object = await NurbsModel.create(engine, model, { material, ...options });
  scene.add(object);
  return object;
}

const look = (more = {}) => ({ source: 'test', layer: '0', color: null, visible: true, ...more });
const node = (part: number | null, matrix = new Matrix4(), more = {}) => ({
  ...{ name: '', matrix: matrix.toArray(), part, children: [] },
  ...more,
});
const at = (x: number, y: number, z = 0) => new Matrix4().setPosition(x, y, z);

function modelWith(shapes: object[], children = [node(0)], looks = [look()]) {
  const assembly = { parts: [{ name: '', looks, shapes }], tree: { name: '', matrix: IDENTITY, part: null, children } };
  return modelOf({ name: '', units: null, warnings: [] }, assembly);
}

const frame = { origin: [0, 0, 0], x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] };
const whole = (surface: object, sameSense = true) => ({
  looks: [0],
  topology: { vertices: new Float64Array(), edges: [], faces: [{ surface, sameSense, loops: [] }], shells: [] },
});
const ball = whole({ kind: 'sphere', frame, radius: 0.5 });

function volumeOf({ indices, position }: Drawn) {
  let volume = 0;
  for (let first = 0; first < indices.length; first += 3) {
    const [a, b, c] = Array.from(indices.subarray(first, first + 3), position);
    volume += a.dot(b.cross(c)) / 6;
  }
  return volume;
}

const colourAt = (lit: ReturnType<typeof litPixels>, x: number, y: number) =>
  lit.find((pixel) => Math.hypot(pixel.x - x, pixel.y - y) < PIXEL)?.color;

describe('an assembly from STEP', async () => {
  const model = await readModel(valve());

  test('is closed at every zoom, faces outwards, and has at most 3 times the triangles of the host', async () => {
    const object = await show(model, { pixelTolerance: 0.2 });
    const box = new Box3().setFromObject(object);
    const [size, centre] = [box.getSize(new Vector3()).length(), box.getCenter(new Vector3())];
    const away = new Vector3(1, -1.3, 0.8).setLength(size);
    const view = lookFrom([...centre.clone().addScaledVector(away, 1.6)], [...centre], 1e-5 * size, 9 * size);
    renderer.render(scene, view);
    const drawn = await read(object);
    expect([object.placements.length, object.warnings, openEdges(drawn)]).toEqual([30, [], []]);
    const host = await tessellateModel(engine, model, { tolerance: (0.2 * 1.6 * size * 0.728) / PIXELS });
    expect(drawn.indices.length).toBeLessThan(3 * host.faces.reduce((sum, { indices }) => sum + indices.length, 0));
    const volumes = host.faces.map(({ indices, positions }) =>
      volumeOf({ indices, position: (vertex: number) => new Vector3().fromArray(positions, 3 * vertex) }),
    );
    expect(volumeOf(drawn) / volumes.reduce((a, b) => a + b)).toBeCloseTo(1, 2);

    for (const [k, zoom] of [4, 30, 200, 1000].entries()) {
      const target = drawn.position(drawn.indices[(k * 7919) % drawn.indices.length]);
      view.position.copy(target).addScaledVector(away, 1 / zoom);
      view.lookAt(target);
      expect(await gpuTraffic(() => renderer.render(scene, view))).toMatchObject({ buffers: 0, maps: 0 });
      expect(cracksOf(await read(object), view)).toEqual([]);
    }
  });

  test('has round holes, and edges on their rims', async () => {
    const object = await show(await readModel(perforatedPlate(4)), { edges: {} });
    const rim = new Raycaster(new Vector3(0.5, 2.3, 9), new Vector3(0, 0, -1)).intersectObject(object)[0].point;
    rim.set(2 + Math.cos(1), 2 + Math.sin(1), rim.z);
    const gapOf = ({ x, y }: Vector3) => Math.hypot((x % 4) - 2, (y % 4) - 2) - 1;
    for (const distance of [20, 1, 0.01]) {
      const view = lookFrom([...rim.clone().add(new Vector3(-0.3, -0.2, 1).multiplyScalar(distance))], [...rim], 1e-4);
      renderer.render(scene, view);
      const drawn = await read(object);
      expect(worstPixels(drawn, view, (point) => Math.max(0, -gapOf(point))).worst).toBeLessThan(0.5);
      const corners = new Set(drawn.indices);
      const onRims = drawn.edges.filter((vertex) => Math.abs(gapOf(drawn.position(vertex))) < 2e-6);
      expect([onRims.length > 20, drawn.edges.every((vertex) => corners.has(vertex))]).toEqual([true, true]);
    }
  });
});

describe('each kind of surface is within the tolerance', () => {
  const upright = { origin: [2, 0, 0], x: [1, 0, 0], y: [0, 0, 1], z: [0, -1, 0] };
  const circle = { kind: 'ellipse', frame: upright, a: 0.5, b: 0.5 };
  const turned = { kind: 'revolution', curve: circle, origin: [0, 0, 0], axis: [0, 0, 1] };
  const diamond = new NurbsCurve({
    degree: 1,
    points: [0, 1, 2, 3, 0].map((k) => [2 + 0.5 * Math.cos((k * Math.PI) / 2), 0, 0.5 * Math.sin((k * Math.PI) / 2)]),
  });
  const creased = { ...turned, curve: { kind: 'spline', data: dataOf(diamond) } };
  const fromDiamond = (p: Vector3) => Math.abs(Math.abs(Math.hypot(p.x, p.y) - 2) + Math.abs(p.z) - 0.5) / Math.SQRT2;
  const fromTube = (radius: number) => (p: Vector3) => Math.abs(Math.hypot(Math.hypot(p.x, p.y) - 2, p.z) - radius);
  test.each([
    ['sphere', { kind: 'sphere', frame, radius: 2.5 }, (p: Vector3) => Math.abs(p.length() - 2.5), 2.5],
    ['torus', { kind: 'torus', frame, major: 2, minor: 0.5 }, fromTube(0.5), 2.5],
    ['revolution', turned, fromTube(0.5), 2.5],
    ['revolution with creases', creased, fromDiamond, 2.5],
    ['offset', { kind: 'offset', basis: turned, distance: 0.2 }, fromTube(0.7), 2.7],
  ])('%s', async (_, surface, gapOf, reach) => {
    const solid = whole(surface);
    // Such a face is bounded by one vertex.
    Object.assign(solid.topology, { vertices: Float64Array.of(reach, 0, 0) }).faces[0].loops.push({ vertex: 0 });
    const object = await show(modelWith([solid]));
    const target = new Vector3(reach * Math.cos(2), reach * Math.sin(2), 0);
    for (const distance of [14, 0.5, 0.01]) {
      const view = lookFrom([...target.clone().add(new Vector3(0.2, 0.5, 0.8).multiplyScalar(distance))], [...target]);
      renderer.render(scene, view);
      const drawn = await read(object);
      const { worst, probes } = worstPixels(drawn, view, gapOf);
      expect([worst < 0.5, probes > 50, cracksOf(drawn, view)]).toEqual([true, true, []]);
      const areas = [0, 0];
      for (let first = 0; first < drawn.indices.length; first += 21) {
        const corners = Array.from(drawn.indices.subarray(first, first + 3));
        const triangle = new Triangle(...corners.map(drawn.position));
        const normal = triangle.getNormal(new Vector3());
        areas[Number(corners.every((vertex) => normal.dot(drawn.normal(vertex)) > 0.8))] += triangle.getArea();
      }
      // Slivers have no normal to speak of.
      expect(areas[0] / areas[1]).toBeLessThan(1e-3);
    }
  });
});

describe('a face of a solid', () => {
  /** A sheet within edges that are each a whole closed curve. */
  function sheetOn(surface: object, edges: [curve: object, vertex: number[]][]) {
    const topology = {
      vertices: Float64Array.from(edges.flatMap(([, vertex]) => vertex)),
      edges: edges.map(([curve], k) => ({ curve, start: k, end: k, sameSense: true })),
      faces: [{ surface, sameSense: true, loops: edges.map((_, k) => [k === 0 ? k : ~k]) }],
      shells: [],
    };
    return modelWith([{ looks: [0], topology }]);
  }
  const circle = (radius: number, turn: number): [object, number[]] => [
    { kind: 'ellipse', frame, a: radius, b: radius },
    [radius * Math.cos(turn), radius * Math.sin(turn), 0],
  ];

  test.each([0, 0.01, 0.3])('that is a thin ring takes few triangles, with rims that start %d apart', async (turn) => {
    const object = await show(sheetOn({ kind: 'plane', frame }, [circle(1.5, 0), circle(1.495, turn)]));
    renderer.render(scene, camera);
    const drawn = await read(object);
    // A chord that stays within the ring is at most this long.
    const longest = 2 * Math.sqrt(1.5 ** 2 - 1.495 ** 2);
    expect(drawn.indices.length / 3).toBeLessThan((4 * 2 * 3 * Math.PI) / longest);
    expect(worstPixels(drawn, camera, (point) => Math.max(0, 1.495 - point.length())).worst).toBeLessThan(0.5);
  });
});

describe('placements', () => {
  const [red, green, blue] = [0xff0000, 0x00ff00, 0x0000ff].map((color) => look({ color }));
  const three = () =>
    modelWith(
      [ball],
      [
        node(0, at(-1, 1)),
        node(0, at(1, 1).scale(new Vector3(-1.5, 1.5, 1.5)), { looks: [{ ...green, layer: 'lids' }] }),
        node(0, at(-1, -1), { looks: [{ ...blue, visible: false, layer: 'off' }] }),
      ],
      [red],
    );
  const colours = () => {
    const lit = litPixels();
    return [colourAt(lit, -1, 1), colourAt(lit, 1, 1), colourAt(lit, -1, -1)].map((rgb) => rgb?.join());
  };

  test('have their own looks and detail, and a mirrored one is not inside out', async () => {
    const object = await show(three(), { pixelTolerance: 0.1 });
    expect(colours()).toEqual(['255,0,0', '0,255,0', undefined]);
    const drawn = await read(object);
    expect(volumeOf(drawn) / ((4 / 3) * Math.PI * (0.5 ** 3 + 0.75 ** 3))).toBeCloseTo(1, 1);
    const centreOf = ({ x }: Vector3) => new Vector3(Math.sign(x), 1, 0);
    const gapOf = (point: Vector3) => (point.x > 0 ? 0.75 : 0.5) - point.distanceTo(centreOf(point));
    expect(worstPixels(drawn, camera, gapOf).worst).toBeLessThan(0.1);
    for (const vertex of [drawn.indices[0], drawn.indices.at(-1)]) {
      const outwards = drawn.position(vertex).sub(centreOf(drawn.position(vertex)));
      expect(drawn.normal(vertex).angleTo(outwards)).toBeLessThan(1e-3);
    }
  });

  test('can be hidden, coloured, moved, picked and cloned', async () => {
    const object = await show(three());
    const pick = (x: number, y: number) =>
      new Raycaster(new Vector3(x, y, 9), new Vector3(0, 0, -1)).intersectObject(scene);
    expect(pick(1.45, 1)).toMatchObject([{ placement: 1, surface: 0, distance: expect.closeTo(8.4, 8), object }]);
    expect(pick(1.45, 1)[0].normal.distanceTo(new Vector3(0.6, 0, 0.8))).toBeLessThan(1e-8);
    object.setVisibleAt(0, false);
    object.setColorAt(1, 'white');
    object.setLayerVisible('off', true);
    expect([colours(), pick(-1, 1)]).toEqual([[undefined, '255,255,255', '0,0,255'], []]);
    object.setMatrixAt(2, at(-1, 1));
    object.setColorAt(1, null);
    expect(colours()).toEqual(['0,0,255', '0,255,0', undefined]);
    scene.add(object.clone());
    object.removeFromParent().dispose();
    expect(colours()).toEqual(['0,0,255', '0,255,0', undefined]);
    expect(() => object.setVisibleAt(3, true)).toThrow(/placement/);
  });

  test('that are translucent show what is behind them, wherever they come in the file', async () => {
    await show(modelWith([ball], [node(0, at(0.3, 0, 2), { looks: [{ ...blue, opacity: 0.5 }] }), node(0)], [red]));
    const lit = litPixels();
    expect([-0.4, 0.15, 0.7].map((x) => colourAt(lit, x, 0).map(Boolean))).toEqual([
      [true, false, false],
      [true, false, true],
      [false, false, true],
    ]);
  });

  test('hold loose faces, triangles and curves too, also far from the origin', async () => {
    const triangles = { positions: Float64Array.of(1, 0, 0, 2, 0, 0, 1, 1, 0), indices: Uint32Array.of(0, 1, 2) };
    const curve = new NurbsCurve({
      degree: 1,
      points: [
        [-2, -1.004, 0],
        [2, -1.004, 0],
      ],
    });
    const shapes = [
      { look: 0, surface: sphere(0.5) },
      { look: 1, triangles },
      { look: 2, curve },
    ];
    const object = await show(modelWith(shapes, [node(0, at(4e6, 0))], [red, green, blue]));
    object.position.x = -4e6;
    const lit = litPixels();
    expect([colourAt(lit, 0, 0), colourAt(lit, 1.3, 0.3), colourAt(lit, 0, -1)].map(String)).toEqual([
      '255,0,0',
      '0,255,0',
      '0,0,255',
    ]);
    object.setVisibleAt(0, false);
    expect(litPixels()).toEqual([]);
  });
});

test('a model of curves alone draws them', async () => {
  const object = await show(modelWith([{ look: 0, curve: circularArc({ radius: 1.5 }) }]));
  expectCircles(litPixels(), [[0, 0, 1.5]]);
  expect(await object.triangleCounts()).toEqual({ drawn: 0, wanted: 0 });
});

test('an empty model draws nothing, and what is wrong is refused by name', async () => {
  await show({ name: '', curves: [], surfaces: [], units: null, warnings: [] });
  expect(litPixels()).toEqual([]);
  const model = modelWith([ball]);
  const refusals = [
    [await createEngine({ backend: 'cpu' }), model, {}, 'webgpu-unavailable', /NurbsLoader/],
    [undefined, model, {}, 'invalid-argument', /WebGPU engine/],
    [engine, null, {}, 'invalid-argument', /NurbsModel.create/],
    [engine, model, { maxTriangles: 0 }, 'invalid-argument', /maxTriangles/],
  ];
  for (const [on, given, options, code, message] of refusals)
    await expect(NurbsModel.create(on, given, options)).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  await expect(NurbsModel.create(engine, model, { signal: AbortSignal.abort('stop') })).rejects.toBe('stop');
});
