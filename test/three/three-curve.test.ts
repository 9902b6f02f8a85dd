import fc from 'fast-check';
import { fromThree, ThreeNurbsCurve } from 'nurbs-gpu/three';
import { Curve, TubeGeometry, Vector2, Vector3, Vector4 } from 'three';
import { NURBSCurve } from 'three/addons/curves/NURBSCurve.js';
import { expect, test } from 'vitest';
import { uniform, wave } from '../support/curves.ts';
import { steps } from '../support/measure.ts';
import { expectRefusal } from '../support/refusal.ts';

const SEED = 55;
const controlsOf = ({ points, weights }: ReturnType<typeof wave>) =>
  points.map((point, i) => new Vector4(...point, weights[i]));
const cubic = [3, [...wave(3, 5).knots], controlsOf(wave(3, 5))];

test(`it agrees with three's NURBSCurve, between any two knots and in either direction (seed ${SEED})`, () => {
  const property = fc.property(
    fc.integer({ min: 1, max: 7 }),
    fc.nat(5),
    fc.nat(5),
    fc.boolean(),
    uniform(1, 2),
    (degree, from, to, clamped, power) => {
      fc.pre(from !== to);
      const base = wave(degree, 5, power);
      const knots = (clamped ? base.knots : steps(0, 9, base.knots.length)).map((knot) => knot ** power);
      const args = [degree, knots, controlsOf(base), degree + from, degree + to];
      const [theirs, ours] = [new NURBSCurve(...args), new ThreeNurbsCurve(...args)];
      const converted = fromThree(theirs);
      for (const share of steps(0, 1, 14)) {
        const point = theirs.getPoint(share);
        expect(ours.getPoint(share).distanceTo(point)).toBeLessThan(1e-12);
        const [start, end] = converted.domain;
        expect(new Vector3(...converted.point(start + share * (end - start))).distanceTo(point)).toBeLessThan(1e-12);
        // three's own tangent ignores the start and end knots, so a difference quotient is the judge.
        const ahead =
          share < 1 ? theirs.getPoint(share + 1e-8).sub(point) : point.clone().sub(theirs.getPoint(1 - 1e-8));
        expect(ours.getTangent(share).distanceTo(ahead.normalize())).toBeLessThan(1e-4);
      }
    },
  );
  fc.assert(property, { seed: SEED, numRuns: 200 });
});

test("it makes the same tube as three's", () => {
  const ours = new ThreeNurbsCurve(...cubic);
  expect(ours).toBeInstanceOf(Curve);
  const [actual, expected] = [ours, new NURBSCurve(...cubic)].map(
    (path) => new TubeGeometry(path, 80, 0.1).attributes.position.array,
  );
  expect(Math.max(...actual.map((value, i) => Math.abs(value - expected[i])))).toBeLessThan(1e-6);
});

test('it takes plain vectors, follows changed points, and survives clone and JSON', () => {
  const curve = new ThreeNurbsCurve(1, [0, 0, 1, 1], [new Vector2(0, 0), new Vector3(2, 2, 2)]);
  const copies = [curve.clone(), new ThreeNurbsCurve().fromJSON(JSON.parse(JSON.stringify(curve)))];
  curve.controlPoints[1].set(4, 0, 0, 3);
  expect(curve.getPoint(0.5).toArray()).toEqual([3, 0, 0]);
  expect(copies.map((copy) => copy.getPoint(0.5).toArray())).toEqual([
    [1, 1, 1],
    [1, 1, 1],
  ]);
});

test('where three gives NaN or leaves the domain, it gives the curve', () => {
  const points = [new Vector2(0, 0), new Vector2(0, 0), new Vector2(3, 4)];
  expect(new ThreeNurbsCurve(2, [0, 0, 0, 1, 1, 1], points).getTangent(0).toArray()).toEqual([0.6, 0.8, 0]);
  expect(new ThreeNurbsCurve(2, [0, 1, 2, 3, 4, 5], points).getPoint(1).toArray()).toEqual([1.5, 2, 0]);
  expectRefusal(() => new ThreeNurbsCurve(2, [0, 0, 1, 1], points), 'invalid-knots', /6 needed/);
  expectRefusal(() => new ThreeNurbsCurve(...cubic, 3, 99), 'invalid-argument', /endKnot/);
  expectRefusal(() => fromThree(new Curve()), 'invalid-argument', /NURBSCurve of three/);
});
