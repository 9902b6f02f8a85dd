import { checkLimit } from '../../base/checks.js';
import { type Bounds, centreOf, sizeOf } from '../../geometry/bounds.js';
import type { Vec3 } from '../../geometry/points.js';
import { bankOf, sizeInBank } from './bank.js';
import { Cell } from './cell.js';
import { LEAF_NUMBER, leafOf } from './leaf.js';
import type { Net, Rect } from './nets.js';
import type { TrimmedRegion } from './trimmed-region.js';

/** 1 GiB of float64. */
const MAX_NUMBERS = 2 ** 27;
/** An answer of the kernels: the place, its squared distance, two coordinates on its leaf, and that leaf's number. */
export const ANSWER = 8;

export interface LeafOwner {
  readonly member: number;
  readonly rect: Rect;
  /** If a trim may pass through the leaf. */
  readonly region?: TrimmedRegion;
}

/** The flat cells of a batch, around its centre and in units of its size, in banks that each fit one binding. */
export class Forest {
  readonly origin: Vec3;
  readonly size: number;
  readonly banks: Float64Array[] = [];
  /** By the leaves' numbers. */
  readonly owners: LeafOwner[] = [];
  /** The most terms that a leaf has. */
  terms = 1;
  isOfCurves = false;
  readonly #bankSize: number;
  #leaves: Float64Array[] = [];
  #filled = 0;
  #total = 0;

  constructor(bounds: Bounds, bankSize: number) {
    this.origin = centreOf(bounds);
    this.size = sizeOf(bounds) || 1;
    this.#bankSize = bankSize;
  }

  /** Takes over a net that is measured from the origin. */
  add(member: number, net: Net, region?: TrimmedRegion): void {
    for (let at = 0; at < net.values.length; at++) if ((at & 3) < 3) net.values[at] /= this.size;
    this.terms = Math.max(this.terms, net.countU * net.countV);
    this.isOfCurves = net.countV === 1;
    this.#plant(member, new Cell(net), region);
  }

  /** Ends the bank that is being filled. */
  close(): void {
    if (this.#leaves.length > 0) this.banks.push(bankOf(this.#leaves));
    this.#leaves = [];
    this.#filled = 0;
  }

  #plant(member: number, cell: Cell, trims?: TrimmedRegion): void {
    const { rect } = cell.net;
    const share = trims?.share(rect);
    if (share === 'none') return;
    const region = share === 'part' ? trims : undefined;
    const leaf = cell.axis < 0 ? leafOf(cell) : cell.axis;
    if (typeof leaf === 'number') {
      for (const half of cell.split(leaf)) this.#plant(member, half, region);
      return;
    }
    const size = sizeInBank(leaf);
    this.#total += size;
    checkLimit('numbers in the search tree', this.#total, MAX_NUMBERS, 'use several batches');
    if (this.#filled + size > this.#bankSize) this.close();
    leaf[LEAF_NUMBER] = this.owners.push({ member, rect, region }) - 1;
    this.#leaves.push(leaf);
    this.#filled += size;
  }
}
