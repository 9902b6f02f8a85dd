import type { MeshVertices, NurbsSurface } from 'nurbs-gpu';
import { Box3, Triangle, Vector3 } from 'three';
import { expect } from 'vitest';
import { steps } from './measure.ts';

const vectorAt = (xyz: Float64Array, i: number) => new Vector3().fromArray(xyz, 3 * i);

export function trianglesOf({ positions, indices, triangleOffsets }: MeshVertices, surface?: number) {
  const [from, to] =
    surface === undefined ? [0, indices.length / 3] : [triangleOffsets[surface], triangleOffsets[surface + 1]];
  return Array.from(
    { length: to - from },
    (_, i) => new Triangle(...[0, 1, 2].map((k) => vectorAt(positions, indices[3 * (from + i) + k]))),
  );
}

export const areaOf = (mesh: MeshVertices, surface?: number) =>
  trianglesOf(mesh, surface).reduce((sum, triangle) => sum + triangle.getArea(), 0);

export const volumeOf = (mesh: MeshVertices) =>
  trianglesOf(mesh).reduce((sum, { a, b, c }) => sum + a.dot(b.clone().cross(c)) / 6, 0);

/** Joins equal positions, and counts the edges that are not run through once in each direction. */
export function unmatchedEdges({ positions, indices }: MeshVertices) {
  const keys = Array.from({ length: positions.length / 3 }, (_, i) => positions.subarray(3 * i, 3 * i + 3).join());
  const runs = new Map<string, number>();
  for (const [at, index] of indices.entries()) {
    const edge = `${keys[index]} ${keys[indices[at - (at % 3) + ((at + 1) % 3)]]}`;
    runs.set(edge, (runs.get(edge) ?? 0) + 1);
  }
  return [...runs].filter(([edge, count]) => count !== 1 || runs.get(edge.split(' ').reverse().join(' ')) !== 1).length;
}

/** No failure, no triangle without area or against its normals, and just the open edges that are reported. */
export function expectSound(mesh: MeshVertices) {
  expect(mesh.failures).toEqual([]);
  const faults = trianglesOf(mesh).filter((triangle, i) => {
    const normal = triangle.getNormal(new Vector3());
    const longest = Math.max(triangle.a.distanceTo(triangle.b), triangle.b.distanceTo(triangle.c));
    return (
      triangle.getArea() < 1e-9 * longest ** 2 ||
      [0, 1, 2].some((k) => !(normal.dot(vectorAt(mesh.normals, mesh.indices[3 * i + k])) > 0))
    );
  });
  expect(faults.length).toBe(0);
  expect(unmatchedEdges(mesh)).toBe(mesh.openEdges.length / 2);
}

/** A function for the distance from a point to the mesh, which is exact up to `reach` and else infinite. */
export function distanceTo(triangles: Triangle[], reach: number) {
  const box = new Box3().setFromPoints(triangles.flatMap(({ a, b, c }) => [a, b, c])).expandByScalar(2 * reach);
  const side = Math.max(...box.getSize(new Vector3())) / 24;
  const cellOf = (point: Vector3) => point.clone().sub(box.min).divideScalar(side).floor();
  const cells = new Map<number, [Triangle, Box3][]>();
  for (const triangle of triangles) {
    const own = new Box3().setFromPoints([triangle.a, triangle.b, triangle.c]).expandByScalar(reach);
    const [low, high] = [cellOf(own.min), cellOf(own.max)];
    for (let x = low.x; x <= high.x; x++) {
      for (let y = low.y; y <= high.y; y++) {
        for (let key = 1e4 * x + 100 * y + low.z; key <= 1e4 * x + 100 * y + high.z; key++) {
          if (!cells.has(key)) cells.set(key, []);
          cells.get(key).push([triangle, own]);
        }
      }
    }
  }
  const foot = new Vector3();
  return (xyz: number[]) => {
    const point = new Vector3(...xyz);
    const { x, y, z } = cellOf(point);
    const near = (cells.get(1e4 * x + 100 * y + z) ?? []).filter(([, own]) => own.containsPoint(point));
    return near.reduce(
      (least, [triangle]) => Math.min(least, triangle.closestPointToPoint(point, foot).distanceTo(point)),
      Infinity,
    );
  };
}

/** The greatest distance to the mesh from de Boor's points: a scattered grid, and the border. */
export function deviationFrom(
  surface: NurbsSurface,
  mesh: MeshVertices,
  tolerance: number,
  isKept = (_u: number, _v: number) => true,
  count = 110,
) {
  const distance = distanceTo(trianglesOf(mesh), 2 * tolerance);
  const spread = ([start, end]: readonly number[], shift: number) =>
    steps(-1, count, count + 2).map((i) => start + (end - start) * Math.max(0, Math.min((i + shift) / count, 1)));
  let most = 0;
  for (const [row, u] of spread(surface.domainU, 0.37).entries()) {
    for (const v of spread(surface.domainV, (row * Math.SQRT2) % 1))
      if (isKept(u, v)) most = Math.max(most, distance(surface.point(u, v)));
  }
  return most;
}
