import { extrudeCurve, interpolateCurve, NurbsCurve } from 'nurbs-gpu';
import { readModel } from 'nurbs-gpu/io';
import { describe, expect, test } from 'vitest';
import { valve } from '../../bench/samples/step-models.ts';
import { runToEnd } from '../../src/base/pace.ts';
import { dataOf } from '../../src/geometry/curve.ts';
import { surfaceData } from '../../src/geometry/surface/surface.ts';
import { addScaled } from '../../src/geometry/vectors.ts';
import { looseFaces } from '../../src/io/mesh/part-mesher.ts';
import { assemblyOf } from '../../src/io/parts/assembly-of.ts';
import { type CoarseMesh, planCoarseMesh } from '../../src/mesh/coarse/coarse-mesh.ts';
import { triangulateWithoutFolds } from '../../src/mesh/coarse/cut-walls.ts';
import { fitPatches } from '../../src/mesh/coarse/fit-patches.ts';
import { PIECE_SIZE } from '../../src/mesh/coarse/wall-path.ts';
import { openPart } from '../../src/mesh/mesh-part.ts';
import { surfaceEvaluator } from '../../src/solid/surfaces.ts';
import { steps } from '../support/measure.ts';
import { hills, plane, ring, withTrims } from '../support/surfaces.ts';

const plan = (topology, size: number, more = {}) =>
  runToEnd(planCoarseMesh(topology, { tolerance: size / 200, size, ...more }));

const horner = (at: (power: number) => number, degree: number, s: number): number =>
  Array.from({ length: degree + 1 }, (_, power) => at(power) * s ** power).reduce((a, b) => a + b);

function uvOn({ sides, pieces }: CoarseMesh, index: number, t: number) {
  const { ends, firstPiece, pieceCount } = sides[index];
  const starts = Array.from({ length: pieceCount }, (_, i) => PIECE_SIZE * (firstPiece + i));
  const at = starts.findLast((start) => pieces[start] <= t);
  const bow = (axis: number) =>
    at === undefined
      ? 0
      : horner((power) => pieces[at + 2 + 2 * power + axis], 6, (t - pieces[at]) * pieces[at + 1] - 1);
  return [0, 1].map((axis) => ends[axis] + t * (ends[2 + axis] - ends[axis]) + bow(axis));
}

function pointOn(mesh: CoarseMesh, index: number, t: number) {
  const values = new Float64Array(6);
  mesh.cells[mesh.sides[index].cell].surface.write(...uvOn(mesh, index, t), values, 0);
  return values;
}

describe('the sides of a coarse mesh', () => {
  test('of a solid have one triangle on each hand, and follow their leaders', async () => {
    const solids = assemblyOf(await readModel(valve()), '').parts.flatMap(({ shapes }) => shapes);
    expect(solids.length).toBeGreaterThan(9);
    for (const { topology } of solids) {
      const mesh = plan(topology, 100);
      const uses = mesh.sides.map(() => [0, 0]);
      for (const use of mesh.sidesOfTriangles) uses[mesh.sides[use >> 1].leader][use & 1]++;
      expect(new Set(uses.filter((_, side) => mesh.sides[side].leader === side).map(String))).toEqual(new Set(['1,1']));
      let worst = 0;
      for (const [side, { leader }] of mesh.sides.entries()) {
        const [own, led] = [side, leader].map((index) => pointOn(mesh, index, 0.37));
        worst = Math.max(worst, Math.hypot(own[0] - led[0], own[1] - led[1], own[2] - led[2]));
      }
      expect(worst).toBeLessThan(1e-3);
    }
  });

  test('follow a trim as closely as float32 can tell', () => {
    const mesh = plan(looseFaces([withTrims(hills(3, 3), ring(0.5, 0.5, 0.4, 0.3))]), 1.5);
    const rim = [...mesh.sides.keys()].filter((side) => mesh.sides[side].isDrawn);
    const radii = rim.flatMap((side) => [0.03, 0.41, 0.88].map((t) => uvOn(mesh, side, t)));
    expect(rim.length).toBeGreaterThan(8);
    expect(Math.max(...radii.map(([u, v]) => Math.abs(Math.hypot(u - 0.5, v - 0.5) - 0.4)))).toBeLessThan(1.5e-7);
  });

  test('never cross the rim of a hole, even in a ring that is thinner than they may sag', () => {
    const mesh = plan(looseFaces([plane(2, 0, [ring(0, 0, 1.5), ring(0.001, 0, 1.497)])]), 5.6);
    const radii = [...mesh.sides.keys()].flatMap((side) =>
      [0.1, 0.3, 0.5].map((t) => Math.hypot(uvOn(mesh, side, t)[0] - 0.001, uvOn(mesh, side, t)[1])),
    );
    expect(Math.min(...radii)).toBeGreaterThan(1.497 - 1e-6);
  });
});

test('a flat surface whose points may move has triangles for its knots', () => {
  const flat = looseFaces([hills(3, 3, 12, 0, 0)]);
  expect(plan(flat, 1.5, { mayMove: true }).indices.length / 3).toBeGreaterThanOrEqual(72);
});

test('patches follow an extrusion as closely as float32 can tell', () => {
  const points = Array.from({ length: 9 }, (_, i) => [i / 8, 0.2 * Math.sin(i * i), 0]);
  const weights = points.map((_, i) => 1 + 0.5 * Math.cos(2 * i));
  const curve = new NurbsCurve({ degree: 3, points, weights });
  const data = { degree: 3, points: Float64Array.from(points.flat()), weights: Float64Array.from(weights) };
  const given = {
    kind: 'extrusion',
    curve: { kind: 'spline', data: { ...data, knots: Float64Array.from(curve.knots) } },
    direction: [0, 0, 1],
  };
  const surface = surfaceEvaluator(given, () => [0, 0, 0, 1, 0, 1]);
  const { degrees, breaks, coefficients } = fitPatches({ surface, box: [0, 1, 0, 1] }, given, 4e-8);
  expect(degrees).toEqual([6, 1]);
  for (let u = 0.004; u < 1; u += 0.013) {
    const patch = breaks[0].findLastIndex((start) => start <= u);
    const s = (2 * (u - breaks[0][patch])) / (breaks[0][patch + 1] - breaks[0][patch]) - 1;
    const gaps = extrudeCurve(curve, [0, 0, 1])
      .point(u, 0.75)
      .map(
        (x, axis) => x - horner((j) => horner((k) => coefficients[3 * (14 * patch + 2 * j + k) + axis], 1, 0.5), 6, s),
      );
    expect(Math.hypot(...gaps)).toBeLessThan(1.5e-7);
  }
});

test.each([0.01, 0.1, 0.3])('vertices that lie %d off their edges cost few more sides', (gap) => {
  const surface = hills(3, 3);
  const uvs = [
    [0.1, 0.1],
    [0.9, 0.1],
    [0.9, 0.9],
    [0.1, 0.9],
  ].map((shares) => shares.map((share, axis) => share * [surface.domainU, surface.domainV][axis][1]));
  const faceWith = (off: number) => ({
    vertices: Float64Array.from(uvs.flatMap(([u, v]) => addScaled(surface.point(u, v), [0.6, -0.6, 0.5], off))),
    edges: uvs.map((from, start) => {
      const end = (start + 1) % 4;
      const points = steps(0, 1, 24).map((t) => surface.point(...from.map((x, k) => x + t * (uvs[end][k] - x))));
      return { curve: { kind: 'spline', data: dataOf(interpolateCurve(points)) }, start, end, sameSense: true };
    }),
    faces: [{ surface: { kind: 'spline', data: surfaceData(surface) }, sameSense: true, loops: [[0, 1, 2, 3]] }],
    shells: [],
  });
  const [exact, gapped] = [0, gap].map((off) => {
    const { job } = runToEnd(openPart(faceWith(off), { tolerance: 0.01 }));
    runToEnd(triangulateWithoutFolds(job, new Map(), 1e-5));
    return job.cells[0].walls.length;
  });
  expect(gapped).toBeLessThan(2 * exact);
});
