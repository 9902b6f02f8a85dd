import type { Work } from '../../base/pace.js';
import { type Bounds, boundsAround, boundsOf, centreOf, sizeOf } from '../../geometry/bounds.js';
import { dataOf } from '../../geometry/curve.js';
import { type NurbsSurface, surfaceData } from '../../geometry/surface/surface.js';
import { subdivided } from '../../solid/evaluate/basis.js';
import { type SurfaceEvaluator, surfaceEvaluator } from '../../solid/surfaces.js';
import type { Frame, Topology } from '../../solid/topology.js';
import { type Affine, isIdentity } from '../affine.js';
import type { Assembly, PartShape } from '../parts/part.js';
import { placementsOf } from '../parts/tree.js';
import type { MeshTree } from './model-mesh.js';

const DEFAULT_TOLERANCE = 5e-4;

/** About that of some shapes, without meshing them. */
export function* boxOfShapes(shapes: readonly PartShape[]): Work<Bounds> {
  const box = new GrowingBox();
  for (const shape of shapes) {
    for (const points of outlineOf(shape)) box.add(points);
    yield;
  }
  return box.bounds();
}

/** Around the parts' boxes in all their places. */
export function* boxOfTree(tree: Assembly['tree'], boxes: readonly Bounds[]): Work<Bounds> {
  const box = new GrowingBox();
  for (const { part, matrix } of placementsOf(tree)) {
    box.add(cornersOf(boxes[part]), matrix);
    yield;
  }
  return box.bounds();
}

/** The 1, 2 or 5 at or below a share of the model's size. */
export function* defaultTolerance({ parts, tree }: Assembly): Work<number> {
  const boxes: Bounds[] = [];
  for (const { shapes } of parts) boxes.push(yield* boxOfShapes(shapes));
  const wanted = DEFAULT_TOLERANCE * (sizeOf(yield* boxOfTree(tree, boxes)) || 1);
  const exponent = Math.floor(Math.log10(wanted));
  return [5, 2, 1].map((digit) => Number(`${digit}e${exponent}`)).find((round) => round <= wanted) ?? wanted;
}

/** Around every placed vertex. */
export function boundsOfMesh({ parts, tree }: MeshTree): Bounds {
  const boxes = parts.map(({ positions, linePositions }) => cornersOf(boundsAround([positions, linePositions])));
  const box = new GrowingBox();
  for (const { part, matrix } of placementsOf(tree)) {
    const { positions, linePositions } = parts[part];
    if (box.holds(boxes[part], matrix)) continue;
    box.add(positions, matrix);
    box.add(linePositions, matrix);
  }
  return box.bounds();
}

/** Far from the origin, float32 keeps its digits only relative to the part. */
export function originFor(points: readonly Float64Array[]): [number, number, number] {
  const bounds = boundsAround(points);
  return Math.hypot(...centreOf(bounds)) > sizeOf(bounds) ? centreOf(bounds) : [0, 0, 0];
}

class GrowingBox {
  readonly #corners = Float64Array.of(Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity);

  add(points: ArrayLike<number>, m?: Affine): void {
    const corners = this.#corners;
    const moves = m && !isIdentity(m);
    for (let at = 0; at < points.length; at += 3) {
      for (let row = 0; row < 3; row++) {
        const value = moves ? rowTimes(m, row, points, at) : points[at + row];
        if (value < corners[row]) corners[row] = value;
        if (value > corners[row + 3]) corners[row + 3] = value;
      }
    }
  }

  holds(points: ArrayLike<number>, m: Affine): boolean {
    for (let i = 0; i < points.length; i++) {
      const value = rowTimes(m, i % 3, points, i - (i % 3));
      if (!(value >= this.#corners[i % 3] && value <= this.#corners[(i % 3) + 3])) return false;
    }
    return true;
  }

  bounds(): Bounds {
    return boundsOf(this.#corners[0] <= this.#corners[3] ? this.#corners : new Float64Array());
  }
}

function rowTimes(m: Affine, row: number, points: ArrayLike<number>, at: number): number {
  return m[row] * points[at] + m[4 + row] * points[at + 1] + m[8 + row] * points[at + 2] + m[12 + row];
}

function cornersOf({ min, max }: Bounds): number[] {
  const corners: number[] = [];
  for (let i = 0; i < 8; i++) corners.push((i & 1 ? max : min)[0], (i & 2 ? max : min)[1], (i & 4 ? max : min)[2]);
  return corners;
}

/** Points whose box is about the shape's. */
function outlineOf(shape: PartShape): Iterable<ArrayLike<number>> {
  if ('curve' in shape) return [dataOf(shape.curve).points];
  if ('triangles' in shape) return [shape.triangles.positions];
  return 'surface' in shape ? [outlineOfSurface(shape.surface)] : outlineOfSolid(shape.topology);
}

/** From the face as it is trimmed, since the surface under it may be far larger. */
function outlineOfSurface(surface: NurbsSurface): ArrayLike<number> {
  const { points, trims } = surfaceData(surface);
  if (trims.length === 0) return points;
  const box = boundsAround(trims.flat().map((trim) => trim.points));
  const [us, vs] = [surface.domainU, surface.domainV].map(([start, end], axis) => {
    const [from, to] = [box.min[axis], box.max[axis]].map((t) => Math.max(start, Math.min(t, end)));
    return [0, 0.25, 0.5, 0.75, 1].map((share) => Math.min(from + share * (to - from), end));
  });
  return us.flatMap((u) => vs.flatMap((v) => surface.point(u, v)));
}

/** Empty if it has no end. */
function gridOn(surface: SurfaceEvaluator): number[] {
  const { domain } = surface;
  if (!domain.every(Number.isFinite)) return [];
  const [us, vs] = [0, 2].map((at) => subdivided([domain[at], domain[at + 1]], 8));
  const values = new Float64Array(6);
  return us.flatMap((u) =>
    vs.flatMap((v) => {
      surface.write(u, v, values, 0);
      return [values[0], values[1], values[2]];
    }),
  );
}

function* outlineOfSolid({ vertices, edges, faces }: Topology): Generator<ArrayLike<number>> {
  const around = ({ origin, x, y, z }: Frame, radii: readonly number[]): number[] =>
    [x, y, z].flatMap((axis, i) => [-1, 1].flatMap((side) => origin.map((at, k) => at + side * radii[i] * axis[k])));
  yield vertices;
  for (const { curve, start, end } of edges) {
    if (start !== end || !curve) continue;
    if (curve.kind === 'ellipse') yield around(curve.frame, [curve.a, curve.b, 0]);
    if (curve.kind === 'spline') yield curve.data.points;
  }
  for (const { surface, loops } of faces) {
    if (loops.some((loop) => Array.isArray(loop))) continue;
    if (surface.kind === 'spline') yield surface.data.points;
    if (surface.kind === 'sphere') yield around(surface.frame, [surface.radius, surface.radius, surface.radius]);
    if (surface.kind === 'revolution' || surface.kind === 'offset') yield gridOn(surfaceEvaluator(surface));
    if (surface.kind !== 'torus') continue;
    yield around(surface.frame, [surface.major + surface.minor, surface.major + surface.minor, surface.minor]);
  }
}
