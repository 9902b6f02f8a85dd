import { checkChoice } from '../../base/checks.js';
import { dataOf, NurbsCurve } from '../curve.js';
import type { CurveData } from '../de-boor.js';
import { findSpan } from '../knots.js';
import { cutCorners, spansOf } from '../operations/corner-cutting.js';
import { combine, discreteBSplines } from '../operations/discrete-b-splines.js';
import { insertKnot } from '../operations/refine.js';
import { knotsBetween, splitCurve } from '../operations/split.js';
import { type AffineMatrix, readAffine, transformPoints } from '../operations/transform.js';
import { readParameter } from '../parameter.js';
import { rowsOf } from '../points.js';
import type { SurfaceData } from './de-boor.js';
import { type NurbsSurface, surfaceData, surfaceFrom } from './surface.js';

/** One of a surface's two parameters. */
export type SurfaceDirection = 'u' | 'v';

/** The same surface with a knot inserted into one direction. */
export function insertSurfaceKnot(
  surface: NurbsSurface,
  direction: SurfaceDirection,
  t: number,
  times: number = 1,
): NurbsSurface {
  return changeRows(surface, direction, (row) => insertKnot(row, t, times));
}

/** The parts before and after the line on which one parameter is t. Both keep their parameters, and the trims. */
export function splitSurface(
  surface: NurbsSurface,
  direction: SurfaceDirection,
  t: number,
): [before: NurbsSurface, after: NurbsSurface] {
  const { knotsU, knotsV, degreeU, degreeV } = surfaceData(surface);
  const along =
    readDirection(direction) === 'u' ? { knots: knotsU, degree: degreeU } : { knots: knotsV, degree: degreeV };
  const at = readParameter(direction, t, along, 'the surface');
  const part = (index: number): NurbsSurface => changeRows(surface, direction, (row) => splitCurve(row, at)[index]);
  return [part(0), part(1)];
}

/** Changes each curve of the net that runs in one direction. All must come out on the same knots. */
export function changeRows(
  surface: NurbsSurface,
  direction: SurfaceDirection,
  change: (row: NurbsCurve) => NurbsCurve,
): NurbsSurface {
  const turn = readDirection(direction) === 'u' ? transposed : (data: SurfaceData): SurfaceData => data;
  const data = turn(surfaceData(surface));
  const rows = curvesAlongV(data).map((row) => dataOf(change(new NurbsCurve(row))));
  const flat = (name: 'points' | 'weights'): Float64Array => {
    const all = new Float64Array(rows.reduce((sum, row) => sum + row[name].length, 0));
    for (let i = 0, at = 0; i < rows.length; at += rows[i++][name].length) all.set(rows[i][name], at);
    return all;
  };
  return surfaceFrom(
    turn({
      ...data,
      countV: rows[0].weights.length,
      knotsV: rows[0].knots,
      points: flat('points'),
      weights: flat('weights'),
    }),
  );
}

/** The exact curve on which one parameter has the value t. Its own parameter is the other one. Trims are ignored. */
export function isoCurve(surface: NurbsSurface, direction: SurfaceDirection, t: number): NurbsCurve {
  const data = readDirection(direction) === 'u' ? transposed(surfaceData(surface)) : surfaceData(surface);
  const at = readParameter(direction, t, { knots: data.knotsV, degree: data.degreeV }, 'the surface');
  const span = findSpan(data.knotsV, data.degreeV, at);
  const tips = curvesAlongV(data).map((row) => {
    let level = spansOf(row, span, span);
    while (level.degree > 0) level = cutCorners(level, at);
    return level;
  });
  return new NurbsCurve({
    degree: data.degreeU,
    knots: data.knotsU,
    points: tips.map(({ points }) => points),
    weights: tips.map(({ weights }) => weights[0]),
  });
}

/** The same face with its normals and its winding turned over: u and v change places, in the trims too. */
export function flipSurface(surface: NurbsSurface): NurbsSurface {
  return surfaceFrom(transposed(surfaceData(surface)));
}

/** As `transformCurve`. A mirroring matrix turns the normals inwards, and `flipSurface` turns them back. */
export function transformSurface(surface: NurbsSurface, matrix: AffineMatrix): NurbsSurface {
  const data = surfaceData(surface);
  return surfaceFrom({ ...data, points: transformPoints(data.points, readAffine(matrix)) }, surface.trims);
}

/** The part between two values of v within the domain, clamped. One matrix serves all rows. */
export function betweenInV(data: SurfaceData, start: number, end: number): SurfaceData {
  const order = data.degreeV + 1;
  const knotsV = knotsBetween(data.knotsV, data.degreeV, start, end);
  const { firstColumns, values } = discreteBSplines(data.knotsV, data.degreeV, knotsV);
  const countV = firstColumns.length;
  const weights = new Float64Array(data.countU * countV);
  const points = new Float64Array(3 * weights.length);
  for (let i = 0, at = 0; i < data.countU; i++) {
    for (let j = 0; j < countV; j++, at++)
      weights[at] = combine(data, i * data.countV + firstColumns[j], values, order * j, order, points, at);
  }
  return { ...data, countV, knotsV, points, weights };
}

function readDirection(direction: SurfaceDirection): SurfaceDirection {
  return checkChoice('direction', direction, ['u', 'v']);
}

function curvesAlongV({ degreeV, countU, points, weights, knotsV }: SurfaceData): CurveData[] {
  const weightRows = rowsOf(weights, countU);
  return rowsOf(points, countU).map((row, i) => ({
    degree: degreeV,
    knots: knotsV,
    points: row,
    weights: weightRows[i],
  }));
}

export function transposed({
  degreeU,
  degreeV,
  countU,
  countV,
  points,
  weights,
  knotsU,
  knotsV,
  trims,
}: SurfaceData): SurfaceData {
  const turned = { points: new Float64Array(points.length), weights: new Float64Array(weights.length) };
  for (let j = 0, to = 0; j < countV; j++) {
    for (let from = j; from < weights.length; from += countV, to++) {
      turned.weights[to] = weights[from];
      for (let k = 0; k < 3; k++) turned.points[3 * to + k] = points[3 * from + k];
    }
  }
  return {
    degreeU: degreeV,
    degreeV: degreeU,
    countU: countV,
    countV: countU,
    knotsU: knotsV,
    knotsV: knotsU,
    points: turned.points,
    weights: turned.weights,
    trims: trims.map((loop) =>
      loop.map((curve) => ({ ...curve, points: curve.points.map((_, at, xyz) => xyz[at + [1, -1, 0][at % 3]]) })),
    ),
  };
}
