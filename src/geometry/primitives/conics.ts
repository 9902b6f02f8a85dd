import { checkNumber, checkOptions } from '../../base/checks.js';
import { NurbsError } from '../../base/errors.js';
import { NurbsCurve } from '../curve.js';
import { type PointInput, readPoint, readPoints, type Vec3 } from '../points.js';
import { addScaled, cross, length, perpendicular, reject, scaled, unit } from '../vectors.js';

/** What circular and elliptic arcs have in common. Angles are in radians, from the x axis towards the y axis. */
export interface ArcOptions {
  /** Default: the origin. */
  readonly center?: PointInput;
  /** Default: 0. */
  readonly startAngle?: number;
  /** Within a full turn of the start, on either side. Default: a full turn after it. */
  readonly endAngle?: number;
}

/** Options of {@link circularArc}. */
export interface CircularArcOptions extends ArcOptions {
  readonly radius: number;
  /** Angles run anticlockwise around it. Default: [0, 0, 1]. */
  readonly normal?: PointInput;
  /** The direction of angle 0, projected into the plane. Default: world x, or world y if the normal is near x. */
  readonly xAxis?: PointInput;
}

/** Options of {@link ellipticArc}: the point at an angle is center + xAxis · cos + yAxis · sin. */
export interface EllipticArcOptions extends ArcOptions {
  readonly xAxis: PointInput;
  readonly yAxis: PointInput;
}

/** Options of {@link conicArc}. */
export interface ConicArcOptions {
  readonly start: PointInput;
  /** Where the tangents at both ends meet. */
  readonly apex: PointInput;
  readonly end: PointInput;
  /** The apex's weight: an ellipse below 1, a parabola at 1 and a hyperbola above. */
  readonly weight: number;
}

const QUARTER_TURN = Math.PI / 2;
const FULL_TURN = 2 * Math.PI;

/** A straight line, on the domain [0, 1]. */
export function lineSegment(start: PointInput, end: PointInput): NurbsCurve {
  return new NurbsCurve({ degree: 1, points: readPoints([start, end], (i) => (i === 0 ? 'start' : 'end')) });
}

/** An exact arc of an ellipse, parabola or hyperbola, as one span on the domain [0, 1]. */
export function conicArc(options: ConicArcOptions): NurbsCurve {
  checkOptions('conicArc', options, '{ start, apex, end, weight }');
  const points = (['start', 'apex', 'end'] as const).map((name) => readPoint(name, options[name]));
  return new NurbsCurve({ degree: 2, points, weights: [1, checkNumber('weight', options.weight, 'positive'), 1] });
}

/** An exact circle or arc, on the domain [0, 1]. The parameter is not proportional to the angle. */
export function circularArc(options: CircularArcOptions): NurbsCurve {
  checkOptions('circularArc', options, '{ center, radius, startAngle, endAngle }');
  const radius = checkNumber('radius', options.radius, 'positive');
  const normal = unit(readPoint('normal', options.normal ?? [0, 0, 1]));
  if (length(normal) === 0) throw new NurbsError('invalid-argument', 'normal is zero: give a direction');
  const toward = options.xAxis === undefined ? perpendicular(normal) : unit(readPoint('xAxis', options.xAxis));
  if (length(reject(toward, normal)) < 1e-9) {
    throw new NurbsError('invalid-argument', "xAxis is zero or along the normal: give a direction in the arc's plane");
  }
  const y = unit(cross(normal, toward));
  const x = unit(cross(y, normal));
  return arc(options, scaled(x, radius), scaled(cross(normal, x), radius));
}

/** An exact ellipse or arc, on the domain [0, 1]. The axes need not be at right angles. */
export function ellipticArc(options: EllipticArcOptions): NurbsCurve {
  checkOptions('ellipticArc', options, '{ center, xAxis, yAxis, startAngle, endAngle }');
  return arc(options, readPoint('xAxis', options.xAxis), readPoint('yAxis', options.yAxis));
}

/** Equal spans of at most a quarter turn. */
function arc(options: ArcOptions, xAxis: Vec3, yAxis: Vec3): NurbsCurve {
  const center = readPoint('center', options.center ?? [0, 0, 0]);
  const start = checkNumber('startAngle', options.startAngle ?? 0);
  const end = checkNumber('endAngle', options.endAngle ?? start + FULL_TURN);
  const rounding = 4 * Number.EPSILON * (Math.abs(start) + Math.abs(end));
  const full = Math.abs(Math.abs(end - start) - FULL_TURN) <= rounding;
  const sweep = full ? Math.sign(end - start) * FULL_TURN : end - start;
  if (sweep === 0 || Math.abs(sweep) > FULL_TURN) {
    throw new NurbsError(
      'invalid-argument',
      `an arc from ${start} to ${end} is empty or more than a full turn: give angles in radians, up to 2π apart`,
    );
  }

  const spans = Math.max(1, Math.ceil(Math.abs(sweep) / QUARTER_TURN - 1e-9));
  const step = sweep / spans;
  const middleWeight = Math.cos(step / 2);
  const points: Vec3[] = [];
  const knots = [0];
  const place = (x: number, y: number): Vec3 => addScaled(center, addScaled(scaled(xAxis, x), yAxis, y), 1);
  for (let i = 0; i <= spans; i++) {
    const [x, y] = direction(i < spans ? start + i * step : full ? start : end);
    points.push(place(x, y));
    knots.push(i / spans, i / spans);
    // The tangents at both ends of the span meet tan(step / 2) along this one.
    const [cos, sin] = direction(step);
    if (i < spans) points.push(place(x - (y * sin) / (1 + cos), y + (x * sin) / (1 + cos)));
  }
  const weights = points.map((_, i) => (i % 2 === 0 ? 1 : middleWeight));
  return new NurbsCurve({ degree: 2, points, weights, knots: [...knots, 1] });
}

/** Cosine and sine, exact at the quarter turns, which float64 angles only come near. */
function direction(angle: number): [number, number] {
  const quarters = Math.round(angle / QUARTER_TURN);
  const onAxis = Math.abs(angle - quarters * QUARTER_TURN) <= Number.EPSILON * Math.abs(angle);
  const [x, y] = [Math.cos(angle), Math.sin(angle)];
  return onAxis ? [Math.round(x) + 0, Math.round(y) + 0] : [x, y];
}
