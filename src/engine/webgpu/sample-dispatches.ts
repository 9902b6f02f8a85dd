import { forEachRun } from '../../tessellate/runs.js';
import type { SampleLayout } from '../../tessellate/sample-layout.js';
import type { Bank } from './banks.js';
import type { BufferSet } from './buffers.js';
import { type Dispatch, type Gpu, hornerSpec, prepareDispatch } from './kernels.js';
import type { ResidentCurves } from './resident-curves.js';
import type { Window } from './store.js';

/** One dispatch for each bank with vertices in the window. The window's first vertex is `from` in the layout. */
export function sampleDispatches(
  gpu: Gpu,
  curves: ResidentCurves,
  buffers: BufferSet,
  window: Window,
  layout: SampleLayout,
  from: number,
): Dispatch[] {
  const tables = new Map<Bank, RunTable>();
  forEachRun(curves.packed, layout, from, from + window.count, ({ degree }, piece, vertex, count, start, step) => {
    const { banks, piecesPerBank } = curves.pools[degree];
    const bank = banks[Math.floor(piece / piecesPerBank)];
    let table = tables.get(bank);
    if (!table) {
      table = new RunTable(Math.min(bank.count, window.count));
      tables.set(bank, table);
    }
    table.add(vertex, piece % piecesPerBank, count, start, step);
  });

  return Array.from(tables, ([bank, table], index) => {
    const name = `${window.first} ${index}`;
    return prepareDispatch(gpu, hornerSpec('sample', bank.degree, window.outputs.length - 1), table.slotCount, [
      buffers.uniform(`job ${name}`, table.slotCount, table.runCount),
      { buffer: buffers.upload(`runs ${name}`, table.close()) },
      bank.bindings.coefficients,
      ...window.outputs,
    ]);
  });
}

const RUN_WORDS = 5;

/** The `runs` of shaders/sample.wgsl. */
class RunTable {
  runCount = 0;
  slotCount = 0;
  readonly #words: Uint32Array;
  readonly #floats: Float32Array;

  constructor(maxRuns: number) {
    this.#words = new Uint32Array(RUN_WORDS * (maxRuns + 1));
    this.#floats = new Float32Array(this.#words.buffer);
  }

  add(vertex: number, piece: number, count: number, start: number, step: number): void {
    const at = RUN_WORDS * this.runCount++;
    this.#words[at] = this.slotCount;
    this.#words[at + 1] = vertex;
    this.#words[at + 2] = piece;
    this.#floats[at + 3] = start;
    this.#floats[at + 4] = step;
    this.slotCount += count;
  }

  close(): Uint32Array {
    this.#words[RUN_WORDS * this.runCount] = this.slotCount;
    return this.#words.subarray(0, RUN_WORDS * (this.runCount + 1));
  }
}
