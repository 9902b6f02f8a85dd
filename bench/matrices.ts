import { coefficientMatrix, type MatrixMethod } from 'nurbs-gpu';
import { exactMatrix } from '../test/support/exact-matrix.js';
import { formatError, markdownTable } from './table.js';

const METHODS: MatrixMethod[] = ['marsden', 'recurrence', 'knot-insertion', 'divided-difference'];
const DEGREES = [3, 9, 25];
const VECTORS = 20;

/** From a number in [0, 1) that differs for each knot, to the distance from the knot before. */
const GAPS: Record<string, (share: number, index: number) => number> = {
  uniform: () => 1,
  uneven: (share) => 0.2 + share,
  repeated: (share) => (share < 0.4 ? 0 : share),
  'pairs 1e-7 apart': (share, index) => (index % 2 === 0 ? 1e-7 : 0.2 + share),
  'gaps from 1e-7 to 1': (share) => 1e-7 ** share,
};

/** The worst error of each way to A, as a share of the largest entry. */
export default function matrices(): string {
  const rows = Object.entries(GAPS).flatMap(([kind, gap]) =>
    DEGREES.map((degree) => {
      const worst = METHODS.map(() => 0);
      for (let vector = 0; vector < VECTORS; vector++) {
        const knots = [1000];
        for (let i = 0; i <= 2 * degree; i++) {
          const share = ((i + 1) ** 2 * (vector + 1) * Math.SQRT2) % 1;
          knots.push(knots[i] + (gap(share, i + vector) || Number(i === degree)));
        }
        const exact = exactMatrix(knots, degree, degree, knots[degree], knots[degree + 1] - knots[degree]);
        const largest = Math.max(...exact.map(Math.abs));
        for (const [m, method] of METHODS.entries()) {
          const errors = coefficientMatrix(knots, degree, degree, { method }).map((entry, i) =>
            Math.abs(entry - exact[i]),
          );
          worst[m] = Math.max(worst[m], Math.max(...errors) / largest);
        }
      }
      return [kind, String(degree), ...worst.map(formatError)];
    }),
  );
  return markdownTable(['knots near 1000', 'degree', ...METHODS], rows);
}
