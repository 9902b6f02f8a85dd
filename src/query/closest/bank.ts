import { partAtMiddle } from '../../base/search.js';

const NODE = 8;

/**
 * Leaves under a tree of boxes, in one array. A node is its least corner, a link, its greatest corner and a zero. The
 * link is where its two children are, or minus where its leaf is. The root comes first.
 */
export function bankOf(leaves: readonly Float64Array[]): Float64Array {
  let free = NODE * (2 * leaves.length - 1);
  const bank = new Float64Array(leaves.reduce((sum, leaf) => sum + leaf.length, free));
  const centres = [0, 1, 2].map((axis) => Float64Array.from(leaves, (leaf) => spanOf(leaf, axis, 0)));
  let nextNode = NODE;
  const build = (node: number, members: Uint32Array): void => {
    if (members.length === 1) {
      const leaf = leaves[members[0]];
      for (let axis = 0; axis < 3; axis++) {
        bank[node + axis] = spanOf(leaf, axis, -1);
        bank[node + 4 + axis] = spanOf(leaf, axis, 1);
      }
      bank[node + 3] = -free;
      bank.set(leaf, free);
      free += leaf.length;
      return;
    }
    const spreads = centres.map((values) => spreadOf(values, members));
    const middle = members.length >> 1;
    partAtMiddle(members, 0, members.length, centres[spreads.indexOf(Math.max(...spreads))]);
    const first = nextNode;
    nextNode += 2 * NODE;
    build(first, members.subarray(0, middle));
    build(first + NODE, members.subarray(middle));
    for (let axis = 0; axis < 3; axis++) {
      bank[node + axis] = Math.min(bank[first + axis], bank[first + NODE + axis]);
      bank[node + 4 + axis] = Math.max(bank[first + 4 + axis], bank[first + NODE + 4 + axis]);
    }
    bank[node + 3] = first;
  };
  build(0, Uint32Array.from(leaves.keys()));
  return bank;
}

/** What a leaf adds to a bank. */
export function sizeInBank(leaf: Float64Array): number {
  return leaf.length + 2 * NODE;
}

/** The least (side −1), middle (0) or greatest (1) coordinate of a leaf's turned box. */
function spanOf(box: Float64Array, axis: number, side: number): number {
  let sum = 0;
  for (let k = 0; k < 3; k++) {
    const part = box[3 * k + axis];
    sum += (part * (box[9 + k] + box[12 + k]) + side * Math.abs(part) * (box[12 + k] - box[9 + k])) / 2;
  }
  return sum;
}

function spreadOf(values: Float64Array, members: Uint32Array): number {
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  for (let i = 0; i < members.length; i++) {
    low = Math.min(low, values[members[i]]);
    high = Math.max(high, values[members[i]]);
  }
  return high - low;
}
