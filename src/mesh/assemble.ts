import type { Work } from '../base/pace.js';
import type { Cell, Step } from './face/cell.js';
import { type Job, MANY_FACES } from './job.js';
import { Rim } from './rim.js';

const CORNERS_BETWEEN_PAUSES = 65_536;

/** The triangles of all cells, in the order of their faces. */
export interface Assembly {
  /** The live cells, and for each the end of its vertices. */
  readonly cells: readonly Cell[];
  readonly cellEnds: readonly number[];
  /** For each vertex, its node. */
  readonly nodes: Int32Array;
  /** For each joint, the first vertex on it, or −1. */
  readonly firstOn: Int32Array;
  readonly indices: Uint32Array;
  readonly offsets: Uint32Array;
  readonly triangleOffsets: Uint32Array;
  /** Two vertices for each edge with a triangle on one side only, and its face. */
  readonly openEdges: number[];
  readonly openFaces: number[];
  readonly failures: { face: number; cause: string }[];
}

export function* assemble(job: Job): Work<Assembly> {
  const { store, faceCount } = job;
  const cells = job.cells.filter((cell) => job.isLive(cell)).sort((a, b) => a.face - b.face);
  const indices = new Uint32Array(cells.reduce((sum, cell) => sum + cell.endCorner - cell.firstCorner, 0));
  const offsets = new Uint32Array(faceCount + 1);
  const triangleOffsets = new Uint32Array(faceCount + 1);
  const nodes = new Int32Array(store.nodeCount);
  const firstOn = new Int32Array(store.jointCount).fill(-1);
  const { labels, jointOf, corners } = store;
  labels.fill(-1, 0, store.nodeCount);
  let count = 0;
  let filled = 0;
  const add = ({ firstCorner, endCorner, sameSense }: Cell, from: number): void => {
    for (let at = from; at < endCorner && at < from + CORNERS_BETWEEN_PAUSES; at++) {
      const node = corners[sameSense ? at : firstCorner + endCorner - 1 - at];
      if (labels[node] < 0) {
        if (jointOf[node] >= 0 && firstOn[jointOf[node]] < 0) firstOn[jointOf[node]] = count;
        nodes[count] = node;
        labels[node] = count++;
      }
      indices[filled++] = labels[node];
    }
  };

  if (faceCount > MANY_FACES) yield;
  const cellEnds: number[] = [];
  const rim = new Rim(job);
  for (const cell of cells) {
    for (let from = cell.firstCorner; from < cell.endCorner; from += CORNERS_BETWEEN_PAUSES) {
      if (from > cell.firstCorner) yield;
      add(cell, from);
    }
    rim.add(cell, count);
    cellEnds.push(count);
    offsets[cell.face + 1] = count;
    triangleOffsets[cell.face + 1] = filled / 3;
    if (cellEnds.length % 64 === 0 || cell.endCorner - cell.firstCorner > 3000) yield;
  }
  const failures: Assembly['failures'] = [];
  for (let face = 0; face < faceCount; face++) {
    offsets[face + 1] = Math.max(offsets[face + 1], offsets[face]);
    triangleOffsets[face + 1] = Math.max(triangleOffsets[face + 1], triangleOffsets[face]);
    if (triangleOffsets[face + 1] === triangleOffsets[face])
      failures.push({
        face,
        cause: job.causes.get(face) ?? 'it has no area, or is narrower than the sewing tolerance',
      });
  }
  yield;
  const [openEdges, openFaces] = yield* rim.open(nodes, firstOn);
  return {
    cells,
    cellEnds,
    nodes: nodes.subarray(0, count),
    firstOn,
    indices,
    offsets,
    triangleOffsets,
    openEdges,
    openFaces,
    failures,
  };
}

/** Edges, each given by its first step, as polylines of vertices. What no triangle touches is left out. */
export function* polylinesOf(
  edges: readonly (Step | null | undefined)[],
  firstOn: Int32Array,
): Work<{ edgeIndices: Uint32Array; edgeOffsets: Uint32Array }> {
  const indices: number[] = [];
  const offsets = [0];
  for (let edge = 0; edge < edges.length; edge++) {
    if (edge % 1024 === 1023) yield;
    let isDrawing = false;
    for (let step = edges[edge]; step; step = step.next) {
      if (firstOn[step.start] < 0 || firstOn[step.end] < 0) {
        isDrawing = false;
        continue;
      }
      if (!isDrawing) offsets.push(indices.push(firstOn[step.start]));
      isDrawing = true;
      offsets[offsets.length - 1] = indices.push(firstOn[step.end]);
    }
  }
  return { edgeIndices: new Uint32Array(indices), edgeOffsets: new Uint32Array(offsets) };
}
