import type { Work } from '../../base/pace.js';
import { squaredGap } from '../../solid/curves.js';
import type { Store } from '../store.js';
import { PointTree } from './point-tree.js';
import type { Side } from './side.js';

/** In gaps: the width of the cubes by which near ends are found. Their borders keep off round numbers. */
const CUBE = 8;
const CUBE_SHIFT = 0.37;

/** The ends of all sides, as joints. Those within the gap of each other are one. */
export class Corners {
  /** For each side, the joints at its start and its end. */
  readonly joints: number[] = [];
  readonly #store: Store;
  readonly #gap: number;
  readonly #ends: number[] = [];
  #tree = new PointTree([], []);

  constructor(store: Store, gap: number) {
    this.#store = store;
    this.#gap = gap;
  }

  *join(sides: readonly Side[]): Work {
    const ends = this.#ends;
    const gap = this.#gap;
    const roots = new Int32Array(2 * sides.length);
    const rootOf = (end: number): number => {
      let root = end;
      while (roots[root] !== root) root = roots[root] = roots[roots[root]];
      return root;
    };
    // The ends in each cube are chained, and counted from 1.
    const mask = 2 ** (32 - Math.clz32(roots.length)) - 1;
    const heads = new Int32Array(mask + 1);
    const links = new Int32Array(roots.length);
    const cubeOf = (value: number): number => Math.floor(value / (CUBE * gap) + CUBE_SHIFT);
    const slotOf = (i: number, j: number, k: number): number =>
      (Math.imul(Math.imul(Math.imul(i, 0x9e3779b1) + j, 0x85ebca6b) + k, 0xc2b2ae35) >>> 4) & mask;
    const meet = (end: number, x: number, y: number, z: number): void => {
      let isNew = true;
      for (let i = cubeOf(x - gap), lastI = cubeOf(x + gap); i <= lastI; i++) {
        for (let j = cubeOf(y - gap), lastJ = cubeOf(y + gap); j <= lastJ; j++) {
          for (let k = cubeOf(z - gap), lastK = cubeOf(z + gap); k <= lastK; k++) {
            for (let other = heads[slotOf(i, j, k)] - 1; other >= 0; other = links[other] - 1) {
              const squared = squaredGap(ends, 3 * other, x, y, z);
              if (squared <= gap * gap) roots[rootOf(end)] = rootOf(other);
              if (squared === 0) isNew = false;
            }
          }
        }
      }
      if (!isNew) return;
      const slot = slotOf(cubeOf(x), cubeOf(y), cubeOf(z));
      links[end] = heads[slot];
      heads[slot] = end + 1;
    };
    for (let end = 0; end < roots.length; end++) {
      const { points } = sides[end >> 1];
      const at = end % 2 === 0 ? 0 : points.length - 3;
      ends.push(points[at], points[at + 1], points[at + 2]);
      roots[end] = end;
      meet(end, points[at], points[at + 1], points[at + 2]);
      if (end % 256 === 255) yield;
    }
    const distinct: number[] = [];
    for (let end = 0; end < roots.length; end++) {
      this.joints.push(roots[end] === end ? this.#addJoint(end) : -1);
      if (roots[end] === end) distinct.push(end);
    }
    yield;
    for (let end = 0; end < roots.length; end++) this.joints[end] = this.joints[rootOf(end)];
    this.#tree = new PointTree(ends, distinct);
    yield* this.#tree.build();
  }

  /** The joints that lie on a side between its ends, by rising share. */
  on(side: Side, start: number, end: number): { joint: number; share: number }[] {
    const { points } = side;
    const ends = this.#ends;
    const gap = this.#gap;
    const cuts: { joint: number; share: number }[] = [];
    const near = this.#tree.near(points, gap + side.cell.goal.tolerance);
    for (let i = 0; i < near.length; i++) {
      const corner = near[i];
      const joint = this.joints[corner];
      if (joint === start || joint === end) continue;
      const x = ends[3 * corner];
      const y = ends[3 * corner + 1];
      const z = ends[3 * corner + 2];
      if (Math.min(squaredGap(points, 0, x, y, z), squaredGap(points, points.length - 3, x, y, z)) <= gap * gap)
        continue;
      const share = side.project(x, y, z, 0, 1, gap, 0);
      if (side.miss <= gap && share > 1e-12 && share < 1 - 1e-12) cuts.push({ joint, share });
    }
    if (cuts.length < 2) return cuts;
    return cuts
      .sort((a, b) => a.share - b.share)
      .filter(({ share }, i) => i === 0 || share > cuts[i - 1].share + 1e-12);
  }

  #addJoint(end: number): number {
    const ends = this.#ends;
    return this.#store.addJoint(ends[3 * end], ends[3 * end + 1], ends[3 * end + 2]);
  }
}
