import fc from 'fast-check';
import { createEngine, NurbsCurve } from 'nurbs-gpu';
import { expect, test } from 'vitest';
import { uniform } from '../support/curves.ts';
import { largestDistance, sizeOf } from '../support/measure.ts';
import { deviationOf, greedySegments, segmentsOf } from '../support/polyline.ts';

const SEED = 7;
const engine = await createEngine({ backend: 'cpu' });

// Spans of very different lengths make the cubic term jump most at the knots. A gap of 0 doubles a knot.
const gap = fc.oneof(
  { weight: 8, arbitrary: uniform(-1.5, 1.5).map((power) => 10 ** power) },
  { weight: 1, arbitrary: fc.constant(0) },
);
const plainCubic = fc
  .array(fc.record({ gap, point: fc.tuple(uniform(0, 1), uniform(0, 1), uniform(0, 1)) }), {
    minLength: 6,
    maxLength: 14,
  })
  .map((entries) => {
    const breaks = [0, 1];
    for (const { gap } of entries.slice(4))
      breaks.push(
        breaks.at(-1) + (gap || (breaks.at(-1) === breaks.at(-2) || breaks.length === entries.length - 3 ? 1 : 0)),
      );
    const knots = [0, 0, 0, ...breaks, ...Array(3).fill(breaks.at(-1))];
    return new NurbsCurve({ degree: 3, points: entries.map(({ point }) => point), knots });
  });

test.each([3e-2, 3e-3, 3e-4])(`chords across uneven knots hold %f of the size (seed ${SEED})`, async (share) => {
  let [taken, fewest] = [0, 0];
  for (const [i, curve] of fc.sample(plainCubic, { seed: SEED, numRuns: 80 }).entries()) {
    const tolerance = share * sizeOf([curve]);
    const read = await engine.curves([curve]).tessellate({ tolerance }).read();
    const segments = segmentsOf(read);
    const onCurve = Array.from(read.parameters, (t) => curve.point(t));
    expect(segments.every(({ from, to }) => from < to)).toBe(true);
    expect(deviationOf(curve, segments)).toBeLessThanOrEqual(tolerance);
    expect(largestDistance(read.positions, onCurve)).toBeLessThan(1e-10);
    if (i >= 8) continue;
    taken += segments.length;
    fewest += greedySegments(curve, tolerance);
  }
  expect(taken).toBeLessThanOrEqual(1.2 * fewest);
});
