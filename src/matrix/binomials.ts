import { MAX_DEGREE } from '../limits.js';

/** BINOMIALS[n][k] is n choose k. */
export const BINOMIALS: readonly Float64Array[] = /* @__PURE__ */ pascalTriangle();

function pascalTriangle(): Float64Array[] {
  const rows = [Float64Array.of(1)];
  for (let n = 1; n <= MAX_DEGREE; n++) {
    const above = rows[n - 1];
    rows.push(new Float64Array(n + 1).map((_, k) => (k === 0 || k === n ? 1 : above[k - 1] + above[k])));
  }
  return rows;
}
