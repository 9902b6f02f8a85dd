// A typed array of its own costs a short curve more than all its numbers do. No curve ever changes its arrays, so
// curves may share them.

import { isList } from '../base/checks.js';
import { readCurveKnots } from './knots.js';
import { readWeights } from './weights.js';

/** Longer curves are few, and their arrays should go when they do. */
const MOST_SHARED_POINTS = 128;
/** Small, since one curve keeps its whole slab alive. */
const SLAB_LENGTH = 2048;

let slab = new ArrayBuffer(0);
let used = SLAB_LENGTH;

/** Zeros, which may lie in one buffer with others. */
export function allocateInSlab(length: number): Float64Array {
  if (length > 3 * MOST_SHARED_POINTS) return new Float64Array(length);
  if (used + length > SLAB_LENGTH) {
    slab = new ArrayBuffer(8 * SLAB_LENGTH);
    used = 0;
  }
  used += length;
  return new Float64Array(slab, 8 * (used - length), length);
}

const unitWeights: Float64Array[] = [];

/** As `readWeights`. */
export function sharedWeights(input: unknown, pointCount: number): Float64Array {
  if (pointCount > MOST_SHARED_POINTS) return readWeights(input, pointCount);
  unitWeights[pointCount] ??= readWeights(undefined, pointCount);
  const ones = unitWeights[pointCount];
  return input === undefined || hasNumbers(input, ones) ? ones : readWeights(input, pointCount);
}

/** By degree, then by the number of points. */
const uniformKnots: Float64Array[][] = [];
let last: { degree: number; knots: Float64Array } | undefined;

/** As `readCurveKnots`. */
export function sharedKnots(input: unknown, degree: number, pointCount: number): Float64Array {
  if (pointCount > MOST_SHARED_POINTS) return readCurveKnots(input, degree, pointCount);
  if (input === undefined) {
    uniformKnots[degree] ??= [];
    uniformKnots[degree][pointCount] ??= readCurveKnots(undefined, degree, pointCount);
    return uniformKnots[degree][pointCount];
  }
  if (last?.degree !== degree || last.knots.length !== pointCount + degree + 1 || !hasNumbers(input, last.knots)) {
    last = { degree, knots: readCurveKnots(input, degree, pointCount) };
  }
  return last.knots;
}

function hasNumbers(input: unknown, numbers: Float64Array): boolean {
  if (!isList(input) || input.length !== numbers.length) return false;
  for (let i = 0; i < numbers.length; i++) if (!Object.is(input[i], numbers[i])) return false;
  return true;
}
