import type { Assume } from '../../base/errors.js';
import { dataOf, type NurbsCurve } from '../../geometry/curve.js';
import { withDomain } from '../../geometry/operations/join.js';
import { type EllipticArcOptions, ellipticArc } from '../../geometry/primitives/conics.js';
import { FULL_TURN } from '../numbers.js';

/** From a parameter as IGES defines it to that of the NURBS form. Both cover the same range. */
export type ParameterMap = (t: number) => number;

/** No map means that the two parameters are the same. */
export interface IgesCurve {
  readonly curve: NurbsCurve;
  readonly map?: ParameterMap;
}

/** An arc whose parameter in IGES is its angle. */
export function arcByAngle(options: EllipticArcOptions & { startAngle: number; endAngle: number }): IgesCurve {
  const curve = withDomain(ellipticArc(options), options.startAngle, options.endAngle);
  return { curve, map: angleMap(options.startAngle, options.endAngle, (dataOf(curve).weights.length - 1) / 2) };
}

/** On each span, the NURBS parameter goes with the tangent of half the angle from the span's middle. */
export function angleMap(start: number, end: number, spans: number): ParameterMap {
  const step = (end - start) / spans;
  const isFull = end - start >= FULL_TURN * (1 - 1e-12);
  return (given) => {
    // A full circle goes on beyond its ends, and an arc may be named a turn away.
    const angle = isFull ? given : given - FULL_TURN * Math.round((given - (start + end) / 2) / FULL_TURN);
    const middle = start + (Math.floor((angle - start) / step) + 0.5) * step;
    return middle + ((step / 2) * Math.tan((angle - middle) / 2)) / Math.tan(step / 4);
  };
}

/** The same on the domain [0, 1], in both parameters. */
export function normalised({ curve, map }: IgesCurve): IgesCurve {
  const [start, end] = curve.domain;
  return {
    curve: withDomain(curve, 0, 1),
    map: map && ((t) => (map(start + t * (end - start)) - start) / (end - start)),
  };
}

/** The part of a spline's domain that an entity states, or nothing if that is all of it. */
export function statedRange(
  knots: Float64Array,
  domain: readonly [number, number],
  stated: readonly number[],
  assume: Assume,
): [from: number, to: number] | undefined {
  if (stated[0] === domain[0] && stated[1] === domain[1]) return undefined;
  const [start, end] = domain;
  // Range and knots are often printed with different digits, which must not leave a sliver of a span.
  const rounding = 1e-9 * (end - start);
  const [from, to] = stated.map((t) => {
    const isNear = (knot: number): boolean => Math.abs(knot - t) <= rounding;
    const near = [start, end].find(isNear) ?? knots.find(isNear) ?? t;
    return Math.max(start, Math.min(near, end));
  });
  if (from >= to || Math.max(start - stated[0], stated[1] - end) > 1e-3 * (end - start)) {
    assume(`its range [${stated.join(', ')}] does not fit its knots, so it ends where they do`);
  }
  return from >= to || (from === start && to === end) ? undefined : [from, to];
}
