import { asStage, type Work } from '../../base/pace.js';
import type { Rect, SurfaceEvaluator } from '../../solid/surfaces.js';
import type { Topology } from '../../solid/topology.js';
import { assemble } from '../assemble.js';
import type { Cell } from '../face/cell.js';
import { openPart } from '../mesh-part.js';
import type { PartMeshSettings } from '../part-mesh.js';
import { NODE, POINT } from '../store.js';
import { cutEdges } from './cut-edges.js';
import { triangulateWithoutFolds } from './cut-walls.js';
import { cutWallsAt, type KnotLine, knotLinesOf } from './knot-lines.js';
import { findSides, type Sides } from './sides.js';
import { gridBySpans } from './span-grid.js';
import { PIECE_SIZE } from './wall-path.js';

/** Of a part's size: the tolerance of a mesh that is the start for finer ones. */
export const COARSE: number = 1 / 200;
/** Of a part's size: how closely polynomials follow what has no other form on the GPU. float32 can tell no more. */
export const FIT_TOLERANCE = 4e-8;
/** Of a part's size: a wall this short is left to fold. */
const SHORTEST_CUT = 1e-5;

/** A face, or a smooth part of one. */
export interface CoarseCell {
  readonly face: number;
  readonly surface: SurfaceEvaluator;
  readonly sameSense: boolean;
  /** Around its triangles, and the bows of their sides. */
  readonly box: Rect;
  /** Where its vertices end. */
  readonly end: number;
}

/** A closed mesh in (u, v), whose sides know their curves. The GPU divides its triangles as a view needs. */
export interface CoarseMesh extends Sides {
  readonly cells: readonly CoarseCell[];
  readonly uvs: Float64Array;
  readonly positions: Float64Array;
  /** For each vertex, whether it is at a pole. */
  readonly poles: Uint8Array;
  /** Anticlockwise as seen against the faces' normals. */
  readonly indices: Uint32Array;
  /** Each face's range of vertices and of triangles. */
  readonly offsets: Uint32Array;
  readonly triangleOffsets: Uint32Array;
  readonly failures: readonly { readonly face: number; readonly cause: string }[];
}

export interface CoarseSettings extends PartMeshSettings {
  /** The part's. */
  readonly size: number;
  /** Whether its control points may. */
  readonly mayMove?: boolean;
}

export function* planCoarseMesh(topology: Topology, settings: CoarseSettings): Work<CoarseMesh> {
  const { size, tolerance, mayMove } = settings;
  const { job } = yield* openPart(topology, settings);
  for (const cell of job.cells) cell.leeway = FIT_TOLERANCE * size;
  if (mayMove) gridBySpans(job);
  const ripples = yield* cutEdges(job, tolerance, mayMove ? 0 : size);
  const lines = new Map<Cell, KnotLine[]>();
  for (const cell of job.cells) {
    if (!job.isLive(cell)) continue;
    const own = knotLinesOf(cell, topology.faces[cell.face].surface);
    lines.set(cell, own);
    for (const line of own) cutWallsAt(cell, line);
    yield;
  }
  yield* asStage(triangulateWithoutFolds(job, lines, SHORTEST_CUT * size), 0.3, 0.7);
  const assembly = yield* assemble(job);
  const { store } = job;
  const { nodes, cellEnds, indices, offsets, triangleOffsets, failures } = assembly;
  const found = yield* asStage(findSides(store, assembly, ripples, FIT_TOLERANCE * size), 0.7, 1);

  const uvs = new Float64Array(2 * nodes.length);
  const positions = new Float64Array(3 * nodes.length);
  for (const [vertex, node] of nodes.entries()) {
    for (let axis = 0; axis < 2; axis++) uvs[2 * vertex + axis] = store.parameter(node, axis);
    const owner = nodes[found.owners[vertex]];
    for (let k = 0; k < 3; k++) positions[3 * vertex + k] = store.nodes[NODE * owner + POINT + k];
  }
  const boxes = boxesOf(found, cellEnds.length);
  const cells = assembly.cells.map(({ face, surface, sameSense, rect }, index): CoarseCell => {
    const [left, right, bottom, top] = boxes[index].map((t, i) => Math.max(rect[i & 2], Math.min(t, rect[i | 1])));
    return { face, surface, sameSense, box: [left, right, bottom, top], end: cellEnds[index] };
  });
  const poles = Uint8Array.from(nodes, (node) => store.free[node]);
  return { ...found, cells, uvs, positions, poles, indices, offsets, triangleOffsets, failures };
}

function boxesOf({ sides, pieces }: Sides, cellCount: number): number[][] {
  const boxes = Array.from({ length: cellCount }, () => [Infinity, -Infinity, Infinity, -Infinity]);
  for (const { cell, ends, firstPiece, pieceCount } of sides) {
    const box = boxes[cell];
    for (let axis = 0; axis < 2; axis++) {
      let bow = 0;
      for (let piece = firstPiece; piece < firstPiece + pieceCount; piece++) {
        let sum = 0;
        for (let at = 2 + axis; at < PIECE_SIZE; at += 2) sum += Math.abs(pieces[PIECE_SIZE * piece + at]);
        bow = Math.max(bow, sum);
      }
      box[2 * axis] = Math.min(box[2 * axis], ends[axis] - bow, ends[2 + axis] - bow);
      box[2 * axis + 1] = Math.max(box[2 * axis + 1], ends[axis] + bow, ends[2 + axis] + bow);
    }
  }
  return boxes;
}
