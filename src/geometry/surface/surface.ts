import { checkInteger, checkLimit, checkOptions, isList, show } from '../../base/checks.js';
import { NurbsError, withPrefix } from '../../base/errors.js';
import { MAX_POINTS, MAX_SURFACE_DERIVATIVE_ORDER } from '../../base/limits.js';
import { warnOfUnknownOptions } from '../../base/unknown-options.js';
import { dataOf, NurbsCurve, type NurbsCurveOptions } from '../curve.js';
import { findSpan, readCurveKnots, readDegree } from '../knots.js';
import { readParameter } from '../parameter.js';
import { type PointsInput, pointAt, readPoints, rowsOf, triples, type Vec3 } from '../points.js';
import { allocateInSlab, sharedKnots, sharedWeights } from '../shared-arrays.js';
import { readWeights } from '../weights.js';
import { type SurfaceData, type SurfaceSite, surfaceDeBoor, surfaceNormal } from './de-boor.js';

/** What defines a {@link NurbsSurface}. */
export interface NurbsSurfaceOptions {
  /** Each from 1 to 25. */
  readonly degreeU: number;
  readonly degreeV: number;
  /** `points[i][j]`, with i along u and j along v. Each row is in any form that a curve takes. */
  readonly points: readonly PointsInput[];
  /** `weights[i][j]`, all of one sign and none zero. Default: all 1. */
  readonly weights?: readonly ArrayLike<number>[];
  /** Default: clamped and uniform on [0, 1]. */
  readonly knotsU?: ArrayLike<number>;
  readonly knotsV?: ArrayLike<number>;
  /**
   * Closed loops in (u, v), each one `NurbsCurve` or a list of them end to end, in either direction. What an outermost
   * loop encloses is kept, and loops inside it are holes. Default: the whole domain.
   */
  readonly trims?: readonly (NurbsCurveOptions | readonly NurbsCurveOptions[])[];
}

type Net = Omit<SurfaceData, 'trims'>;

/** In place of the options: a net that has passed its checks, and that nobody changes. */
class Checked {
  readonly net: Net;
  readonly trims: NurbsSurfaceOptions['trims'];

  constructor(net: Net, trims: NurbsSurfaceOptions['trims']) {
    this.net = net;
    this.trims = trims;
  }
}

/** The surface's own arrays, for the library alone. */
export let surfaceData: (surface: unknown, name?: string) => SurfaceData;

/** A validated, immutable tensor-product NURBS surface in float64. Meshes and closest points heed its trims. */
export class NurbsSurface {
  readonly degreeU: number;
  readonly degreeV: number;
  /** The first and the last parameter, in the knots' own units. */
  readonly domainU: readonly [start: number, end: number];
  readonly domainV: readonly [start: number, end: number];
  readonly knotsU: readonly number[];
  readonly knotsV: readonly number[];
  /** Each loop as a list of curves in (u, v). */
  readonly trims: readonly (readonly NurbsCurve[])[];

  readonly #data: SurfaceData;
  #points?: readonly (readonly Readonly<Vec3>[])[];
  #weights?: readonly (readonly number[])[];

  static {
    surfaceData = (surface, name = 'surface') => {
      if (typeof surface === 'object' && surface !== null && #data in surface) return surface.#data;
      throw new NurbsError('invalid-argument', `${name} is ${show(surface)}: make it with new NurbsSurface(…)`);
    };
  }

  constructor(options: NurbsSurfaceOptions) {
    const { net, trims } = options instanceof Checked ? options : readSurface(options as NurbsSurfaceOptions);
    const { degreeU, degreeV, countU, countV, points, weights, knotsU, knotsV } = net;
    this.trims = readTrims(trims ?? []);
    const loops = this.trims.map((loop) => loop.map(dataOf));
    this.#data = { degreeU, degreeV, countU, countV, points, weights, knotsU, knotsV, trims: loops };
    this.degreeU = degreeU;
    this.degreeV = degreeV;
    this.domainU = Object.freeze([knotsU[degreeU], knotsU[countU]] as const);
    this.domainV = Object.freeze([knotsV[degreeV], knotsV[countV]] as const);
    this.knotsU = Object.freeze(Array.from(knotsU));
    this.knotsV = Object.freeze(Array.from(knotsV));
    Object.freeze(this);
  }

  /** `points[i][j]`, with i along u, not multiplied by their weights. */
  get points(): readonly (readonly Readonly<Vec3>[])[] {
    this.#points ??= Object.freeze(
      rowsOf(this.#data.points, this.#data.countU).map((row) =>
        Object.freeze(triples(row).map((point) => Object.freeze(point))),
      ),
    );
    return this.#points;
  }

  get weights(): readonly (readonly number[])[] {
    this.#weights ??= Object.freeze(
      rowsOf(this.#data.weights, this.#data.countU).map((row) => Object.freeze([...row])),
    );
    return this.#weights;
  }

  /** By de Boor's algorithm. At a knot the side after it counts, and at the domain's end the side before. */
  point(u: number, v: number): Vec3 {
    const values = new Float64Array(3);
    surfaceDeBoor(this.#data, siteAt(this.#data, u, v), 0, values);
    return pointAt(values, 0);
  }

  /** The unit vector along Su × Sv. At a pole or on a collapsed edge, the limit of the normals nearby. */
  normal(u: number, v: number): Vec3 {
    return surfaceNormal(this.#data, siteAt(this.#data, u, v));
  }

  /** Entry [k][l] is the derivative k times by u and l times by v, for k + l up to `order`. */
  derivatives(u: number, v: number, order: number = 1): Vec3[][] {
    const size = checkInteger('order', order, 0, MAX_SURFACE_DERIVATIVE_ORDER) + 1;
    const values = new Float64Array(3 * size * size);
    surfaceDeBoor(this.#data, siteAt(this.#data, u, v), order, values);
    if (!values.every(Number.isFinite)) {
      throw new NurbsError(
        'limit-exceeded',
        `a derivative at (${u}, ${v}) is too large for float64: ask for a lower order`,
      );
    }
    return rowsOf(values, size).map((row, k) => triples(row).slice(0, size - k));
  }

  /** The constructor's options, which it also takes back from `JSON.parse`. */
  toJSON(): Required<NurbsSurfaceOptions> {
    const { degreeU, degreeV, points, weights, knotsU, knotsV, trims } = this;
    return { degreeU, degreeV, points, weights, knotsU, knotsV, trims };
  }
}

export function siteAt(
  { degreeU, degreeV, knotsU, knotsV }: SurfaceData,
  givenU: unknown,
  givenV: unknown,
): SurfaceSite {
  const u = readParameter('u', givenU, { knots: knotsU, degree: degreeU }, 'the surface');
  const v = readParameter('v', givenV, { knots: knotsV, degree: degreeV }, 'the surface');
  return { u, v, spanU: findSpan(knotsU, degreeU, u), spanV: findSpan(knotsV, degreeV, v) };
}

/** It checks and copies the arrays, as the constructor does. */
export function surfaceFrom(data: SurfaceData, trims: NurbsSurfaceOptions['trims'] = data.trims): NurbsSurface {
  const { degreeU, degreeV, countU, knotsU, knotsV } = data;
  const net = copyIfRight(data);
  if (net) return new NurbsSurface(new Checked(net, trims) as unknown as NurbsSurfaceOptions);
  // The long way names the fault by row and column.
  const [points, weights] = [rowsOf(data.points, countU), rowsOf(data.weights, countU)];
  return new NurbsSurface({ degreeU, degreeV, knotsU, knotsV, points, weights, trims });
}

/** The same net, which both share, within other trims. */
export function withTrims(surface: NurbsSurface, trims: NurbsSurfaceOptions['trims']): NurbsSurface {
  return new NurbsSurface(new Checked(surfaceData(surface), trims) as unknown as NurbsSurfaceOptions);
}

function copyIfRight({ degreeU, degreeV, countU, countV, points, weights, knotsU, knotsV }: Net): Net | undefined {
  if (countU <= degreeU || countV <= degreeV) return undefined;
  try {
    return {
      degreeU: readDegree(degreeU),
      degreeV: readDegree(degreeV),
      countU,
      countV,
      points: readPoints(points, undefined, allocateInSlab),
      weights: sharedWeights(weights, countU * countV),
      knotsU: sharedKnots(knotsU, degreeU, countU),
      knotsV: sharedKnots(knotsV, degreeV, countV),
    };
  } catch {
    return undefined;
  }
}

function readSurface(options: NurbsSurfaceOptions): Checked {
  checkOptions('NurbsSurface', options, '{ degreeU, degreeV, points, weights, knotsU, knotsV, trims }');
  warnOfUnknownOptions('NurbsSurface', options, [
    'degreeU',
    'degreeV',
    'points',
    'weights',
    'knotsU',
    'knotsV',
    'trims',
  ]);
  const degreeU = within('along u', () => readDegree(options.degreeU));
  const degreeV = within('along v', () => readDegree(options.degreeV));
  const { points, countU, countV } = readNet(options.points);
  for (const [name, count, degree] of [
    ['u', countU, degreeU],
    ['v', countV, degreeV],
  ] as const) {
    if (count > degree) continue;
    throw new NurbsError(
      'invalid-points',
      `${count} points given along ${name}, at least ${degree + 1} needed for degree ${degree}`,
    );
  }
  const weights = readNetWeights(options.weights, countU, countV);
  const knotsU = within('along u', () => readCurveKnots(options.knotsU, degreeU, countU));
  const knotsV = within('along v', () => readCurveKnots(options.knotsV, degreeV, countV));
  return new Checked({ degreeU, degreeV, countU, countV, points, weights, knotsU, knotsV }, options.trims);
}

/** Says which part of the surface a curve's refusal is about. */
export function within<T>(part: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw withPrefix(`${part}, `, error);
  }
}

function readNet(input: unknown): { points: Float64Array; countU: number; countV: number } {
  if (!Array.isArray(input))
    throw new NurbsError('invalid-points', `points must be a list of rows of points, not ${show(input)}`);
  const count = input.length * (isList(input[0]) ? input[0].length / (Array.isArray(input[0]) ? 1 : 3) : 1);
  checkLimit('control points', count, MAX_POINTS, 'split the surface');
  const rows = Array.from(input, (row, i) => readPoints(row, (j) => `points[${i}][${j}]`));
  const size = rows[0]?.length ?? 0;
  const points = new Float64Array(size * rows.length);
  for (const [i, row] of rows.entries()) {
    if (row.length !== size) {
      throw new NurbsError(
        'invalid-points',
        `points[${i}] has ${row.length / 3} points and points[0] has ${size / 3}: all rows need as many`,
      );
    }
    points.set(row, size * i);
  }
  return { points, countU: rows.length, countV: size / 3 };
}

function readNetWeights(input: unknown, countU: number, countV: number): Float64Array {
  if (input === undefined) return readWeights(input, countU * countV);
  if (!Array.isArray(input) || input.length !== countU || !input.every((row) => isList(row) && row.length === countV)) {
    throw new NurbsError('invalid-weights', `weights must be ${countU} rows of ${countV} numbers, as the points are`);
  }
  try {
    const all: unknown[] = [];
    for (const row of input) for (let j = 0; j < countV; j++) all.push(row[j]);
    return readWeights(all, countU * countV);
  } catch (error) {
    const { code, message } = error as NurbsError;
    throw new NurbsError(
      code,
      message.replace(/\[(\d+)\]/g, (_, index) => `[${Math.floor(index / countV)}][${index % countV}]`),
    );
  }
}

function readTrims(input: unknown): readonly (readonly NurbsCurve[])[] {
  if (!Array.isArray(input))
    throw new NurbsError('invalid-argument', `trims must be a list of loops, not ${show(input)}`);
  return Object.freeze(
    Array.from(input, (loop, i) => {
      if (Array.isArray(loop) && loop.length === 0)
        throw new NurbsError('invalid-argument', `trims[${i}] has no curve: leave it out`);
      return Object.freeze(
        Array.from(Array.isArray(loop) ? loop : [loop], (curve, j) =>
          curve instanceof NurbsCurve ? curve : within(`in trims[${i}][${j}]`, () => new NurbsCurve(curve)),
        ),
      );
    }),
  );
}
