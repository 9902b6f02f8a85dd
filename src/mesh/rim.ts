import type { Work } from '../base/pace.js';
import type { Cell } from './face/cell.js';
import type { Job } from './job.js';
import { grown } from './store.js';

/** An entry: two joints, how many cells have that edge, the first of them, and the entry before it in its list. */
const [START, END, USES, OWNER, BEFORE, ENTRY] = [0, 1, 2, 3, 4, 5];
const ENTRIES_BETWEEN_PAUSES = 4096;

/** The edges at which cells end, by their joints, and how many cells have each. */
export class Rim {
  readonly #job: Job;
  /** For each joint, the last entry that has it as its lower end, or −1. */
  readonly #heads: Int32Array;
  #entries = new Int32Array(16 * ENTRY);
  #filled = 0;
  /** For each cell so far, its face and the end of its vertices. */
  readonly #faces: number[] = [];
  readonly #ends: number[] = [];

  constructor(job: Job) {
    this.#job = job;
    this.#heads = new Int32Array(job.store.jointCount).fill(-1);
  }

  /** Its vertices follow those of the cell before. */
  add(cell: Cell, vertexEnd: number): void {
    this.#faces.push(cell.face);
    this.#ends.push(vertexEnd);
    const { rim = [] } = cell;
    for (let at = 0; at < rim.length; at += 2) this.#note(rim[at], rim[at + 1]);
    if (cell.isLoose) return;
    for (const wall of cell.walls) {
      let isShared = false;
      for (let other = wall.step.wall; other; other = other.sibling)
        isShared ||= other !== wall && other.runs !== 0 && this.#job.isLive(other.cell);
      if (!isShared) this.#note(wall.step.start, wall.step.end);
    }
  }

  /** Two vertices and a face for each edge that only one cell has. */
  *open(nodes: Int32Array, firstOn: Int32Array): Work<[vertices: number[], faces: number[]]> {
    const { jointOf } = this.#job.store;
    const entries = this.#entries;
    const [vertices, faces]: number[][] = [[], []];
    // The end of a dropped triangle may be in no triangle of its own cell.
    const vertexOn = firstOn.slice();
    let owner = -1;
    for (let at = 0; at < this.#filled; at += ENTRY) {
      if (at > 0 && at % (ENTRY * ENTRIES_BETWEEN_PAUSES) === 0) yield;
      if (entries[at + USES] !== 1) continue;
      if (entries[at + OWNER] !== owner) {
        owner = entries[at + OWNER];
        for (let vertex = owner > 0 ? this.#ends[owner - 1] : 0; vertex < this.#ends[owner]; vertex++)
          if (jointOf[nodes[vertex]] >= 0) vertexOn[jointOf[nodes[vertex]]] = vertex;
      }
      const start = vertexOn[entries[at + START]];
      const end = vertexOn[entries[at + END]];
      if (start < 0 || end < 0) continue;
      vertices.push(start, end);
      faces.push(this.#faces[owner]);
    }
    return [vertices, faces];
  }

  #note(start: number, end: number): void {
    if (start === end) return;
    if (this.#filled === this.#entries.length) this.#entries = grown(this.#entries, 2 * this.#filled);
    const entries = this.#entries;
    const low = Math.min(start, end);
    for (let at = this.#heads[low]; at >= 0; at = entries[at + BEFORE]) {
      if (entries[at + START] + entries[at + END] !== start + end) continue;
      entries[at + USES]++;
      return;
    }
    const at = this.#filled;
    entries[at + START] = start;
    entries[at + END] = end;
    entries[at + USES] = 1;
    entries[at + OWNER] = this.#faces.length - 1;
    entries[at + BEFORE] = this.#heads[low];
    this.#heads[low] = at;
    this.#filled += ENTRY;
  }
}
