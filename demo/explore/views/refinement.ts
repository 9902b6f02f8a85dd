import { isCurveConvex, isPolygonConvex, type NurbsCurve, refineKnots } from 'nurbs-gpu';
import { paragraph, table, WARM } from '../notation.js';
import type { View } from './view.js';

/** The curve, and then the same curve after each round of halving all its spans. */
export function refinements(curve: NurbsCurve, rounds: number): NurbsCurve[] {
  const curves = [curve];
  for (let round = 0; round < rounds; round++) {
    const { knots, degree } = curves[round];
    const breaks = [...new Set(knots.slice(degree, -degree))];
    const middles = breaks.slice(1).map((end, i) => (breaks[i] + end) / 2);
    curves.push(
      refineKnots(
        curves[round],
        middles.filter((middle) => !breaks.includes(middle)),
      ),
    );
  }
  return curves;
}

/** The largest distance from a control point to the curve's point at the mean of its knots. */
function gapOf(curve: NurbsCurve): number {
  const { knots, degree, domain } = curve;
  return curve.points.reduce((most, [x, y], i) => {
    const own = knots.slice(i + 1, i + 1 + degree);
    // Points that belong outside the domain are not refined, and at a jump either side could be meant.
    if (own[0] < domain[0] || own[degree - 1] > domain[1] || own[0] === own[degree - 1]) return most;
    const [curveX, curveY] = curve.point(own.reduce((a, b) => a + b) / degree);
    return Math.max(most, Math.hypot(x - curveX, y - curveY));
  }, 0);
}

export const refinement: View = {
  title: 'Refinement',
  lesson:
    'Each round inserts a knot in the middle of every span. The curve stays the same, while its polygon has its ' +
    'corners cut and closes in, in the end by a factor of 4 a round. Cutting corners keeps a convex polygon convex and ' +
    'inside the last one, so its curve is convex too: start from “Arch”.',
  option: { name: 'Rounds', value: 2, range: () => [0, 5] },

  draw({ model, stage, option }) {
    const curves = refinements(model.curve, option);
    for (const [round, { points }] of curves.entries()) {
      if (round === 0) continue;
      stage.polyline(points, WARM, 1.5, { opacity: round === option ? 1 : 0.45 });
      for (const point of points)
        stage.dot(point, WARM, round === option ? 4 : 2.5, { opacity: round === option ? 1 : 0.45 });
    }
    const rows = curves.map((curve, round) => [
      String(round),
      String(curve.points.length),
      gapOf(curve).toPrecision(2),
      isPolygonConvex(curve.points) ? 'yes' : 'no',
    ]);
    return [
      table([['round', 'points', 'gap to the curve', 'convex'], ...rows]),
      paragraph(`The curve is ${isCurveConvex(model.curve) ? '' : 'not '}convex.`),
    ];
  },
};
