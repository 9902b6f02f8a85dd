import { coefficientMatrix, type NurbsCurve } from 'nurbs-gpu';
import type { Model, Point } from './model.js';
import { ACCENT, BACKGROUND, colorOf, decimal, MUTED, range, spread, TEXT } from './notation.js';
import type { Sketch } from './sketch.js';

const SIDE = 28;
const ABOVE = 34;
const BELOW = 66;
const SNAP_PIXELS = 7;

/** The graphs of the columns of a span's matrix A, from one parameter to another. */
export function basisGraphs(
  { knots, degree }: NurbsCurve,
  span: number,
  from: number,
  to: number,
  count: number,
): Point[][] {
  const matrix = coefficientMatrix(knots, degree, span);
  const rows = range(degree + 1);
  return rows.map((column) =>
    spread(from, to, count).map((t) => {
      const u = (t - knots[span]) / (knots[span + 1] - knots[span]);
      const value = rows.reduceRight((sum, row) => sum * u + matrix[row * (degree + 1) + column], 0);
      // Far outside its span a polynomial leaves the picture, and soon the range that SVG draws well.
      return [t, Math.max(-9, Math.min(value, 9))];
    }),
  );
}

/** Starts the picture of the basis functions, with a handle for each inner knot and one for t. */
export function beginStrip(strip: Sketch, model: Model, currentSpan: number): void {
  const { curve, t } = model;
  const { knots, degree, points } = curve;
  const [first, last] = [knots[0], knots[knots.length - 1]];
  const scale = (strip.width - 2 * SIDE) / (last - first);
  strip.begin([SIDE - scale * first, strip.height - BELOW], [scale, ABOVE + BELOW - strip.height]);

  const [left, right] = [knots[currentSpan], knots[currentSpan + 1]];
  strip.polyline(
    [
      [left, 0],
      [left, 1],
      [right, 1],
      [right, 0],
    ],
    'none',
    0,
    { fill: '#ffffff10' },
  );
  strip.polyline(
    [
      [first, 0],
      [last, 0],
    ],
    MUTED,
    1,
  );
  for (let span = degree; span < points.length; span++) {
    if (knots[span] === knots[span + 1]) continue;
    const current = span === currentSpan;
    for (const [c, graph] of basisGraphs(curve, span, knots[span], knots[span + 1], 33).entries()) {
      strip.polyline(graph, colorOf(span - degree + c), current ? 2.5 : 1.5, { opacity: current ? 1 : 0.5 });
    }
  }

  let labelled = Number.NEGATIVE_INFINITY;
  for (const [i, knot] of knots.entries()) {
    // Equal knots hang below each other.
    const equal = knots.filter((other) => other === knot).length;
    const shift: Point = [0, 26 + (i - knots.indexOf(knot)) * Math.min(14, 34 / Math.max(1, equal - 1))];
    if (scale * (knot - labelled) > 40) {
      strip.label(decimal(knot), [knot, 0], [0, 15]);
      labelled = knot;
    }
    const outer = i === 0 || i === knots.length - 1;
    if (outer) strip.label('●', [knot, 0], [0, shift[1] + 4]);
    else {
      strip.handle({
        name: `Knot ${i}`,
        at: [knot, 0],
        shift,
        radius: 6,
        style: { fill: TEXT, stroke: BACKGROUND },
        move: ([to], dragged, held) => {
          held.value = model.moveKnot(held.value ?? knot, to, dragged ? SNAP_PIXELS / scale : 0);
        },
      });
    }
  }

  strip.polyline(
    [
      [t, 0],
      [t, 1],
    ],
    ACCENT,
    1.5,
  );
  strip.label('t', [t, 1], [-16, -10]);
  strip.handle({
    name: 'Parameter t',
    at: [t, 1],
    shift: [0, -14],
    radius: 8,
    style: { fill: ACCENT },
    move: ([to]) => model.setParameter(to),
  });
}
