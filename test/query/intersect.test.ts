import {
  circularArc,
  elevateDegree,
  fitCurve,
  intersectCurvePlane,
  intersectCurves,
  lineSegment,
  NurbsCurve,
  refineKnots,
  reverseCurve,
  subCurve,
} from 'nurbs-gpu';
import { describe, expect, test } from 'vitest';
import { circle, jumping, wave, withPoints } from '../support/curves.ts';
import { expectRefusal } from '../support/refusal.ts';
import { pairs, polyline } from '../support/surfaces.ts';
import { along, gap, randomCurve, randomFrom } from './shapes.ts';

const SEED = 20;
const places = (found: { point: number[]; overlap?: string }[], digits = 6) =>
  found.map(({ point, overlap }) => [
    ...point.slice(0, 2).map((x) => Number(x.toFixed(digits)) + 0),
    ...(overlap ? [overlap] : []),
  ]);
const arc = (startAngle: number, endAngle: number) => circularArc({ radius: 1, startAngle, endAngle });

describe('intersectCurves', () => {
  test.each([0, 1e7])('gives the two crossings of two circles, %d from the origin', (far) => {
    const found = intersectCurves(circle(5, [far, 0, 0]), circle(5, [far + 6, 0, 0]));
    expect(places(found)).toEqual(pairs(far + 3, 4, far + 3, -4));
  });

  test.each([undefined, 1e-12, 1e-6, 1e-3])('gives a touch once, at the tolerance %s', (tolerance) => {
    for (const angle of [0, 0.3, Math.PI / 2, 4]) {
      const [x, y] = [Math.cos(angle), Math.sin(angle)];
      const dense = refineKnots(circle(), along([0.001, 3.999], 101));
      for (const other of [
        circle(2, [3 * x, 3 * y, 0]),
        circle(0.5, [x / 2, y / 2, 0]),
        lineSegment([x + y, y - x], [x - y, y + x]),
      ]) {
        for (const own of [circle(), dense]) {
          const found = intersectCurves(own, other, { tolerance });
          expect(found).toHaveLength(1);
          expect(gap(found[0].point, [x, y])).toBeLessThan(1e-6);
        }
      }
    }
  });

  test('tells a near miss from a touch by the tolerance, and two close crossings from one', () => {
    const level = (y: number) => lineSegment([-2, y], [3, y]);
    const tilted = arc(0.2, 3);
    expect(intersectCurves(tilted, level(1 + 2e-6), { tolerance: 1e-6 })).toEqual([]);
    expect(places(intersectCurves(tilted, level(1 + 5e-7), { tolerance: 1e-6 }))).toEqual([[0, 1]]);
    expect(intersectCurves(tilted, level(1 - 4e-6), { tolerance: 1e-6 })).toHaveLength(2);
    expect(intersectCurves(circle(), circle(1 + 1e-6), { tolerance: 1e-7 })).toEqual([]);
  });

  test('gives a crossing at a flat inflection, at a seam, at ends and at a node once each', () => {
    const cubic = new NurbsCurve({ degree: 3, points: pairs(-1, -1, -1 / 3, 1, 1 / 3, -1, 1, 1) });
    expect(places(intersectCurves(subCurve(cubic, 0.1, 1), lineSegment([-2, 0], [3, 0])), 3)).toEqual([[0, 0]]);
    expect(intersectCurves(circle(), lineSegment([-2, 0], [2, 0])).map(({ first }) => first)).toEqual([0, 2]);
    expect(places(intersectCurves(arc(0, Math.PI), arc(Math.PI, 2 * Math.PI)))).toEqual(pairs(1, 0, -1, 0));
    const bow = polyline(...pairs(-1, -1, 1, 1, -1, 1, 1, -1));
    expect(places(intersectCurves(lineSegment([-1, 0], [1, 0]), bow))).toEqual(pairs(0, 0, 0, 0));
    expect(intersectCurves(jumping, lineSegment([3, 0], [3, 9]))).toEqual([]);
  });

  test('gives an overlap by its two ends', () => {
    const ends = (...xy: number[]) => pairs(...xy).map((point, i) => [...point, i % 2 ? 'end' : 'start']);
    expect(places(intersectCurves(lineSegment([0, 0], [4, 0]), lineSegment([6, 0], [1, 0])))).toEqual(ends(1, 0, 4, 0));
    expect(places(intersectCurves(circle(), arc(-Math.PI / 2, Math.PI / 2)))).toEqual(ends(0, -1, 0, 1));
    expect(places(intersectCurves(arc(-Math.PI / 2, Math.PI / 2), circle()))).toEqual(ends(0, -1, 0, 1));
    expect(intersectCurves(circle(), arc(1, 1 + 2 * Math.PI)).map(({ first }) => first)).toEqual([0, 4]);
    expect(intersectCurves(circle(), circle()).map(({ first }) => first)).toEqual([0, 4]);
    const steps = polyline(...pairs(0, 1, 1, 0, 2, 0, 3, 1, 4, 0, 5, 0, 6, -1, 7, 1));
    expect(places(intersectCurves(steps, lineSegment([-1, 0], [9, 0])))).toEqual([
      ...ends(1, 0, 2, 0, 4, 0, 5, 0),
      [6.5, 0],
    ]);

    const curve = wave(3, 9);
    const part = reverseCurve(elevateDegree(subCurve(curve, 0.31, 0.77), 2));
    const found = intersectCurves(curve, part);
    expect(found.flatMap(({ first, second }) => [first, second])).toEqual(
      [0.31, 0.77, 0.77, 0.31].map((t) => expect.closeTo(t, 9)),
    );
    const copy = fitCurve(
      along([0.31, 0.77], 400).map((t) => curve.point(t)),
      { tolerance: 1e-6 },
    );
    expect(intersectCurves(curve, copy, { tolerance: 1e-5 }).map(({ second }) => second)).toEqual([0, 1]);
  });

  test(`finds what dense polylines find (seed ${SEED})`, () => {
    const random = randomFrom(SEED);
    let total = 0;
    for (let run = 0; run < 25; run++) {
      const curves = [randomCurve(random, 2 + (run % 6), 4, 0), randomCurve(random, 2 + (run % 4), 3, 0)];
      const [a, b] = curves.map((curve) => along(curve.domain, 700).map((t) => curve.point(t)));
      const left = (p: number[], q: number[], r: number[]) =>
        (q[0] - p[0]) * (r[1] - p[1]) > (q[1] - p[1]) * (r[0] - p[0]);
      let count = 0;
      for (let i = 1; i < a.length; i++) {
        for (let j = 1; j < b.length; j++) {
          if (
            left(a[i - 1], a[i], b[j - 1]) !== left(a[i - 1], a[i], b[j]) &&
            left(b[j - 1], b[j], a[i - 1]) !== left(b[j - 1], b[j], a[i])
          )
            count++;
        }
      }
      const found = intersectCurves(curves[0], curves[1]);
      expect(found, `run ${run}`).toHaveLength(count);
      for (const { first, second, point } of found) {
        expect(gap(curves[0].point(first), point) + gap(curves[1].point(second), point)).toBeLessThan(1e-12);
      }
      expect(
        intersectCurves(
          curves[0],
          withPoints(curves[1], ([x, y]) => [x, y, 1e-6]),
        ),
      ).toEqual([]);
      total += count;
    }
    expect(total).toBeGreaterThan(50);
  });

  test('tells circles apart that run side by side, ten tolerances from each other', () => {
    const turned = circularArc({ radius: 1 + 1e-12, startAngle: 0.3, endAngle: 0.3 + 2 * Math.PI });
    expect(intersectCurves(circle(), turned, { tolerance: 1e-13 })).toEqual([]);
  });

  test(`crosses a slightly shifted copy wherever it runs along the shift (seed ${SEED})`, () => {
    const random = randomFrom(SEED);
    for (let run = 0; run < 6; run++) {
      // It rises all the way, so it does not cross itself.
      const curve = withPoints(randomCurve(random, 2 + run, 3, 0), ([x], i) => [x, i, 0]);
      const slopes = along(curve.domain, 2000).map((t) => curve.derivatives(t, 1)[1][0]);
      const turns = slopes.slice(1).flatMap((slope, i) => (slope * slopes[i] < 0 ? [(i + 0.5) / 2000] : []));
      const copy = withPoints(curve, ([x, y]) => [x, y + 1e-6, 0]);
      expect(turns.length).toBeGreaterThan(0);
      expect(intersectCurves(curve, copy).map(({ first }) => first)).toEqual(turns.map((t) => expect.closeTo(t, 2)));
    }
  });

  test('refuses what is no curve or no tolerance', () => {
    expectRefusal(() => intersectCurves(circle(), {} as never), 'invalid-argument', /second is/);
    expectRefusal(() => intersectCurves(circle(), circle(), { tolerance: 0 }), 'invalid-argument', /tolerance/);
  });
});

describe('intersectCurvePlane', () => {
  const atX = (x: number) => ({ point: [x, 0, 0], normal: [3, 0, 0] });

  test('gives crossings, touches and stretches in the plane', () => {
    expect(places(intersectCurvePlane(circle(5), atX(3)))).toEqual(pairs(3, 4, 3, -4));
    expect(intersectCurvePlane(circle(), atX(1))).toEqual([{ parameter: 0, point: [1, 0, 0] }]);
    expect(places(intersectCurvePlane(arc(-1, 2), atX(1)))).toEqual([[1, 0]]);
    expect(intersectCurvePlane(circle(), atX(1.001))).toEqual([]);
    expect(intersectCurvePlane(jumping, atX(3))).toEqual([]);
    expect(intersectCurvePlane(circle(), { point: [0, 0], normal: [0, 0, 1] })).toMatchObject([
      { parameter: 0, overlap: 'start' },
      { parameter: 4, overlap: 'end' },
    ]);
    const square = polyline(...pairs(1, 0, 1, 1, 0, 1, 0, -1, 1, -1, 1, 0));
    expect(places(intersectCurvePlane(square, atX(1)))).toEqual([
      [1, -1, 'start'],
      [1, 1, 'end'],
    ]);
    expectRefusal(
      () => intersectCurvePlane(circle(), { point: [0, 0], normal: [0, 0] }),
      'invalid-argument',
      /normal is zero/,
    );
  });

  test(`finds each change of side that de Boor shows (seed ${SEED})`, () => {
    const random = randomFrom(SEED);
    for (let run = 0; run < 40; run++) {
      const curve = randomCurve(random, 1 + (run % 12), 6, 1, 1);
      const sides = [...along(curve.domain, 2000), ...curve.knots]
        .sort((a, b) => a - b)
        .map((t) => curve.point(t)[0] > 0.1);
      const found = intersectCurvePlane(curve, atX(0.1));
      expect(found, `run ${run}`).toHaveLength(sides.filter((side, i) => i > 0 && side !== sides[i - 1]).length);
      for (const { parameter } of found) expect(curve.point(parameter)[0]).toBeCloseTo(0.1, 11);
    }
  });
});
