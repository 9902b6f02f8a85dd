import { createEngine, flipSurface, lineSegment } from 'nurbs-gpu';
import { type Model, type ModelNode, readModel, tessellateModel, writeGlb, writeJson, writeStl } from 'nurbs-gpu/io';
import { describe, expect, test } from 'vitest';
import { screw, screws, valve } from '../../bench/samples/step-models.ts';
import { box } from '../../bench/samples/step-solids.ts';
import { meshModel } from '../../src/io/mesh/tessellate-model.ts';
import { block, dxf, expectNear, line, meshOf, xyz } from '../support/files.ts';
import { type Iges, readIges } from '../support/iges.ts';
import { boxOf, meshArea, meshVolume, nodesOf, withTree } from '../support/model-measures.ts';
import { expectRefusal, expectRejection } from '../support/refusal.ts';
import { readItems } from '../support/step.ts';
import { sphere } from '../support/surfaces.ts';

const engine = await createEngine({ backend: 'cpu' });
const text = valve();
const model = await readModel(text);
const mesh = await meshOf(model, 0.2);
const brick = await readItems((file) => file.solid(box(file, [0, 0, 0], [1, 2, 3], [[0.5, 1, 0.25]])));
const IDENTITY = brick.tree.matrix;
const node = (members: Partial<ModelNode>) => ({ name: '', matrix: IDENTITY, part: null, children: [], ...members });

describe('an assembly', () => {
  test('has each part once, and flat lists that hold every placement', () => {
    const placed = nodesOf(model.tree).filter(({ part }) => part !== null);
    expect([model.parts.length, mesh.parts.length, placed.length]).toEqual([11, 11, 30]);
    expect(mesh.tree).toEqual(model.tree);
    expect(mesh.parts.map(({ name }) => name)).toEqual(model.parts.map(({ name }) => name));
    expect(model.surfaces).toHaveLength(placed.reduce((sum, { part }) => sum + model.parts[part].surfaces.length, 0));
    expect(mesh.faces.map(({ color }) => color)).toEqual(model.surfaces.map(({ color }) => color));
    expect(mesh.faces.filter(({ openEdges }) => openEdges > 0)).toEqual([]);
    expectNear(Object.values(boxOf(mesh)).flat(), [-70, -70, -20.5, 120, 70, 117], 0.2);
  });

  test('has edges that are sides of its triangles', () => {
    for (const { indices, edges } of mesh.parts) {
      const sides = new Set(Array.from(indices, (from, at) => `${from} ${indices[at % 3 === 2 ? at - 2 : at + 1]}`));
      for (let edge = 0; edge + 1 < edges.offsets.length; edge++) {
        const path = edges.indices.subarray(edges.offsets[edge], edges.offsets[edge + 1]);
        const isSide = (to: number, i: number) => sides.has(`${path[i]} ${to}`) || sides.has(`${to} ${path[i]}`);
        // A closed edge may end at the twin of its first vertex, on the other side of a seam.
        expect(path.subarray(1).filter((to, i) => !isSide(to, i)).length).toBeLessThanOrEqual(1);
      }
    }
    const nut = mesh.parts.find(({ name }) => name === 'Nut');
    expect(nut.edges.offsets).toHaveLength(1 + 18 + 2);
  });

  test('is plain data: posted whole or as parts and tree, it writes the same files', async () => {
    const { name, units, tolerance, parts, tree } = await meshOf(model, 0.2);
    const [glb, stl] = [Buffer.from(await writeGlb(mesh)), Buffer.from(writeStl(mesh))];
    for (const posted of [structuredClone(mesh), structuredClone({ name, units, tolerance, parts, tree })]) {
      expect(glb.equals(await writeGlb(posted))).toBe(true);
      expect(stl.equals(writeStl(posted))).toBe(true);
    }
  });

  test('gives just what a copy lists', async () => {
    const isRed = ({ color }) => color === 0xd0443a;
    const wheel = await meshOf({ ...model, surfaces: model.surfaces.filter(isRed) }, 0.2);
    const picked = { ...mesh, faces: mesh.faces.filter(isRed) };
    expect([wheel.faces.length, wheel.parts.length]).toEqual([picked.faces.length, 3]);
    expect(meshVolume(wheel) / meshVolume(picked)).toBeCloseTo(1, 9);
    const triangles = picked.faces.reduce((sum, { indices }) => sum + indices.length / 3, 0);
    expect(writeStl(picked)).toHaveLength(84 + 50 * triangles);
    expect((await readModel(writeJson({ ...model, surfaces: model.surfaces.slice(2, 5) }))).surfaces).toHaveLength(3);
    expect((await meshOf({ ...model, name: 'other' }, 0.2)).tree).toEqual(model.tree);
  });

  test('keeps a solid closed when its items are copied', async () => {
    const surfaces = brick.surfaces.map((item) => ({ ...item, color: 7 }));
    expect(brick.parts[0].surfaces[0].surface.trims).toHaveLength(2);
    const { parts } = await meshOf({ ...brick, surfaces }, 0.01);
    expect(parts.map(({ faces }) => faces.map(({ color, openEdges }) => color + openEdges))).toEqual([
      new Array(7).fill(7),
    ]);
    expect(parts[0].faces.at(-1).kind).toBe('cylinder');
  });

  test('heeds a list that was changed in place', async () => {
    const own = await readModel(text);
    own.surfaces.length = 2;
    own.surfaces[0].color = 1;
    own.surfaces[1].surface = sphere();
    const { faces } = await meshOf(own, 0.01);
    expect(faces.map(({ color }) => color)).toEqual([1, own.surfaces[1].color]);
    expect(meshArea({ faces: [faces[1]] }) / (4 * Math.PI)).toBeCloseTo(1, 1);
  });

  test('hands out its parts as they come, reports rising progress, and stops on a signal', async () => {
    const [seen, shares] = [[], []];
    const options = { tolerance: 0.05, onProgress: (share: number) => shares.push(share) };
    const { parts } = await tessellateModel(engine, model, { ...options, onPart: (part, i) => seen.push([i, part]) });
    expect(seen.map(([i, part]) => part === parts[i])).toEqual(new Array(11).fill(true));
    expect([shares.at(-1), shares]).toEqual([1, shares.toSorted((a, b) => a - b)]);
    const controller = new AbortController();
    const onPart = (_, index: number) => controller.abort(`at ${index}`);
    await expect(tessellateModel(engine, model, { tolerance: 1, signal: controller.signal, onPart })).rejects.toBe(
      'at 0',
    );
  });
});

describe('a placement', () => {
  const scaledBy = (x: number, y: number, z: number) => IDENTITY.map((value, at) => value * [x, y, z, 1][at >> 2]);
  const volume = 3 * (2 - Math.PI / 16);

  test('that mirrors faces out, in the mesh and in the exact surfaces', async () => {
    const mirrored = await readModel(writeJson(withTree(brick, node({ part: 0, matrix: scaledBy(-1, 1, 2) }))));
    const placed = await meshOf(mirrored, 1e-3);
    expect(meshVolume(placed)).toBeCloseTo(2 * volume, 1);
    const wall = placed.faces.findIndex(({ positions }) => positions.every((x, at) => at % 3 > 0 || x === -1));
    const { surface } = mirrored.surfaces[wall];
    expectNear(placed.faces[wall].normals, [-1, 0, 0]);
    expectNear(surface.normal(surface.domainU[0], surface.domainV[0]), [-1, 0, 0]);
  });

  test('that enlarges is still within the tolerance', async () => {
    const { faces } = await meshOf(withTree(brick, node({ part: 0, matrix: scaledBy(100, 100, 100) })), 0.01);
    const { positions, indices } = faces.at(-1);
    const middle = (at: number, axis: number) =>
      (positions[3 * indices[at] + axis] + positions[3 * indices[at % 3 === 2 ? at - 2 : at + 1] + axis]) / 2;
    const radii = Array.from(indices, (_, at) => Math.hypot(middle(at, 0) - 50, middle(at, 1) - 100));
    expect(25 - Math.min(...radii)).toBeLessThan(0.01);
  });

  test('of a block is a node, and its curves need no engine', async () => {
    const insert = (x: number) => [0, 'INSERT', 2, 'Tick', ...xyz(10, [x, 0])];
    const drawing = await readModel(dxf([...insert(5), ...line(), ...insert(9)], { BLOCKS: block('Tick', line()) }));
    expect(drawing.tree.children.map(({ name, matrix }) => [name, matrix[12]])).toEqual([
      ['Tick', 5],
      ['Tick', 9],
    ]);
    const { parts, lines } = await meshModel(drawing);
    expect([parts.length, lines.map(({ positions }) => positions[0])]).toEqual([2, [5, 0, 9]]);
    expect(lines).toEqual((await tessellateModel(engine, drawing)).lines);
  });

  test('of a subfigure stays a part, unless it closes the shell of another', async () => {
    const half = (file: Iges, from: number) =>
      file.add(308, [
        0,
        'Half',
        1,
        file.revolve(file.arc(1, 0, -Math.PI / 2, Math.PI / 2, [0, 0], file.upright()), from, from + Math.PI),
      ]);
    const [apart, joined] = await Promise.all(
      [5, 0].map((x) =>
        readIges((file) => {
          file.add(408, [half(file, 0), 0, 0, 0, 1]);
          file.add(408, [half(file, Math.PI), x, 0, 0, 1]);
        }),
      ),
    );
    expect([apart.parts.length, joined.parts.length]).toEqual([2, 1]);
    expect((await meshOf(joined, 0.01)).faces.map(({ openEdges }) => openEdges)).toEqual([0, 0]);
  });
});

describe('a model written by hand', () => {
  test('needs only shapes, and gets a part and a tree', async () => {
    const own = await meshOf(
      { surfaces: [{ surface: sphere() }], curves: [{ curve: lineSegment([0, 0], [1, 0]) }] },
      0.01,
    );
    expect([own.faces.length, own.lines.length, own.parts.length, own.tree.part]).toEqual([1, 1, 1, 0]);
  });

  test("gets its items' own members back on faces and lines, and writes none of them", async () => {
    const owner = {};
    owner.self = owner;
    const model = {
      surfaces: [1, 2].map((id) => ({ surface: sphere(1, [3 * id, 0, 0]), id, owner })),
      curves: [3, 4].map((id) => ({ curve: lineSegment([0, 0], [id, 0]), id, owner })),
    };
    const { faces, lines } = await meshOf(model, 0.01);
    expect([...faces, ...lines].map((item) => item.owner === owner && item.id)).toEqual([1, 2, 3, 4]);
    expect(new TextDecoder().decode(writeJson(model))).not.toContain('"own');
  });

  test('has cavities that face in, and bodies within those that face out', async () => {
    const shells = [flipSurface(sphere(3)), sphere(2), flipSurface(sphere(1)), sphere(1, [2.5, 0, 0])];
    const { faces } = await meshOf({ surfaces: shells.map((surface) => ({ surface })) }, 0.01);
    const volumes = faces.map((face) => Math.round(meshVolume({ faces: [face] }) / ((4 / 3) * Math.PI)));
    expect(volumes).toEqual([27, -8, 1, 1]);
  });
});

describe('limits', () => {
  test('a tree that contains itself, or multiplies, is refused', async () => {
    const loop = node({ part: 0, children: [] });
    loop.children.push(loop);
    let wide = node({ part: 0 });
    for (let level = 0; level < 40; level++) wide = node({ children: [wide, wide] });
    await expectRejection(meshOf(withTree(brick, loop)), 'invalid-argument', 'contains itself');
    await expectRejection(meshOf(withTree(brick, wide)), 'limit-exceeded', 'multiplies');
    await expectRejection(meshOf(withTree(brick, node({ part: 1 }))), 'invalid-argument', 'part');
    await expectRejection(
      writeGlb({ tolerance: 1, parts: mesh.parts, tree: loop }),
      'invalid-argument',
      'contains itself',
    );
  });

  test('what is too large to flatten is still meshed', async () => {
    let many = node({ part: 0 });
    for (let level = 0; level < 3; level++) many = node({ children: new Array(70).fill(many) });
    const crowd: Model = withTree(brick, many);
    const placed = await meshOf(crowd, 0.1);
    expect(placed.parts).toHaveLength(1);
    expectRefusal(() => placed.faces, 'limit-exceeded', 'use parts and tree');
  });

  test('a GLB grows by a node for each screw, and no more', async () => {
    const [few, more] = await Promise.all(
      [10, 210].map(async (count) => writeGlb(await meshOf(await readModel(screws(count)), 0.01))),
    );
    expect((more.length - few.length) / 200).toBeLessThan(100);
  });
});

test('many solids in one part are joined without a change to any', async () => {
  // Their meshes fill more than two of the blocks in which they wait.
  const radii = Array.from({ length: 28 }, (_, i) => 8 + i / 10);
  const partOf = async (some: number[]) => {
    const solids = await readItems((file) => some.map((radius) => file.solid(screw(file, radius, 30))));
    return (await meshModel(solids, { tolerance: 0.003 })).parts[0];
  };
  const all = await partOf(radii);
  expect(2 * all.positions.byteLength + all.indices.byteLength).toBeGreaterThan(2.2 * 2 ** 22);
  for (const shape of [0, 15, 27]) {
    const alone = await partOf([radii[shape]]);
    const { firstVertex, firstTriangle } = all.faces[shape * alone.faces.length];
    const firstEdge = all.edges.offsets[shape * (alone.edges.offsets.length - 1)];
    const differ = (own: Float64Array | Uint32Array, joined: typeof own, at: number, shift = 0) =>
      own.findIndex((value, i) => value + shift !== joined[at + i]);
    expect([
      differ(alone.positions, all.positions, 3 * firstVertex),
      differ(alone.normals, all.normals, 3 * firstVertex),
      differ(alone.indices, all.indices, 3 * firstTriangle, firstVertex),
      differ(alone.edges.indices, all.edges.indices, firstEdge, firstVertex),
    ]).toEqual([-1, -1, -1, -1]);
  }
});
