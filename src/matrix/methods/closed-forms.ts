import { BINOMIALS, signedBinomial } from '../binomials.js';
import type { LocalSpan } from '../local-span.js';

// These matrices depend on the degree alone, so each is summed once, in integers, and kept.

const bezierMatrices: Float64Array[] = [];
const uniformMatrices: Float64Array[] = [];

/** The matrix of a whole span with Bézier or uniform knots, else undefined. It is shared: do not write to it. */
export function closedFormMatrix({ knots, degree, centred }: LocalSpan): Float64Array | undefined {
  const start = centred ? -1 : 0;
  if (knots[0] === start && knots[2 * degree - 1] === 1) return bezierMatrix(degree, centred);
  for (let i = 0; i < 2 * degree; i++) if (knots[i] !== 1 + (i - degree) * (1 - start)) return undefined;
  return uniformMatrix(degree, centred);
}

export function bezierMatrix(degree: number, centred: boolean): Float64Array {
  const entry = (j: number, c: number): number => {
    if (!centred) return c > j ? 0 : (-1) ** (j - c) * BINOMIALS[degree][j] * BINOMIALS[j][c];
    return (BINOMIALS[degree][c] * signedBinomial(degree - c, c, j)) / 2 ** degree;
  };
  return tabulated(bezierMatrices, degree, centred, entry);
}

function uniformMatrix(degree: number, centred: boolean): Float64Array {
  const entry = (j: number, c: number): number => {
    // The terms cancel by many orders of magnitude.
    let sum = 0n;
    let term = 1n;
    for (let l = 0; l <= c; l++) {
      sum += term * BigInt(centred ? 2 * (c - l) + 1 : c - l + 1) ** BigInt(degree - j);
      term = (-term * BigInt(degree + 1 - l)) / BigInt(l + 1);
    }
    let divisor = centred ? 2n ** BigInt(degree) : 1n;
    for (let factor = 2; factor <= degree; factor++) divisor *= BigInt(factor);
    return Number(BigInt((-1) ** j * BINOMIALS[degree][j]) * sum) / Number(divisor);
  };
  return tabulated(uniformMatrices, degree, centred, entry);
}

function tabulated(
  kept: Float64Array[],
  degree: number,
  centred: boolean,
  entry: (row: number, column: number) => number,
): Float64Array {
  const order = degree + 1;
  const key = 2 * degree + Number(centred);
  kept[key] ??= new Float64Array(order * order).map((_, at) => entry(Math.floor(at / order), at % order));
  return kept[key];
}
