import type { Work } from '../../base/pace.js';
import { partAtMiddle } from '../../base/search.js';

const LEAF = 8;

/** A k-d tree over some of a list of packed points. Each range is split by the member at its middle. */
export class PointTree {
  readonly #points: readonly number[];
  readonly #members: number[];
  readonly #axes: number[];
  readonly #box = [0.5, 0.5, 0.5, 0.5, 0.5, 0.5];

  constructor(points: readonly number[], members: number[]) {
    this.#points = points;
    this.#members = members;
    this.#axes = members.slice();
  }

  *build(): Work {
    const ranges = [0, this.#members.length];
    while (ranges.length > 0) {
      const to = ranges.pop() as number;
      const from = ranges.pop() as number;
      if (to - from <= LEAF) continue;
      const middle = (from + to) >> 1;
      this.#axes[middle] = this.#widestAxis(from, to);
      partAtMiddle(this.#members, from, to, this.#points, 3, this.#axes[middle]);
      ranges.push(from, middle, middle + 1, to);
      if (to - from > 64) yield;
    }
  }

  /** The members in the box around other packed points, with a margin. */
  near(others: readonly number[], margin: number): number[] {
    const box = this.#box;
    for (let axis = 0; axis < 3; axis++) {
      let low = others[axis];
      let high = low;
      for (let at = axis + 3; at < others.length; at += 3) {
        const value = others[at];
        if (value < low) low = value;
        else if (value > high) high = value;
      }
      box[axis] = low - margin;
      box[axis + 3] = high + margin;
    }
    const found: number[] = [];
    this.#collect(0, this.#members.length, found);
    return found;
  }

  #widestAxis(from: number, to: number): number {
    const points = this.#points;
    const members = this.#members;
    let widest = 0;
    for (let axis = 0, most = 0; axis < 3; axis++) {
      let spread = 0;
      for (let i = from; i < to; i++)
        spread += Math.abs(points[3 * members[i] + axis] - points[3 * members[from] + axis]);
      if (spread > most) widest = axis;
      most = Math.max(most, spread);
    }
    return widest;
  }

  #collect(from: number, to: number, found: number[]): void {
    if (to - from <= LEAF) {
      for (let i = from; i < to; i++) this.#try(this.#members[i], found);
      return;
    }
    const middle = (from + to) >> 1;
    const axis = this.#axes[middle];
    const split = this.#points[3 * this.#members[middle] + axis];
    this.#try(this.#members[middle], found);
    if (this.#box[axis] <= split) this.#collect(from, middle, found);
    if (this.#box[axis + 3] >= split) this.#collect(middle + 1, to, found);
  }

  #try(member: number, found: number[]): void {
    for (let axis = 0; axis < 3; axis++) {
      const value = this.#points[3 * member + axis];
      if (value < this.#box[axis] || value > this.#box[axis + 3]) return;
    }
    found.push(member);
  }
}
