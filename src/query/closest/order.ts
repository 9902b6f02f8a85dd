import type { Forest } from './forest.js';

/** Points are ordered within stretches of so many, which stay in the cache. */
const STRETCH = 2 ** 16;
const CELLS = 128;
/** A key has 7 bits of each coordinate, and is sorted by half of them at a time. */
const DIGIT_BITS = 11;

/** Each bit of a cell's number, moved to three times its place. */
const SPREAD = Uint32Array.from({ length: CELLS }, (_, cell) => Number.parseInt(cell.toString(2), 8));

/**
 * The points' indices along a Z-order curve. Neighbours in it take nearly the same way through the tree, so a CPU
 * foresees their branches, and a GPU's invocations stay in step.
 */
export function orderInSpace({ origin, size }: Forest, targets: Float64Array): Uint32Array {
  const count = targets.length / 3;
  const order = new Uint32Array(count);
  const keys = new Uint32Array(Math.min(count, STRETCH));
  const halfway = new Uint32Array(keys.length);
  const starts = new Uint32Array(2 ** DIGIT_BITS + 1);
  for (let first = 0; first < count; first += STRETCH) {
    const stretch = order.subarray(first, first + STRETCH);
    keys.fill(0);
    for (let axis = 0; axis < 3; axis++) addAxis(targets, 3 * first, axis, origin[axis], size, keys, stretch);
    sortByDigit(keys, 0, stretch, stretch.length, halfway, 0, starts);
    sortByDigit(keys, DIGIT_BITS, halfway, stretch.length, stretch, first, starts);
  }
  return order;
}

/** It also numbers the stretch. */
function addAxis(
  targets: Float64Array,
  at: number,
  axis: number,
  centre: number,
  size: number,
  keys: Uint32Array,
  stretch: Uint32Array,
): void {
  const scale = CELLS / size;
  for (let i = 0; i < stretch.length; i++) {
    // Points beyond the batch's box wrap around, which costs at most a little time.
    keys[i] |= SPREAD[((targets[at + 3 * i + axis] - centre) * scale + CELLS / 2) & (CELLS - 1)] << axis;
    stretch[i] = i;
  }
}

function sortByDigit(
  keys: Uint32Array,
  shift: number,
  from: Uint32Array,
  count: number,
  to: Uint32Array,
  offset: number,
  starts: Uint32Array,
): void {
  const mask = starts.length - 2;
  starts.fill(0);
  for (let i = 0; i < count; i++) starts[((keys[i] >>> shift) & mask) + 1]++;
  for (let digit = 0; digit <= mask; digit++) starts[digit + 1] += starts[digit];
  for (let i = 0; i < count; i++) to[starts[(keys[from[i]] >>> shift) & mask]++] = from[i] + offset;
}
