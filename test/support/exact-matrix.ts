const BITS = 2400n;
const ONE = 1n << BITS;

function toFixed(value: number): bigint {
  let shift = 0n;
  let scaled = value;
  for (; !Number.isInteger(scaled); shift++) scaled *= 2;
  return BigInt(scaled) << (BITS - shift);
}

function toNumber(fixed: bigint): number {
  const excess = Math.max(0, fixed.toString(16).length * 4 - 80);
  return Number(fixed >> BigInt(excess)) * 2 ** (excess - Number(BITS));
}

/** A in x = (t − origin) / scale, by the Cox–de Boor recurrence on polynomials with 2,400 binary places. */
export function exactMatrix(knots: ArrayLike<number>, degree: number, span: number, origin: number, scale: number) {
  const local = Array.from(knots, (knot) => ((toFixed(knot) - toFixed(origin)) << BITS) / toFixed(scale));
  let basis = [[ONE]];
  for (let level = 1; level <= degree; level++) {
    const next = Array.from({ length: level + 1 }, () => new Array<bigint>(level + 1).fill(0n));
    basis.forEach((polynomial, i) => {
      const low = local[span + 1 + i - level];
      const high = local[span + 1 + i];
      polynomial.forEach((coefficient, j) => {
        const share = (coefficient << BITS) / (high - low);
        next[i][j] += (share * high) >> BITS;
        next[i][j + 1] -= share;
        next[i + 1][j] -= (share * low) >> BITS;
        next[i + 1][j + 1] += share;
      });
    });
    basis = next;
  }
  return basis.flatMap((_, j) => basis.map((polynomial) => toNumber(polynomial[j])));
}
