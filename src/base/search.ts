/** The last index in [from, to) whose value is at most `value`, or `from` if none is. `sorted` must not decrease. */
export function lastAtMost(sorted: ArrayLike<number>, value: number, from: number, to: number): number {
  let low = from;
  let length = to - from;
  while (length > 1) {
    const half = length >>> 1;
    // Arithmetic in place of a branch, which random input would mispredict every other time.
    low += half & -Number(sorted[low + half] <= value);
    length -= half;
  }
  return low;
}

/**
 * Hoare's selection: orders the members in [from, to) so that no key before their middle is above one after it.
 * A member's key is `keys[stride * member + offset]`.
 */
export function partAtMiddle(
  members: number[] | Uint32Array,
  from: number,
  to: number,
  keys: ArrayLike<number>,
  stride: number = 1,
  offset: number = 0,
): void {
  const middle = (from + to) >> 1;
  for (let low = from, high = to - 1, turn = 1; low < high; turn++) {
    // Not always from the same place, since the points of a model often come in a pattern.
    const pivot = keys[stride * members[low + Math.floor(((turn * 0.618) % 1) * (high - low))] + offset];
    let i = low;
    let j = high;
    while (i <= j) {
      while (keys[stride * members[i] + offset] < pivot) i++;
      while (keys[stride * members[j] + offset] > pivot) j--;
      if (i > j) break;
      const member = members[i];
      members[i++] = members[j];
      members[j--] = member;
    }
    if (j < middle) low = i;
    if (middle < i) high = j;
  }
}
