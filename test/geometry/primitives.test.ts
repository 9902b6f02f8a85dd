import fc from 'fast-check';
import {
  circularArc,
  conicArc,
  ellipticArc,
  interpolateCurve,
  lineSegment,
  type NurbsCurve,
  splitCurve,
} from 'nurbs-gpu';
import { Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { circle, uniform } from '../support/curves.ts';
import { largestDistance, largestLength, steps } from '../support/measure.ts';
import { expectRefusal } from '../support/refusal.ts';

const SEED = 17;
const vector = fc.tuple(uniform(-1, 1), uniform(-1, 1), uniform(-1, 1));
const along = (curve: NurbsCurve) => steps(...curve.domain, 101).map((t) => curve.point(t));

describe('conics', () => {
  test('a line is straight and even', () => {
    expect(lineSegment([1, 1], { x: 3, y: 5, z: 2 }).point(0.25)).toEqual([1.5, 2, 0.5]);
  });

  test('a full circle has a square as its polygon, exactly', () => {
    expect(circularArc({ radius: 2, center: [1, 2, 3] }).points).toEqual(circle(2, [1, 2, 3]).points);
  });

  test(`an arc keeps its radius and plane, and sweeps its angle steadily (seed ${SEED})`, () => {
    const sweep = fc.oneof(uniform(-6.28, 6.28), fc.constantFrom(1e-6, Math.PI, -2 * Math.PI, 2 * Math.PI));
    const property = fc.property(
      vector,
      vector,
      vector,
      uniform(-9, 9),
      sweep,
      (center, normal, xAxis, startAngle, angle) => {
        const curve = circularArc({ center, normal, xAxis, radius: 3, startAngle, endAngle: startAngle + angle });
        const z = new Vector3(...normal).normalize();
        const x = new Vector3(...xAxis).projectOnPlane(z).setLength(3);
        const offsets = along(curve).map((point) => new Vector3(...point).sub(new Vector3(...center)));
        expect(Math.max(...offsets.map((offset) => Math.hypot(offset.length() - 3, offset.dot(z))))).toBeLessThan(
          1e-14,
        );
        expect(offsets[0].distanceTo(x.applyAxisAngle(z, startAngle))).toBeLessThan(1e-12);
        const turns = offsets
          .slice(1)
          .map((offset, i) => Math.atan2(offsets[i].clone().cross(offset).dot(z), offsets[i].dot(offset)));
        expect(turns.every((turn) => turn * angle > 0)).toBe(true);
        expect(turns.reduce((a, b) => a + b)).toBeCloseTo(angle, 12);
        if (Math.abs(angle) === 2 * Math.PI) expect(curve.point(1)).toEqual(curve.point(0));
      },
    );
    fc.assert(property, { seed: SEED });
  });

  test('an elliptic arc satisfies its equation and ends at its angles', () => {
    const curve = ellipticArc({ center: [1, 0], xAxis: [0, 5], yAxis: [2, 0], startAngle: 1, endAngle: 5 });
    for (const [x, y] of along(curve)) expect(((x - 1) / 2) ** 2 + (y / 5) ** 2).toBeCloseTo(1, 14);
    const ends = [1, 5].map((angle) => [1 + 2 * Math.sin(angle), 5 * Math.cos(angle), 0]);
    expect(largestDistance([...curve.point(0), ...curve.point(1)], ends)).toBeLessThan(1e-15);
  });

  test('a conic is a parabola or a hyperbola by its weight', () => {
    for (const [x, y] of along(conicArc({ start: [-1, 1], apex: [0, -1], end: [1, 1], weight: 1 })))
      expect(y).toBeCloseTo(x * x, 14);
    const [cosh, sinh] = [Math.cosh(1), Math.sinh(1)];
    const hyperbola = conicArc({ start: [cosh, -sinh], apex: [1 / cosh, 0], end: [cosh, sinh], weight: cosh });
    for (const [x, y] of along(hyperbola)) expect(x * x - y * y).toBeCloseTo(1, 13);
  });

  test.each([
    [{ radius: 0 }, /radius must be a positive number/],
    [{ radius: 1, endAngle: 90 }, /in radians/],
    [{ radius: 1, startAngle: 1, endAngle: 1 }, /is empty/],
    [{ radius: 1, normal: [0, 0, 0] }, /normal is zero/],
    [{ radius: 1, xAxis: [0, 0, 2] }, /along the normal/],
  ])('refuses the arc %j', (options, message) =>
    expectRefusal(() => circularArc(options), 'invalid-argument', message),
  );
});

describe('interpolation', () => {
  const optional = fc.option(vector, { nil: undefined, freq: 2 });

  test(`passes each point at a knot, with the ends that were asked for (seed ${SEED})`, () => {
    const options = fc.record({
      closed: fc.boolean(),
      startTangent: optional,
      endTangent: optional,
      parameters: fc.constantFrom('chord', 'centripetal', 'uniform'),
    });
    const property = fc.property(fc.array(vector, { minLength: 2, maxLength: 12 }), options, (points, given) => {
      const { closed, startTangent, endTangent } = given;
      const curve = interpolateCurve(points, given);
      const knots = curve.knots.slice(3, -3);
      expect(
        largestDistance(
          knots.flatMap((t) => curve.point(t)),
          closed ? [...points, points[0]] : points,
        ),
      ).toBeLessThan(1e-13);
      const [start, end] = curve.domain.map((t) => curve.derivatives(t, 2));
      const near = (actual: number[], expected: number[]) =>
        expect(largestDistance(actual, [expected])).toBeLessThan(1e-11);
      if (closed && !startTangent && !endTangent) for (const order of [1, 2]) near(start[order], end[order]);
      else if (closed) {
        near(start[1], startTangent ?? endTangent);
        near(end[1], endTangent ?? startTangent);
      } else {
        near(start[startTangent ? 1 : 2], startTangent ?? [0, 0, 0]);
        near(end[endTangent ? 1 : 2], endTangent ?? [0, 0, 0]);
      }
    });
    fc.assert(property, { seed: SEED, numRuns: 400 });
  });

  test('gives back a cubic from its own points and end tangents', () => {
    const cubic = (t: number) => [t, t * t, t ** 3];
    const parameters = [-1, -0.3, 0, 0.001, 1.5, 2];
    const curve = interpolateCurve(parameters.map(cubic), {
      parameters,
      startTangent: [1, -2, 3],
      endTangent: [1, 4, 12],
    });
    expect(largestDistance(along(curve).flat(), steps(-1, 2, 101).map(cubic))).toBeLessThan(1e-12);
  });

  test('stays on its points where chords differ by nine decades', () => {
    const points = [
      [0, 0, 0],
      [1, 0, 0],
      [1 + 1e-9, 1e-9, 0],
      [2, 1, 0],
      [2, 1 + 1e-9, 0],
    ];
    const curve = interpolateCurve(points);
    expect(
      largestDistance(
        curve.knots.slice(3, -3).flatMap((t) => curve.point(t)),
        points,
      ),
    ).toBeLessThan(1e-14);
    const [before, after] = splitCurve(curve, 1);
    expect(largestDistance(before.derivatives(1)[1], [after.derivatives(1)[1]])).toBeLessThan(1e-5);
  });

  test('counts repeated points once, a computed repeat of the first too', () => {
    const ring = steps(0, 2 * Math.PI, 41).map((angle) => [Math.cos(angle), Math.sin(angle)]);
    const curve = interpolateCurve([ring[0], ...ring], { closed: true });
    expect(curve.points).toHaveLength(43);
    expect(largestLength(along(curve).map((point) => [Math.hypot(...point) - 1]))).toBeLessThan(2e-6);
  });

  test.each([
    [[], {}, 'invalid-points', /at least 2 that differ/],
    [
      [
        [1, 1],
        [1, 1],
      ],
      { closed: true },
      'invalid-points',
      /at least 2 that differ/,
    ],
    [
      [
        [0, 0],
        [1, 1],
      ],
      { parameters: [0, 1], closed: true },
      'invalid-parameter',
      /2 parameters given, 3 needed/,
    ],
    [
      [
        [0, 0],
        [1, 1],
      ],
      { parameters: [1, 1] },
      'invalid-parameter',
      /must be above/,
    ],
    [
      [
        [0, 0],
        [1, 1],
      ],
      { parameters: 'arc' },
      'invalid-argument',
      /one of 'chord'/,
    ],
  ])('refuses %j with %j', (points, options, code, message) => {
    expectRefusal(() => interpolateCurve(points, options), code, message);
  });
});
