import type { Work } from '../base/pace.js';
import type { Cell } from './face/cell.js';
import type { Chart } from './face/chart.js';
import { CellMesher } from './face/mesh-cell.js';
import { checkTriangles, FaceError, Store } from './store.js';

/** A pass over more than these is worth a pause. */
export const MANY_FACES = 1000;

export const FALLS_SHORT = 'its triangles do not all come within the tolerance, as on a surface that folds over itself';

/** The cells of one mesh, from wherever their walls came, and what went wrong with its faces. */
export class Job {
  readonly store: Store;
  readonly faceCount: number;
  readonly cells: Cell[] = [];
  readonly causes: Map<number, string> = new Map();
  /** What had to be assumed of faces that are kept. */
  readonly doubts: Map<number, string> = new Map();
  readonly #mesher: CellMesher;
  #expected = 0;

  constructor(faceCount: number) {
    this.faceCount = faceCount;
    this.store = new Store(faceCount);
    this.#mesher = new CellMesher(this.store);
  }

  /** Notes why a face is lost. Any other error is thrown on. */
  fail(face: number, error: unknown): void {
    if (!(error instanceof FaceError)) throw error;
    this.causes.set(face, error.message);
  }

  /** Refuses too fine a mesh before it is made. */
  expect(chart: Chart): void {
    this.#expected += 2 * Math.ceil(chart[0].length) * Math.ceil(chart[1].length);
    checkTriangles(this.#expected);
  }

  isLive(cell: Cell): boolean {
    return this.causes.size === 0 || !this.causes.has(cell.face);
  }

  *triangulate(): Work {
    const mesher = this.#mesher;
    // The cells that are likely to cut their neighbours' walls go first.
    const ranks: Cell[][] = [[], [], []];
    for (const cell of this.cells) {
      const { surface } = cell;
      ranks[cell.isFlat ? 2 : surface.tube === 0 ? 1 : 0].push(cell);
    }
    const cells = ranks[0].concat(ranks[1], ranks[2]);
    for (const cell of cells) {
      if (cell.rounds > 0 || cell.isLoose || !this.isLive(cell) || cell.isFlat) continue;
      mesher.fitWalls(cell);
      yield;
    }
    const retried = new Set<Cell>();
    const isDue = (cell: Cell): boolean => cell.dirty && this.isLive(cell);
    let done = 0;
    do {
      for (const rank of ranks) {
        // One round each, so that the next takes in a cell's own cuts and its neighbours' at once.
        for (let due = rank.filter(isDue); due.length > 0; due = rank.filter(isDue)) {
          for (const cell of due) {
            if (!isDue(cell)) continue;
            if (cell.rounds === 0) done++;
            if (mesher.tryShortcut(cell)) {
              if (done % 64 === 0) yield;
              continue;
            }
            try {
              yield* mesher.round(cell);
            } catch (error) {
              const isFirst = error instanceof FaceError && !retried.has(cell);
              if (!(isFirst && mesher.makeFiner(cell))) this.fail(cell.face, error);
              retried.add(cell);
            }
            yield Math.min(1, done / cells.length);
          }
        }
      }
    } while (cells.some(isDue));
    for (const cell of cells) {
      if ((cell.fallsShort || cell.isTangled) && this.isLive(cell))
        this.doubts.set(
          cell.face,
          cell.isTangled ? 'its edges cross each other, so its triangles overlap' : FALLS_SHORT,
        );
    }
  }
}
