import { checkOptions } from '../../base/checks.js';
import { NurbsError } from '../../base/errors.js';
import { dataOf, type NurbsCurve } from '../curve.js';
import { onCommonKnots } from '../operations/common-knots.js';
import { type PointInput, pointAt, readPoint } from '../points.js';
import { ellipticArc } from '../primitives/conics.js';
import { roundingOf } from '../shape/plane.js';
import { addScaled, cross, length, reject, subtract, unit } from '../vectors.js';
import type { SurfaceData } from './de-boor.js';
import { NurbsSurface, surfaceFrom } from './surface.js';

/** Options of {@link revolveCurve}. */
export interface RevolveOptions {
  /** A point on the axis. Default: the origin. */
  readonly center?: PointInput;
  /** Default: [0, 0, 1]. Angles run anticlockwise around it. */
  readonly axis?: PointInput;
  /** In radians from where the curve is. Default: 0, and a full turn after the start. */
  readonly startAngle?: number;
  readonly endAngle?: number;
}

/** The curve swept along a vector: u is the curve's parameter, and v runs from 0 to 1. */
export function extrudeCurve(curve: NurbsCurve, vector: PointInput): NurbsSurface {
  const { degree, knots, weights } = dataOf(curve);
  const step = readPoint('vector', vector);
  const points = curve.points.map((point) => [point, addScaled(point, step, 1)]);
  return new NurbsSurface({
    degreeU: degree,
    degreeV: 1,
    knotsU: knots,
    points,
    weights: Array.from(weights, (w) => [w, w]),
  });
}

/**
 * Straight lines between the points at equal shares of two curves' domains: u is the first curve's parameter, and v
 * runs from 0 on that curve to 1 on the other. Where their weights differ, v does not run evenly along a line.
 */
export function ruledSurface(first: NurbsCurve, second: NurbsCurve): NurbsSurface {
  const [from, to] = onCommonKnots([first, second]);
  return new NurbsSurface({
    degreeU: from.degree,
    degreeV: 1,
    knotsU: from.knots,
    points: from.points.map((point, i) => [point, to.points[i]]),
    weights: from.weights.map((weight, i) => [weight / from.weights[0], to.weights[i] / to.weights[0]]),
  });
}

/** The curve turned about an axis: u runs around from 0 to 1, and v is the curve's parameter. */
export function revolveCurve(curve: NurbsCurve, options: RevolveOptions = {}): NurbsSurface {
  return surfaceFrom(revolvedNet(curve, options));
}

export function revolvedNet(curve: NurbsCurve, options: RevolveOptions): SurfaceData {
  const { degree, knots, weights, points } = dataOf(curve);
  checkOptions('revolveCurve', options, '{ center, axis, startAngle, endAngle }');
  const center = readPoint('center', options.center ?? [0, 0, 0]);
  const axis = unit(readPoint('axis', options.axis ?? [0, 0, 1]));
  if (length(axis) === 0) throw new NurbsError('invalid-argument', 'axis is zero: give a direction');
  const { startAngle, endAngle } = options;
  const arc = dataOf(ellipticArc({ xAxis: [1, 0, 0], yAxis: [0, 1, 0], startAngle, endAngle }));
  const rounding = roundingOf(points) + roundingOf(Float64Array.from(center));
  const countU = arc.weights.length;
  const countV = weights.length;
  const net = new Float64Array(3 * countU * countV);
  const products = new Float64Array(countU * countV);
  for (let j = 0; j < countV; j++) {
    const point = pointAt(points, j);
    const radial = reject(subtract(point, center), axis);
    const ahead = cross(axis, radial);
    // A point on the axis gives an exact pole.
    const isPole = length(radial) <= rounding;
    for (let i = 0, at = j; i < countU; i++, at += countV) {
      products[at] = arc.weights[i] * weights[j];
      for (let k = 0; k < 3; k++)
        net[3 * at + k] = isPole
          ? point[k]
          : point[k] + (arc.points[3 * i] - 1) * radial[k] + arc.points[3 * i + 1] * ahead[k];
    }
  }
  return {
    degreeU: 2,
    degreeV: degree,
    countU,
    countV,
    knotsU: arc.knots,
    knotsV: knots,
    points: net,
    weights: products,
    trims: [],
  };
}
