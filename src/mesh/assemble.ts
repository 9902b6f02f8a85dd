import type { Work } from '../base/pace.js';
import type { Cell, Step } from './face/cell.js';
import type { Job } from './job.js';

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

  const cellEnds: number[] = [];
  const rim = new Rim(store.jointCount);
  for (const cell of cells) {
    for (let from = cell.firstCorner; from < cell.endCorner; from += CORNERS_BETWEEN_PAUSES) {
      if (from > cell.firstCorner) yield;
      add(cell, from);
    }
    rim.add(job, cell, cellEnds[cellEnds.length - 1] ?? 0, count);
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
  const [openEdges, openFaces] = rim.open(nodes, jointOf, firstOn);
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

/** The edges at which cells end, by their joints, and how many cells have each. */
class Rim {
  /** For each joint, the last entry that has it as its lower end, plus one. */
  readonly #heads: Int32Array;
  readonly #entries: { start: number; end: number; uses: number; owner: Owner; before: number }[] = [];

  constructor(jointCount: number) {
    this.#heads = new Int32Array(jointCount);
  }

  add(job: Job, cell: Cell, from: number, to: number): void {
    const owner = { face: cell.face, from, to };
    const { rim = [] } = cell;
    for (let at = 0; at < rim.length; at += 2) this.#note(rim[at], rim[at + 1], owner);
    if (cell.isLoose) return;
    for (const wall of cell.walls) {
      let isShared = false;
      for (let other = wall.step.wall; other; other = other.sibling)
        isShared ||= other !== wall && other.runs !== 0 && job.isLive(other.cell);
      if (!isShared) this.#note(wall.step.start, wall.step.end, owner);
    }
  }

  open(nodes: Int32Array, jointOf: Int32Array, firstOn: Int32Array): [vertices: number[], faces: number[]] {
    const [vertices, faces]: number[][] = [[], []];
    // The end of a dropped triangle may be in no triangle of its own cell.
    const vertexOn = firstOn.slice();
    let current: Owner | undefined;
    for (const { start, end, uses, owner } of this.#entries) {
      if (uses !== 1) continue;
      for (let vertex = owner.from; owner !== current && vertex < owner.to; vertex++)
        if (jointOf[nodes[vertex]] >= 0) vertexOn[jointOf[nodes[vertex]]] = vertex;
      current = owner;
      if (vertexOn[start] < 0 || vertexOn[end] < 0) continue;
      vertices.push(vertexOn[start], vertexOn[end]);
      faces.push(owner.face);
    }
    return [vertices, faces];
  }

  #note(start: number, end: number, owner: Owner): void {
    if (start === end) return;
    const low = Math.min(start, end);
    for (let at = this.#heads[low]; at > 0; at = this.#entries[at - 1].before) {
      const entry = this.#entries[at - 1];
      if (entry.start + entry.end !== start + end) continue;
      entry.uses++;
      return;
    }
    this.#heads[low] = this.#entries.push({ start, end, uses: 1, owner, before: this.#heads[low] });
  }
}

/** A cell's face, and its range of vertices. */
interface Owner {
  readonly face: number;
  readonly from: number;
  readonly to: number;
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
