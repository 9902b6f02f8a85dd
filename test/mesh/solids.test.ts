import { circularArc, extrudeCurve } from 'nurbs-gpu';
import { describe, expect, test } from 'vitest';
import { runToEnd } from '../../src/base/pace.ts';
import { dataOf } from '../../src/geometry/curve.ts';
import { surfaceData } from '../../src/geometry/surface/surface.ts';
import { cross } from '../../src/geometry/vectors.ts';
import { boxOfShapes } from '../../src/io/mesh/extent.ts';
import { meshPart } from '../../src/mesh/mesh-part.ts';
import type { Edge, Face, Frame, Loop, Surface, Topology } from '../../src/solid/topology.ts';
import { expectNear } from '../support/files.ts';
import { areaOf, unmatchedEdges, volumeOf } from '../support/mesh.ts';
import { plane, polygon, polyline, sphere } from '../support/surfaces.ts';

const { PI } = Math;
const frameAt = (z: number, x = 0, y = 0): Frame => ({ origin: [x, y, z], x: [1, 0, 0], y: [0, 1, 0], z: [0, 0, 1] });
const flat = (z: number): Surface => ({ kind: 'plane', frame: frameAt(z) });

/** Solids about the z axis, whose edges are whole circles, so that no face has a seam. */
class Solid {
  readonly vertices: number[] = [];
  readonly edges: Edge[] = [];
  readonly faces: Face[] = [];

  vertex(x: number, y: number, z: number) {
    return this.vertices.push(x, y, z) / 3 - 1;
  }

  /** Anticlockwise from above. Each starts at another angle. */
  circle(radius: number, z: number, x = 0, y = 0) {
    const angle = this.edges.length;
    const start = this.vertex(x + radius * Math.cos(angle), y + radius * Math.sin(angle), z);
    const curve = { kind: 'ellipse', frame: frameAt(z, x, y), a: radius, b: radius } as const;
    return this.edges.push({ curve, start, end: start, sameSense: true }) - 1;
  }

  face(surface: Surface, sameSense: boolean, ...loops: Loop[]) {
    this.faces.push({ surface, sameSense, loops });
    return this;
  }

  tube(radius: number, low: number, high: number, outwards = true, x = 0, y = 0) {
    const [bottom, top] = [this.circle(radius, low, x, y), this.circle(radius, high, x, y)];
    const loops = outwards ? [[bottom], [~top]] : [[~bottom], [top]];
    this.face({ kind: 'cylinder', frame: frameAt(0, x, y), radius }, outwards, ...loops);
    return [bottom, top];
  }

  mesh(tolerance: number, angle?: number) {
    const { edges, faces } = this;
    const topology: Topology = { vertices: Float64Array.from(this.vertices), edges, faces, shells: [] };
    return runToEnd(meshPart(topology, { tolerance, angle }));
  }
}

function pipe(outer: number, holes: readonly (readonly [radius: number, x: number, y: number])[]) {
  const solid = new Solid();
  const [bottom, top] = solid.tube(outer, 0, 1);
  const bores = holes.map(([radius, x, y]) => solid.tube(radius, 0, 1, false, x, y));
  solid.face(flat(0), false, ...bores.map(([low]) => [low]), [~bottom]);
  return solid.face(flat(1), true, [top], ...bores.map(([, high]) => [~high]));
}

function cone() {
  const solid = new Solid();
  const base = solid.circle(3, 0);
  const side: Surface = { kind: 'cone', frame: frameAt(0), radius: 3, angle: -Math.atan(3 / 4) };
  return solid.face(flat(0), false, [~base]).face(side, true, [base], { vertex: solid.vertex(0, 0, 4) });
}

/** Of a unit ball, above z = −0.6. */
function dome(surface: Surface = { kind: 'sphere', frame: frameAt(0), radius: 1 }) {
  const solid = new Solid();
  const rim = solid.circle(0.8, -0.6);
  return solid.face(flat(-0.6), false, [~rim]).face(surface, true, [rim]);
}

/** A disc of radius 1 and height 1, whose upper rim is rounded. */
function rounded(fillet: number) {
  const solid = new Solid();
  const [bottom, top] = solid.tube(1, 0, 1 - fillet);
  const lid = solid.circle(1 - fillet, 1);
  const torus: Surface = { kind: 'torus', frame: frameAt(1 - fillet), major: 1 - fillet, minor: fillet };
  return solid.face(flat(0), false, [~bottom]).face(torus, true, [top], [~lid]).face(flat(1), true, [lid]);
}

describe('a solid', () => {
  const ring = new Solid().face({ kind: 'torus', frame: frameAt(0), major: 2, minor: 0.5 }, true);
  test.each([
    ['a pipe', pipe(2, [[1, 0.5, 0]]), 3 * PI],
    ['a cone with a vertex for a loop', cone(), 12 * PI],
    ['most of a ball', dome(), (PI * 1.6 ** 2 * 1.4) / 3],
    ['most of a spline ball', dome({ kind: 'spline', data: surfaceData(sphere()) }), (PI * 1.6 ** 2 * 1.4) / 3],
    ['a whole torus', ring, PI ** 2],
    ['a rounded disc', rounded(0.5), PI * (0.5 + 0.125 + PI / 16 + 1 / 12)],
  ])('%s is closed at any tolerance, and has its volume', (_, solid, volume) => {
    for (const tolerance of [10, 0.05, 2e-3]) {
      const mesh = solid.mesh(tolerance);
      expect([mesh.failures, mesh.doubts, unmatchedEdges(mesh)]).toEqual([[], [], 0]);
      expect(mesh.openEdgeCounts.some(Boolean)).toBe(false);
      if (tolerance < 1) expect(Math.abs(volumeOf(mesh) - volume)).toBeLessThan(tolerance * areaOf(mesh));
    }
  });

  test('has its edges as polylines along the sides of its triangles', () => {
    const { edgeIndices, edgeOffsets, indices, positions } = rounded(0.5).mesh(0.01);
    const keyOf = (vertex: number) => positions.subarray(3 * vertex, 3 * vertex + 3).join();
    const sides = new Set(
      Array.from(indices, (vertex, at) => `${keyOf(vertex)} ${keyOf(indices[at % 3 === 2 ? at - 2 : at + 1])}`),
    );
    expect(edgeOffsets).toHaveLength(4);
    for (let edge = 0; edge < 3; edge++) {
      const line = Array.from(edgeIndices.subarray(edgeOffsets[edge], edgeOffsets[edge + 1]), keyOf);
      expect(line.at(-1)).toBe(line[0]);
      expect(line.slice(1).filter((key, i) => !sides.has(`${line[i]} ${key}`))).toEqual([]);
    }
  });

  test('with a fillet thinner than the tolerance has under three times the triangles of a wide one', () => {
    const [thin, wide] = [rounded(5e-4), rounded(0.2)].map((solid) => solid.mesh(2e-3, 0.3));
    expect(unmatchedEdges(thin)).toBe(0);
    expect(thin.indices.length).toBeLessThan(3 * wide.indices.length);
  });

  test('with a wall thinner than the tolerance still faces out', () => {
    for (let tolerance = 0.02; tolerance < 0.3; tolerance *= 1.3) {
      const { normals, offsets, ...mesh } = pipe(1, [[0.995, 0, 0]]).mesh(tolerance);
      expect([unmatchedEdges(mesh), normals[3 * offsets[2] + 2], normals[3 * offsets[3] + 2]]).toEqual([0, -1, 1]);
    }
  });

  test('with many holes has no vertex but those on its edges', () => {
    const holes = Array.from({ length: 100 }, (_, i) => [0.3, (i % 10) - 4.5, Math.floor(i / 10) - 4.5] as const);
    const mesh = pipe(8, holes).mesh(0.02);
    expect(unmatchedEdges(mesh)).toBe(0);
    expect(mesh.positions.length / 3).toBeLessThanOrEqual(2 * mesh.edgeIndices.length + 4 * 101);
    expect(Math.abs(volumeOf(mesh) - 55 * PI)).toBeLessThan(0.02 * 76 * PI);
  });

  test('whose bore breaks through its wall stays closed, and is noted', () => {
    const mesh = pipe(2, [[1, 1.8, 0]]).mesh(0.01);
    expect(mesh.doubts?.map(({ face }) => face)).toEqual([2, 3]);
    expect(mesh.openEdgeCounts.some(Boolean)).toBe(false);
  });

  test('keeps its other faces when one fails', () => {
    const solid = new Solid();
    const rim = solid.circle(1, 0);
    solid.face(flat(0), false, [~rim]).face({ kind: 'cylinder', frame: frameAt(0), radius: 1 }, true, [rim]);
    const mesh = solid.mesh(0.01);
    expect(mesh.failures).toEqual([{ face: 1, cause: expect.stringContaining('infinity') }]);
    expect(areaOf(mesh)).toBeCloseTo(PI, 1);
    expect(mesh.openEdgeCounts[0]).toBe(mesh.edgeIndices.length - 1);
  });
});

test.each([
  [1e-4, 2e-4],
  [2e-4, 1e-4],
])('a face closes around a seam whose vertex is %d and %d from its two hands', (x, y) => {
  const squareAt = (z: number) => polyline([0, 0, z], [1, 0, z], [1, 1, z], [0, 1, z], [0, 0, z]);
  const solid = new Solid();
  const [low, high] = [0, 1].map((z) => solid.vertex(x, y, z));
  const edge = (curve, start: number, end: number) =>
    solid.edges.push({ curve: { kind: 'spline', data: dataOf(curve) }, start, end, sameSense: true }) - 1;
  const [bottom, top] = [edge(squareAt(0), low, low), edge(squareAt(1), high, high)];
  const seam = edge(polyline([0, 0, 0], [0, 0, 1]), low, high);
  const wall = { kind: 'spline', data: surfaceData(extrudeCurve(squareAt(0), [0, 0, 1])) } as const;
  const mesh = solid.face(wall, true, [bottom, seam, ~seam], [~top]).mesh(1e-3);
  expect(mesh.failures).toEqual([]);
  expect(areaOf(mesh)).toBeCloseTo(4, 2);
});

test('a trim that crosses itself is noted, and holes that overlap are not', () => {
  const doubtsOf = (...trims: ReturnType<typeof polygon>[]) =>
    new Solid().face({ kind: 'spline', data: surfaceData(plane(2, 0, trims)) }, true).mesh(0.01).doubts;
  expect(doubtsOf(polygon(-1, -1, 1, 1, 1, -1, -1, 1))).toEqual([{ face: 0, cause: expect.stringContaining('cross') }]);
  const outer = polygon(-2, -2, 2, -2, 2, 2, -2, 2);
  expect(doubtsOf(outer, polygon(-1, 0, 0.5, -1, 0.5, 1), polygon(1, 0, -0.5, 1, -0.5, -1))).toEqual([]);
});

test.each([1, -1])('a ball is covered once though its notch has a twist at each pole, running %d', (way) => {
  const solid = new Solid();
  const [north, south] = [solid.vertex(0, 0, 1), solid.vertex(0, 0, -1)];
  const arc = (origin, x, y, radius: number, start: number, end: number) => {
    const curve = { kind: 'ellipse', frame: { origin, x, y, z: cross(x, y) }, a: radius, b: radius } as const;
    return solid.edges.push({ curve, start, end, sameSense: true }) - 1;
  };
  const meridian = (angle: number) => arc([0, 0, 0], [0, 0, 1], [Math.cos(angle), Math.sin(angle), 0], 1, north, south);
  const [sin, cos] = [Math.sin(0.05), Math.cos(0.05)];
  const twist = (z: number, pole: number) =>
    arc([sin * cos, 0, z * cos * cos], [-cos, 0, z * sin], [0, z * way, 0], sin, pole, pole);
  const loop = [meridian(0.5), twist(-1, south), ~meridian(-0.5), twist(1, north)];
  const mesh = solid.face({ kind: 'sphere', frame: frameAt(0), radius: 1 }, true, loop).mesh(2e-4);
  expect(areaOf(mesh)).toBeCloseTo(4 * PI - 2, 1);
});

test('the size of a ring with no edge is that of its surface', () => {
  const profile = circularArc({ radius: 1, center: [3, 0, 0], normal: [0, 1, 0] });
  const surface = {
    kind: 'revolution',
    curve: { kind: 'spline', data: dataOf(profile) },
    origin: [0, 0, 0],
    axis: [0, 0, 1],
  };
  const topology = {
    vertices: Float64Array.of(4, 0, 0),
    edges: [],
    faces: [{ surface, sameSense: true, loops: [{ vertex: 0 }] }],
  };
  const { min, max } = runToEnd(boxOfShapes([{ topology, looks: [0] }]));
  expectNear([...min, ...max], [-4, -4, -1, 4, 4, 1], 1e-9);
});
