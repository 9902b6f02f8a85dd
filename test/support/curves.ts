import fc from 'fast-check';
import { NurbsCurve } from 'nurbs-gpu';

export function circle(radius = 1, [x, y, z] = [0, 0, 0]) {
  const corners = [1, 1, 0, -1, -1, -1, 0, 1];
  return new NurbsCurve({
    degree: 2,
    points: Array.from({ length: 9 }, (_, i) => [x + radius * corners[i % 8], y + radius * corners[(i + 6) % 8], z]),
    weights: Array.from({ length: 9 }, (_, i) => (i % 2 ? Math.SQRT1_2 : 1)),
    knots: [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4],
  });
}

/** A rational curve on [0, 1] inside the cube ±1 that differs for each `variant`. */
export function wave(degree: number, spans: number, variant = 0) {
  const indices = Array.from({ length: degree + spans }, (_, i) => i + 0.37 * variant);
  return new NurbsCurve({
    degree,
    points: indices.map((i) => [Math.sin(1.3 * i), Math.cos(2.1 * i), Math.sin(0.7 * i + variant)]),
    weights: indices.map((i) => 1 + 0.5 * Math.sin(2.9 * i)),
  });
}

export function withPoints(curve: NurbsCurve, move: (point: readonly number[], index: number) => number[]) {
  return new NurbsCurve({ ...curve.toJSON(), points: curve.points.map(move) });
}

export const uniform = (min: number, max: number) =>
  fc.noBias(fc.integer({ min: 0, max: 2 ** 30 })).map((n) => min + ((max - min) * n) / 2 ** 30);

const listOf = <T>(item: fc.Arbitrary<T>, length: number) => fc.array(item, { minLength: length, maxLength: length });

/** Even, uneven by up to seven decades, or with repeats; clamped or not; on small, large and far-off ranges. */
export function anyKnots(degree: number, pointCount: number) {
  const gap = fc.constantFrom(
    fc.constant(1),
    uniform(0.2, 1),
    uniform(-7, 0).map((exponent) => 10 ** exponent),
    fc.oneof(fc.constant(0), uniform(0.1, 1)),
  );
  const range = fc.constantFrom([0, 1], [-3, 1], [0, 1e-5], [0, 1e6], [1.7e9, 60]);
  return fc
    .tuple(
      gap.chain((item) => listOf(item, pointCount + degree)),
      fc.boolean(),
      range,
    )
    .map(([gaps, clamped, [start, scale]]) => {
      const knots = [start];
      for (const [i, length] of gaps.entries()) {
        knots.push(knots[i] + (clamped && (i < degree || i >= pointCount) ? 0 : scale * length));
      }
      return knots;
    })
    .filter((knots) => knots[degree] < knots[pointCount]);
}

/** Any curve that the accuracy contract covers. */
export const anyCurve = fc
  .tuple(fc.oneof(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 25 })), fc.integer({ min: 1, max: 8 }))
  .chain(([degree, spans]) => {
    const count = degree + spans;
    const weight = fc.constantFrom(
      fc.constant(1),
      uniform(0.5, 2),
      uniform(-3, 3).map((exponent) => 10 ** exponent),
      fc.constantFrom(1e-3, 1e3),
    );
    return fc.record({
      degree: fc.constant(degree),
      knots: anyKnots(degree, count),
      weights: weight.chain((item) => listOf(item, count)),
      points: listOf(listOf(uniform(-1, 1), 3), count),
      place: fc.constantFrom([0, 1], [0, 1e-6], [5e3, 1e3], [1e7, 50]),
    });
  })
  .map(({ place: [offset, scale], points, ...rest }) => {
    return new NurbsCurve({ ...rest, points: points.map((point) => point.map((x) => offset + scale * x)) });
  });

/** Parameters all over the curve: every knot, and places in each span that come very near its ends. */
export function probingParameters({ knots, degree, domain }: NurbsCurve) {
  const shares = [0, 1e-9, 1e-6, 1e-4, 0.01, 0.13, 0.25, 0.5, 0.61, 0.87, 0.99, 1 - 1e-4, 1 - 1e-6, 1 - 1e-9];
  const parameters = [domain[1]];
  for (let span = degree; span < knots.length - degree - 1; span++) {
    parameters.push(...shares.map((share) => knots[span] + share * (knots[span + 1] - knots[span])));
  }
  return parameters;
}

/** From (0, 0) to (1, 0) on [0, 1], then from (5, 5) to (5, 7) on [1, 3]. */
export const jumping = new NurbsCurve({
  degree: 1,
  points: [
    [0, 0],
    [1, 0],
    [5, 5],
    [5, 7],
  ],
  knots: [0, 0, 1, 1, 3, 3],
});
