import { boundsOf, sizeOf } from '../../geometry/bounds.js';
import { pointAt, type Vec3 } from '../../geometry/points.js';
import type { SurfaceData } from '../../geometry/surface/de-boor.js';
import { type NurbsSurface, surfaceData } from '../../geometry/surface/surface.js';
import { distance } from '../../geometry/vectors.js';
import { outerPoint } from '../evaluate/basis.js';
import { Spline } from '../evaluate/spline.js';
import { steps } from './probes.js';

/** u and v. A third number is ignored, so that a trim's points serve. */
export type Uv = readonly number[];

/** A border of the domain that is a single point in space. */
export interface Pole {
  /** The parameter that is fixed along it, and its value. */
  readonly axis: number;
  readonly value: number;
  readonly point: Vec3;
}

/** Points that are closer than this share of the surface's size are the same. */
const COINCIDENT = 1e-6;

const values = new Float64Array(9);

/** A surface that goes on around its seams, so that a trim can cross them without a jump. */
export class Cover {
  readonly surface: NurbsSurface;
  readonly domains: readonly (readonly [number, number])[];
  /** For u and for v; 0 where the surface is not closed. */
  readonly periods: readonly number[];
  readonly poles: readonly Pole[];
  readonly size: number;
  readonly rounding: number;
  readonly spline: Spline;

  constructor(surface: NurbsSurface) {
    this.surface = surface;
    const data = surfaceData(surface);
    this.spline = new Spline(data);
    this.domains = [surface.domainU, surface.domainV];
    this.size = sizeOf(boundsOf(data.points));
    this.rounding = COINCIDENT * this.size;
    const poles: Pole[] = [];
    // Most borders are neither pole nor seam, which the corners show.
    const corners = [0, 1, 2, 3].map((i) => this.#corner(data, i >> 1, i & 1));
    const meets = (a: number, b: number): boolean => distance(corners[a], corners[b]) <= this.rounding;
    const isPlain = !(meets(0, 1) || meets(0, 2) || meets(1, 3) || meets(2, 3));
    this.periods = isPlain ? [0, 0] : [this.#survey(0, poles), this.#survey(1, poles)];
    this.poles = poles;
  }

  #corner({ points, countU, countV, knotsU, knotsV, degreeU, degreeV }: SurfaceData, endU: number, endV: number): Vec3 {
    const i = outerPoint(knotsU, degreeU, countU, endU);
    const j = outerPoint(knotsV, degreeV, countV, endV);
    return i < 0 || j < 0
      ? this.#evaluate(this.domains[0][endU], this.domains[1][endV])
      : pointAt(points, i * countV + j);
  }

  /** Adds the poles at the ends of one direction, and gives its period. */
  #survey(axis: number, poles: Pole[]): number {
    const domain = this.domains[axis];
    const across = steps(this.domains[1 - axis][0], this.domains[1 - axis][1], 7);
    const borders: Vec3[][] = [[], []];
    const at = (end: number, i: number): Vec3 =>
      (borders[end][i] ??=
        axis === 0 ? this.#evaluate(domain[end], across[i]) : this.#evaluate(across[i], domain[end]));
    for (let end = 0; end < 2; end++) {
      if (across.every((_, i) => distance(at(end, 0), at(end, i)) <= this.rounding))
        poles.push({ axis, value: domain[end], point: at(end, 0) });
    }
    const closed = across.every((_, i) => distance(at(0, i), at(1, i)) <= this.rounding);
    return closed && !poles.some((pole) => pole.axis === axis) ? domain[1] - domain[0] : 0;
  }

  width(axis: number): number {
    return this.domains[axis][1] - this.domains[axis][0];
  }

  /** Around a seam, or else back onto the border. */
  intoDomain(t: number, axis: number): number {
    const start = this.domains[axis][0];
    const end = this.domains[axis][1];
    const period = this.periods[axis];
    const wrapped = period > 0 && (t < start || t > end) ? t - period * Math.floor((t - start) / period) : t;
    return wrapped > start ? Math.min(wrapped, end) : start;
  }

  pointAt(uv: Uv): Vec3 {
    return this.#evaluate(this.intoDomain(uv[0], 0), this.intoDomain(uv[1], 1));
  }

  #evaluate(u: number, v: number): Vec3 {
    this.spline.evaluate(u, v, values);
    return pointAt(values, 0);
  }

  poleAt(point: Readonly<Vec3>): Pole | undefined {
    return this.poles.length === 0
      ? undefined
      : this.poles.find((pole) => distance(pole.point, point) <= 10 * this.rounding);
  }

  /** How many periods in u and in v take `from` nearest to `to`. */
  turnsBetween(from: Uv, to: Uv): number[] {
    return this.periods.map((period, axis) => period && Math.round((to[axis] - from[axis]) / period) + 0);
  }

  /** The same place on the surface, in the period that is nearest to `to`. */
  nearest(uv: Uv, to: Uv): Uv {
    return this.turnsBetween(uv, to).map((turns, axis) => uv[axis] + turns * this.periods[axis]);
  }

  /** In shares of the domain. */
  gap(a: Uv, b: Uv): number {
    return a[0] === b[0] && a[1] === b[1]
      ? 0
      : Math.hypot((a[0] - b[0]) / this.width(0), (a[1] - b[1]) / this.width(1));
  }
}
