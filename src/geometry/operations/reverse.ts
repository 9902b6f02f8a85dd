import { dataOf, NurbsCurve } from '../curve.js';

/** The curve run backwards over the same domain: its point at t is the original's at start + end − t. */
export function reverseCurve(curve: NurbsCurve): NurbsCurve {
  const { degree, points, weights, knots } = dataOf(curve);
  const count = weights.length;
  return new NurbsCurve({
    degree,
    points: points.map((_, at) => points[3 * (count - 1 - Math.floor(at / 3)) + (at % 3)]),
    weights: weights.slice().reverse(),
    knots: mirrorKnots(knots, degree),
  });
}

/** Rounding must not merge two knots: the span between them, however short in t, may be long in space. */
function mirrorKnots(knots: Float64Array, degree: number): Float64Array {
  const last = knots.length - 1;
  const start = knots[degree];
  const end = knots[last - degree];
  const old = knots.slice().reverse();
  const mirrored = old.map((t) => (t - start < end - t ? end - (t - start) : start + (end - t)));
  const separate = (from: number, to: number, step: 1 | -1): void => {
    for (let i = from; i !== to; i += step) {
      const nudge = Number.EPSILON * (Math.abs(mirrored[i]) || end - start);
      if (old[i + step] === old[i]) mirrored[i + step] = mirrored[i];
      else if (step * (mirrored[i + step] - mirrored[i]) <= 0) mirrored[i + step] = mirrored[i] + step * nudge;
    }
  };
  // Both ends of the domain stay where they are.
  separate(degree, last - degree - 1, 1);
  separate(last - degree, 0, -1);
  separate(last - degree, last, 1);
  return mirrored;
}
