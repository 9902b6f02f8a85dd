import { circularArc, elevateDegree, insertKnot, NurbsCurve, type NurbsCurveOptions } from 'nurbs-gpu';

export type Point = readonly [x: number, y: number, ...rest: number[]];

/** All points stay within [0, WIDTH] × [0, HEIGHT]. */
export const WIDTH = 10;
export const HEIGHT = 7;
export const MAX_DEGREE = 9;
const MAX_POINTS = 40;

const flat = (...xy: number[]): Point[] => Array.from({ length: xy.length / 2 }, (_, i) => [xy[2 * i], xy[2 * i + 1]]);
const WAVE = flat(0.6, 1.4, 1.2, 5.8, 3.6, 6.4, 4.2, 1, 7, 0.6, 6.8, 5.6, 9.4, 4.6);

export const PRESETS: Record<string, NurbsCurve> = {
  Wave: new NurbsCurve({ degree: 3, points: WAVE }),
  Arch: new NurbsCurve({ degree: 4, points: flat(1.6, 0.6, 0.6, 4, 3.2, 6.5, 7.2, 6.4, 9.4, 3.6, 8, 0.6) }),
  Circle: circularArc({ center: [5, 3.5], radius: 3 }),
  Unclamped: new NurbsCurve({ degree: 3, points: WAVE, knots: Array.from({ length: 11 }, (_, i) => i / 10) }),
  'Close knots': new NurbsCurve({
    degree: 3,
    points: [...WAVE, [9, 1]],
    knots: [0, 0, 0, 0, 0.3, 0.3 + 1e-9, 0.7, 0.7 + 1e-9, 1, 1, 1, 1],
  }),
};

export function clamp(value: number, min: number, max: number): number {
  return Math.max(min, Math.min(value, max));
}

/** What the visitor has set. Every edit keeps it a valid curve with a parameter in its domain. */
export class Model {
  curve: NurbsCurve = PRESETS.Wave;
  t = 0.6;
  selected = 3;
  readonly line: [Point, Point] = [
    [0.2, 4.4],
    [9.7, 5.6],
  ];

  setCurve(curve: NurbsCurve): void {
    this.curve = curve;
    this.selected = Math.min(this.selected, curve.points.length - 1);
    this.setParameter(this.t);
  }

  setParameter(t: number): void {
    this.t = clamp(t, ...this.curve.domain);
  }

  movePoint(index: number, point: Point): void {
    this.selected = index;
    this.#change({ points: this.curve.points.map((old, i) => (i === index ? point : old)) });
  }

  moveLine(end: number, point: Point): void {
    const other = this.line[1 - end];
    if (Math.hypot(point[0] - other[0], point[1] - other[1]) > 0.2) this.line[end] = point;
  }

  setWeight(weight: number): void {
    this.#change({ weights: this.curve.weights.map((old, i) => (i === this.selected ? weight : old)) });
  }

  /**
   * Moves one inner knot that has this value, past others if need be, and onto any within `snap`.
   * Returns where it is now: it stays put rather than leave the domain empty.
   */
  moveKnot(from: number, to: number, snap: number): number {
    const { degree, points } = this.curve;
    const others = [...this.curve.knots];
    // A second finger may have moved it already.
    if (!others.slice(1, -1).includes(from)) return from;
    others.splice(others.indexOf(from, 1), 1);
    const nearest = others.reduce((best, knot) => (Math.abs(knot - to) < Math.abs(best - to) ? knot : best));
    const value = Math.abs(nearest - to) < snap ? nearest : clamp(to, others[0], others[others.length - 1]);
    const knots = [...others, value].sort((a, b) => a - b);
    if (knots[degree] === knots[points.length]) return from;
    this.#change({ knots });
    return value;
  }

  /** On the same points, with uniform knots. */
  setDegree(degree: number): void {
    this.#change({ degree, knots: undefined });
  }

  get canInsertKnot(): boolean {
    const { knots, degree, points } = this.curve;
    return points.length < MAX_POINTS && knots.filter((knot) => knot === this.t).length < degree;
  }

  insertKnot(): void {
    this.setCurve(insertKnot(this.curve, this.t));
  }

  get canElevate(): boolean {
    const { knots, degree, points } = this.curve;
    return degree < MAX_DEGREE && points.length + new Set(knots).size <= MAX_POINTS;
  }

  elevate(): void {
    this.setCurve(elevateDegree(this.curve));
  }

  removePoint(): void {
    const { degree, points, weights } = this.curve;
    const kept = (_: unknown, i: number): boolean => i !== this.selected;
    this.setCurve(
      new NurbsCurve({
        degree: Math.min(degree, points.length - 2),
        points: points.filter(kept),
        weights: weights.filter(kept),
      }),
    );
  }

  #change(changes: Partial<NurbsCurveOptions>): void {
    this.setCurve(new NurbsCurve({ ...this.curve.toJSON(), ...changes }));
  }
}
