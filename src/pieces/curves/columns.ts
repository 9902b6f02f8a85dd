import { checkLimit } from '../../base/checks.js';
import { MAX_PIECES } from '../../base/limits.js';

/** A table whose columns are flat arrays, each with a fixed number of entries a row. */
export abstract class Columns<Name extends string> {
  count = 0;
  readonly degree: number;
  readonly #strides: [Name, number][];
  #capacity = 0;

  constructor(degree: number, strides: Record<Name, number>) {
    this.degree = degree;
    this.#strides = Object.entries(strides) as [Name, number][];
  }

  /** Makes room for this many more rows. A column that is left out has to `grow` before it is used. */
  reserve(more: number, leftOut?: Name): void {
    const needed = this.count + more;
    if (needed <= this.#capacity) return;
    checkLimit(`pieces of degree ${this.degree}`, needed, MAX_PIECES, 'use several batches');
    // A table that has grown once is likely to grow again.
    this.#capacity = Math.min(MAX_PIECES, Math.max(needed, Math.ceil(1.5 * this.#capacity)));
    for (const [name] of this.#strides) if (name !== leftOut) this.grow(name);
  }

  /** Gives a column the room that was reserved. */
  grow(name: Name): void {
    const [, stride] = this.#strides.find(([own]) => own === name) as [Name, number];
    const old = this.#column(name);
    if (old.length === stride * this.#capacity) return;
    const grown = new (old instanceof Uint32Array ? Uint32Array : Float64Array)(stride * this.#capacity);
    grown.set(old.subarray(0, stride * this.count));
    Object.assign(this, { [name]: grown });
  }

  move(from: number, count: number, to: number): void {
    for (const [name, stride] of this.#strides)
      this.#column(name).copyWithin(stride * to, stride * from, stride * (from + count));
  }

  #column(name: Name): Float64Array | Uint32Array {
    return (this as unknown as Record<Name, Float64Array | Uint32Array>)[name];
  }
}
