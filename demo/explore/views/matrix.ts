import { coefficientMatrix, type MatrixMethod, subCurve } from 'nurbs-gpu';
import { basisGraphs } from '../knot-strip.js';
import { ACCENT, colorOf, decimal, paragraph, power, range, subscript, table } from '../notation.js';
import { polylinesOf } from '../stage.js';
import type { View } from './view.js';

const OTHER_METHODS: [MatrixMethod, string][] = [
  ['divided-difference', 'Divided differences'],
  ['recurrence', 'Cox–de Boor recurrence'],
  ['knot-insertion', 'Knot insertion'],
];

export const matrix: View = {
  title: 'Matrix',
  lesson:
    'On one span the curve is (1, u, …) · A · (w·P, w), divided by its last coordinate. A depends on the knots ' +
    'alone. Each column is one basis function as a polynomial, dotted where it goes on beyond the span. Start from ' +
    '“Close knots” to see divided differences lose digits.',

  async draw({ model: { curve, t }, stage, strip, span }) {
    const { knots, degree } = curve;
    const [start, end] = [knots[span], knots[span + 1]];
    const columns = range(degree + 1);
    const colors = columns.map((c) => colorOf(span - degree + c));
    for (const line of await polylinesOf([subCurve(curve, start, end)]))
      stage.polyline(line, ACCENT, 12, { opacity: 0.35 });
    const reach = 0.6 * (end - start);
    for (const [c, graph] of basisGraphs(curve, span, start - reach, end + reach, 81).entries()) {
      strip.polyline(graph, colors[c], 1.5, { 'stroke-dasharray': '1 5' });
    }

    const entries = coefficientMatrix(knots, degree, span);
    const largest = Math.max(...entries.map(Math.abs));
    const differences = OTHER_METHODS.map(([method, name]) => {
      const gaps = coefficientMatrix(knots, degree, span, { method }).map((entry, i) => Math.abs(entry - entries[i]));
      return [name, Math.max(...gaps) === 0 ? '0' : (Math.max(...gaps) / largest).toExponential(0)];
    });
    return [
      paragraph(
        `Span ${span}, from ${decimal(start)} to ${decimal(end)}, at u = ${decimal((t - start) / (end - start))}:`,
      ),
      table(
        [
          ['A', ...columns.map((c) => `P${subscript(span - degree + c)}`)],
          ...columns.map((j) => [power(j), ...columns.map((c) => decimal(entries[j * (degree + 1) + c]))]),
        ],
        ['', ...colors],
      ),
      table([['Way to A', "Difference from Marsden's"], ...differences]),
    ];
  },
};
