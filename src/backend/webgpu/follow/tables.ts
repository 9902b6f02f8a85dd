import type { Work } from '../../../base/pace.js';
import type { Vec3 } from '../../../geometry/points.js';
import { type CoarseCell, type CoarseMesh, FIT_TOLERANCE } from '../../../mesh/coarse/coarse-mesh.js';
import { fitPatches } from '../../../mesh/coarse/fit-patches.js';
import { PIECE_SIZE } from '../../../mesh/coarse/wall-path.js';
import type { PartTriangles } from '../../../mesh/part-mesh.js';
import { PackedSurfaces } from '../../../pieces/patches/packed-surfaces.js';
import type { PatchPool } from '../../../pieces/patches/patch-pool.js';
import type { Face } from '../../../solid/topology.js';
import {
  addAnalyticCell,
  addFittedCell,
  addPatches,
  addSplineCell,
  type CellRecord,
  isAnalytic,
  wavesAmong,
} from './cell-records.js';
import { type Kinds, MEASURING_TURNS, PATCHES, PLANE, READY, turnsOfPlace } from './follow-shaders.js';
import { Words } from './words.js';

/** Faces that are placed together. Their numbers on the GPU are relative to the origin. */
export type Body = { readonly origin: Readonly<Vec3> } & (
  | {
      readonly mesh: CoarseMesh;
      readonly faces: readonly Face[];
      readonly size: number;
      /** Surface i is that of face i. Left out, the splines among the faces are packed here. */
      readonly packed?: PackedSurfaces;
    }
  | { readonly mesh: PartTriangles }
);

/** Where a body is in the tables, and how many levels each of its placements needs. */
export interface BodyRange {
  readonly firstTriangle: number;
  readonly firstCorner: number;
  readonly edgeCount: number;
}

/** All that the passes of shaders/follow read of some bodies. */
export class Tables {
  readonly triangleCount: number = 0;
  readonly cornerCount: number = 0;
  readonly words: Words;
  readonly patches: Words = new Words(0);
  readonly ranges: Map<Body, BodyRange> = new Map();
  /** Where the patches of each pool begin. */
  readonly pools: Map<PatchPool, number> = new Map();
  /** The positions and normals of vertices that need no surface, by their first index. */
  readonly ready: Map<number, Float32Array> = new Map();
  readonly kinds: Kinds = { turns: turnsOfPlace(1, 1), analytic: false, splines: false };

  /** They are empty until `fill` is done. */
  constructor(bodies: readonly Body[]) {
    for (const body of bodies) {
      const { mesh } = body;
      const edgeCount = 'sides' in mesh ? mesh.sides.length : 1;
      this.ranges.set(body, { firstTriangle: this.triangleCount, firstCorner: this.cornerCount, edgeCount });
      this.triangleCount += mesh.indices.length / 3;
      this.cornerCount += mesh.positions.length / 3;
    }
    this.words = new Words(3 * this.triangleCount + this.cornerCount);
  }

  *fill(): Work {
    const records = new Map<Body, CellRecord[]>();
    for (const body of this.ranges.keys()) if ('faces' in body) records.set(body, yield* this.#addCells(body));
    for (const [body, range] of this.ranges) {
      if ('faces' in body) yield* this.#addMesh(body.mesh, records.get(body) as CellRecord[], range);
      else this.#addReady(body.mesh, body.origin, range);
      yield range.firstTriangle / this.triangleCount;
    }
  }

  *#addCells({ mesh, faces, origin, size, packed: given }: Extract<Body, { faces: unknown }>): Work<CellRecord[]> {
    const { words, patches, pools, kinds } = this;
    const splines = [...new Set(faces.flatMap(({ surface }) => (surface.kind === 'spline' ? [surface.data] : [])))];
    const places = new Map(splines.map((data, index) => [data, index]));
    const packed = given ?? (splines.length > 0 ? new PackedSurfaces(splines, false, 'marsden') : undefined);
    for (const [pool, first] of packed ? addPatches(patches, packed, origin) : []) pools.set(pool, first);
    const recordOf = (cell: CoarseCell): CellRecord => {
      const { surface } = faces[cell.face];
      if (isAnalytic(cell)) return addAnalyticCell(words, cell, origin);
      if (surface.kind !== 'spline' || !packed)
        return addFittedCell(words, patches, cell, fitPatches(cell, surface, FIT_TOLERANCE * size), origin);
      const index = given ? cell.face : (places.get(surface.data) as number);
      return addSplineCell(words, cell, packed, index, pools.get(packed.poolOf(index)) as number);
    };
    const records: CellRecord[] = [];
    for (const cell of mesh.cells) {
      const record = recordOf(cell);
      records.push(record);
      kinds[record.kind === PATCHES ? 'splines' : 'analytic'] = true;
      kinds.turns = Math.max(kinds.turns, turnsOfPlace(record.degrees[0], record.degrees[1]));
      yield;
    }
    return records;
  }

  *#addMesh(mesh: CoarseMesh, records: readonly CellRecord[], { firstTriangle, firstCorner }: BodyRange): Work {
    const { words } = this;
    const { sides, sidesOfTriangles, indices, uvs, poles } = mesh;
    // An invocation measures three sides, or three places for each node of a lattice.
    const places = MEASURING_TURNS / this.kinds.turns;
    const [mostSideSteps, mostSteps] = [Math.floor(places / 3) - 1, Math.floor(Math.sqrt((2 * places) / 3) - 1.5)];

    const firstPiece = words.addFloats(mesh.pieces);
    const firstSide = words.reserve(2 * sides.length);
    const { integers, floats } = words;
    for (const [index, side] of sides.entries()) {
      const record = records[side.cell];
      const at = 4 * (firstSide + 2 * index);
      for (let k = 0; k < 4; k++) floats[at + k] = side.ends[k] - record.middle[k & 1];
      const steps = side.isBent ? Math.ceil(2 + 4 * side.pieceCount + 4 * wavesAmong(record, side.ends)) : 0;
      integers[at + 4] = firstSide + 2 * side.leader;
      integers[at + 5] = record.address;
      integers[at + 6] = firstPiece + (PIECE_SIZE / 4) * side.firstPiece;
      integers[at + 7] = 256 * side.pieceCount + Math.min(steps, mostSideSteps);
    }
    yield;

    for (let vertex = 0, cell = 0; vertex < poles.length; vertex++) {
      while (vertex >= mesh.cells[cell].end) cell++;
      const at = 4 * (3 * this.triangleCount + firstCorner + vertex);
      for (let axis = 0; axis < 2; axis++) floats[at + axis] = uvs[2 * vertex + axis] - records[cell].middle[axis];
      integers[at + 2] = records[cell].address;
      integers[at + 3] = firstCorner + mesh.owners[vertex];
    }

    const ends: number[] = [];
    for (let first = 0; first < indices.length; first += 3) {
      const at = 4 * (3 * firstTriangle + first);
      const pole = [2, 0, 1].find((k) => poles[indices[first + k]]);
      const record = records[sides[sidesOfTriangles[first] >> 1].cell];
      let [ripple, bows] = [0, 0];
      for (let k = 0; k < 3; k++) {
        const corner = first + (((pole ?? 2) + 1 + k) % 3);
        const side = sides[sidesOfTriangles[corner] >> 1];
        integers[at + k] = firstCorner + indices[corner];
        integers[at + 4 + k] = 2 * firstSide + 4 * (sidesOfTriangles[corner] >> 1) + (sidesOfTriangles[corner] & 1);
        ripple = Math.max(ripple, side.ripple);
        bows = Math.max(bows, side.pieceCount);
        integers[at + 8 + k] = side.leader;
        integers[at + 11] |= (Number(side.isDrawn) + 8 * Number(side.pieceCount > 0) + 64 * Number(side.isInner)) << k;
        for (let axis = 0; axis < 2; axis++) ends[2 * k + axis] = uvs[2 * indices[corner] + axis];
      }
      const steps =
        record.kind === PLANE
          ? 0
          : Math.min(Math.max(2 + Math.min(bows, 2), Math.ceil(1.5 * wavesAmong(record, ends))), mostSteps);
      integers[at + 3] = record.address;
      // The upper half of a float, rounded up.
      floats[at + 7] = 1.01 * ripple;
      integers[at + 7] = (integers[at + 7] & 0xffff0000) + 2 * steps + Number(pole !== undefined);
      if (first % 6144 === 0) yield;
    }
  }

  #addReady({ positions, normals, indices }: PartTriangles, origin: Readonly<Vec3>, range: BodyRange): void {
    const { words } = this;
    const cell = words.addIntegers(READY, 0, 0, 0);
    const side = words.addIntegers(0, 0, 0, 0, cell + 1, cell, 0, 0);
    const shapes = new Float32Array((8 * positions.length) / 3);
    for (let vertex = 0; vertex < positions.length / 3; vertex++) {
      words.integers.set([cell, READY], 4 * (3 * this.triangleCount + range.firstCorner + vertex) + 2);
      for (let axis = 0; axis < 3; axis++) {
        shapes[8 * vertex + axis] = positions[3 * vertex + axis] - origin[axis];
        shapes[8 * vertex + 4 + axis] = normals[3 * vertex + axis];
      }
    }
    this.ready.set(range.firstCorner, shapes);
    for (let corner = 0; corner < indices.length; corner++) {
      const at = 4 * (3 * range.firstTriangle + corner - (corner % 3));
      words.integers[at + (corner % 3)] = range.firstCorner + indices[corner];
      words.integers[at + 3] = cell;
      words.integers[at + 4 + (corner % 3)] = 2 * side;
    }
  }
}
