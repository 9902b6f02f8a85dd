// A file is often meshed before its JavaScript is compiled, and until then each operation on a float allocates.
// WebAssembly is fast from its first call, so the mesher's points of splines come from there.

import { compile, ifAllowed, instantiate, PAGE_BYTES } from '../../base/simd/instance.js';
import { BINARY } from './binary.js';

/** The exports of simd/spline.ts. Addresses count bytes, and `low` and `high` are the spans in use. */
interface Exports {
  forget(): void;
  curveAt(curve: number, degree: number, count: number, low: number, high: number, t: number): void;
  surfaceAt(net: number, lowU: number, highU: number, lowV: number, highV: number, u: number, v: number): void;
  normalAt(...site: [...Parameters<Exports['surfaceAt']>, aspect: number]): number;
  rowAt(...row: [...Parameters<Exports['surfaceAt']>, vs: number, count: number, out: number]): number;
}

export interface Kernel extends Exports {
  readonly memory: WebAssembly.Memory;
  /** Views, which are replaced when the memory grows. */
  floats: Float64Array;
  /** The point, Su, Sv and the unit normal of the last call. Of a curve, the point and its derivative. */
  result: Float64Array;
}

// As indices into the memory's float64s.
const RESULT = 128;
export const ROW_LENGTH = 256;
export const ROW_PARAMETERS = 512;
export const ROW: number = ROW_PARAMETERS + ROW_LENGTH;
const GUESTS = ROW + 6 * ROW_LENGTH;
const MOST_FLOATS = 2 ** 20;
/** The faces around an edge take turns, so there is room for this many of the largest. */
const NEIGHBOURS = 4;
const FLOATS_IN_PAGE = PAGE_BYTES / 8;
const FIRST_PAGES = 4;

let used = 0;
let era = 0;

const loadedKernel = ifAllowed((): Kernel => {
  const { exports, memory } = instantiate<Exports>(compile(BINARY), { initial: FIRST_PAGES });
  const { forget, curveAt, surfaceAt, normalAt, rowAt } = exports;
  return { forget, curveAt, surfaceAt, normalAt, rowAt, memory, ...viewsOf(memory) };
});

function viewsOf({ buffer }: WebAssembly.Memory): Pick<Kernel, 'floats' | 'result'> {
  return { floats: new Float64Array(buffer), result: new Float64Array(buffer, 8 * RESULT, 12) };
}

/** Numbers that are copied into the kernel's memory when needed. Once that is full, all have to come again. */
export class Guest {
  /** Null if the work is left to JavaScript. */
  readonly kernel: Kernel | null;
  readonly #lists: readonly ArrayLike<number>[];
  readonly #size: number;
  #era = -1;
  #address = 0;

  constructor(lists: readonly ArrayLike<number>[]) {
    let size = 0;
    for (let i = 0; i < lists.length; i++) size += lists[i].length;
    this.kernel = size <= MOST_FLOATS ? loadedKernel() : null;
    this.#lists = lists;
    this.#size = size;
  }

  /** It holds until another guest is asked for its own. */
  address(): number {
    if (this.#era === era) return this.#address;
    const kernel = this.kernel as Kernel;
    const missing = GUESTS + NEIGHBOURS * this.#size - kernel.floats.length;
    if (missing > 0) {
      kernel.memory.grow(Math.ceil(missing / FLOATS_IN_PAGE));
      Object.assign(kernel, viewsOf(kernel.memory));
    }
    if (GUESTS + used + this.#size > kernel.floats.length) {
      used = 0;
      era++;
      kernel.forget();
    }
    this.#era = era;
    this.#address = 8 * (GUESTS + used);
    for (let i = 0; i < this.#lists.length; i++) {
      kernel.floats.set(this.#lists[i], GUESTS + used);
      used += this.#lists[i].length;
    }
    return this.#address;
  }
}
