import { circularArc, interpolateCurve, lineSegment } from 'nurbs-gpu';
import { expect, test } from 'vitest';
import { dataOf } from '../../src/geometry/curve.ts';
import { edgeRange } from '../../src/solid/curves.ts';
import { steps } from '../support/measure.ts';

const rangeOn = (curve, start, end, sameSense = true) =>
  edgeRange(
    { vertices: Float64Array.of(...start, ...end) },
    { curve: { kind: 'spline', data: dataOf(curve) }, start: 0, end: 1, sameSense },
  );

test.each([0, 0.001, 0.03, 0.3])('vertices are found %d off a curve of many short spans', (gap) => {
  const parameters = steps(0, 5, 400);
  const arc = interpolateCurve(
    parameters.map((t) => [Math.cos(t), Math.sin(t), 0]),
    { parameters },
  );
  const beside = (t) => [Math.cos(t), Math.sin(t), gap];
  expect(rangeOn(arc, beside(1.234), beside(2.345))).toEqual([expect.closeTo(1.234, 5), expect.closeTo(2.345, 5)]);
});

test('a vertex between the ends of a curve that nearly closes is at the end that the sense asks for', () => {
  const ring = circularArc({ radius: 1, endAngle: 2 * Math.PI - 0.004 });
  const [near, far] = [0.1, 0.9].map((t) => ring.point(t));
  const seam = (angle) => [Math.cos(angle), Math.sin(angle), 0];
  for (const angle of [0, -0.001, -0.003, -0.004]) {
    const ranges = [
      rangeOn(ring, seam(angle), near),
      rangeOn(ring, far, seam(angle)),
      rangeOn(ring, near, seam(angle), false),
      rangeOn(ring, seam(angle), far, false),
    ];
    expect(ranges.flat()).toEqual([0, 0.1, 0.9, 1, 0.1, 0, 1, 0.9].map((t) => expect.closeTo(t, 6)));
  }
});

test('on an open curve, the vertices overrule a wrong sense', () => {
  const line = lineSegment([0, 0, 0], [1, 0, 0]);
  expect(rangeOn(line, [1, 0, 0], [0, 0, 0])).toEqual([1, 0]);
  expect(rangeOn(line, [0.002, 0, 0], [0.001, 0, 0])).toEqual([expect.closeTo(0.002, 9), expect.closeTo(0.001, 9)]);
});
