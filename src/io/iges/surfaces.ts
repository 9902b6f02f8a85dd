import { type Assume, brokenFile } from '../../base/errors.js';
import { dataOf, type NurbsCurve } from '../../geometry/curve.js';
import { domainEnd } from '../../geometry/knots.js';
import { pointAt, type Vec3 } from '../../geometry/points.js';
import { extrudeCurve, revolvedNet } from '../../geometry/surface/construct.js';
import type { SurfaceData } from '../../geometry/surface/de-boor.js';
import { betweenInV, transposed } from '../../geometry/surface/operations.js';
import { type NurbsSurface, surfaceData, surfaceFrom } from '../../geometry/surface/surface.js';
import {
  addScaled,
  cross,
  distance,
  dot,
  length,
  perpendicular,
  reject,
  scaled,
  subtract,
  unit,
} from '../../geometry/vectors.js';
import { offsetAnalytic } from '../../solid/evaluate/analytic.js';
import { exactSurface } from '../../solid/exact/surface.js';
import type { Surface } from '../../solid/topology.js';
import type { MappedSurface } from '../../solid/trims/trim.js';
import { invertPlacement, movedCurve, movedSurface } from '../affine.js';
import { FULL_TURN, sweepBetween, withoutRoundingDips } from '../numbers.js';
import { type Extent, isAnalytic, mappedAnalytic, readAnalytic } from './analytic.js';
import { readCircularArc } from './conics.js';
import { readCurve, weightsOf } from './curves.js';
import type { Entity } from './entity.js';
import { type IgesFile, placed } from './file.js';
import { angleMap, type IgesCurve, normalised, statedRange } from './parametrised.js';
import { crossesSeam, twoTurnsInV } from './periodic.js';
import { readPolynomialSurface } from './polynomial.js';
import { readRuledSurface } from './ruled.js';

/** The parameters of a type 128 that say so, of u and of v. */
const PERIODIC = [8, 9];

const READERS = new Map<number, (entity: Entity, file: IgesFile, extent?: Extent) => MappedSurface>([
  [114, readPolynomialSurface],
  [118, readRuledSurface],
  [120, readRevolvedSurface],
  [122, readTabulatedCylinder],
  [128, readBSplineSurface],
  [140, readOffsetSurface],
]);
/** How far a full turn may be off: π is printed as 3.142, 3.15 or 3.1415. */
const [ROUNDED_OVER, ROUNDED_UNDER] = [0.02, 2e-4];
/** In radians. Between them, an arc is too short if it is also below `HAIR` of its distance from the axis. */
const [MIN_ARC, SHORT_ARC] = [1e-5, 1e-3];
const HAIR = 1e-4;
const UNIT_KNOTS = Float64Array.of(0, 0, 1, 1);
const UNIT_SQUARE: Omit<SurfaceData, 'points'> = {
  degreeU: 1,
  degreeV: 1,
  countU: 2,
  countV: 2,
  knotsU: UNIT_KNOTS,
  knotsV: UNIT_KNOTS,
  weights: Float64Array.of(1, 1, 1, 1),
  trims: [],
};

export function isSurface(entity: Entity): boolean {
  return READERS.has(entity.type) || isAnalytic(entity);
}

/** Untrimmed, in the coordinates of its parent. */
export function readSurface(entity: Entity, file: IgesFile, extent?: Extent): MappedSurface {
  const own: Extent | undefined =
    extent &&
    (() => {
      const { inSpace, inParameters } = extent();
      const back = invertPlacement(file.matrixOf(entity));
      return { inSpace: inSpace.map((point) => placed(back, point)), inParameters };
    });
  const { surface, map } = isAnalytic(entity)
    ? mappedAnalytic(readAnalytic(entity, file), own)
    : (READERS.get(entity.type)?.(entity, file, own) ?? {});
  if (!surface) throw brokenFile('this type is not read as a surface');
  return { surface: movedSurface(surface, file.matrixOf(entity)), map };
}

/** Type 108 has no border, so this is a rectangle around the curves, which are in the coordinates of its parent. */
export function planeAround(entity: Entity, file: IgesFile, curves: readonly NurbsCurve[]): NurbsSurface {
  const given = entity.point(1);
  if (length(given) === 0) throw brokenFile('its normal is zero');
  const normal = unit(given);
  const foot = scaled(normal, entity.number(4) / length(given));
  const first = perpendicular(normal);
  const matrix = file.matrixOf(entity);
  const origin = placed(matrix, foot);
  const x = unit(subtract(placed(matrix, addScaled(foot, first, 1)), origin));
  const y = unit(cross(cross(x, subtract(placed(matrix, addScaled(foot, cross(normal, first), 1)), origin)), x));
  const [us, vs] = [x, y].map((axis) => {
    const range = [Infinity, -Infinity];
    for (const curve of curves) {
      const { points } = dataOf(curve);
      for (let i = 0; 3 * i < points.length; i++) {
        const along = dot(subtract(pointAt(points, i), origin), axis);
        range[0] = Math.min(range[0], along);
        range[1] = Math.max(range[1], along);
      }
    }
    return range;
  });
  if (us[0] === us[1] || vs[0] === vs[1]) throw brokenFile('its boundary encloses nothing');
  const points = new Float64Array(12);
  for (let i = 0; i < 4; i++) points.set(addScaled(addScaled(origin, x, us[i >> 1]), y, vs[i & 1]), 3 * i);
  return surfaceFrom({ ...UNIT_SQUARE, points });
}

/** Type 120: u is the generatrix's parameter, and v the angle. */
function readRevolvedSurface(entity: Entity, file: IgesFile): MappedSurface {
  const [center, tip] = axisOf(entity, file);
  const axis = subtract(tip, center);
  const { curve, map } = file.follow(entity.number(2), (part) => readGeneratrix(part, file, center, axis));
  const startAngle = entity.number(3);
  const endAngle = startAngle + sweepOf(startAngle, entity.number(4), file.assume);
  const turned = revolvedNet(curve, { center, axis, startAngle, endAngle });
  const knotsU = turned.knotsU.map((share) => (share < 1 ? startAngle + share * (endAngle - startAngle) : endAngle));
  const around = angleMap(startAngle, endAngle, (turned.countU - 1) / 2);
  return { surface: surfaceFrom(transposed({ ...turned, knotsU })), map: (u, v) => [map?.(u) ?? u, around(v)] };
}

/** An arc too short to sweep a surface is a circle whose end was rounded past its start. */
function readGeneratrix(entity: Entity, file: IgesFile, center: Vec3, axis: Vec3): IgesCurve {
  const read = readCurve(entity, file);
  const [from, to] = read.curve.domain;
  if (entity.type !== 100 || to - from > SHORT_ARC) return read;
  const [start, end] = [read.curve.point(from), read.curve.point(to)];
  const isHair = distance(start, end) < HAIR * length(reject(subtract(start, center), unit(axis)));
  if (to - from > MIN_ARC && !isHair) return read;
  const { curve, map } = readCircularArc(entity, 2 * SHORT_ARC);
  return { curve: movedCurve(curve, file.matrixOf(entity)), map };
}

/** Two points on the axis of a type 120. */
export function axisOf(entity: Entity, file: IgesFile): Vec3[] {
  return file.follow(entity.number(1), (line) => {
    if (line.type !== 110) throw brokenFile('an axis must be a line of type 110');
    return [file.pointOf(line, line.point(1)), file.pointOf(line, line.point(4))];
  });
}

/** No surface turns more than once, so what is over a turn is a rounded π, or a fault. */
function sweepOf(start: number, end: number, assume: Assume): number {
  if (end - start > FULL_TURN + ROUNDED_OVER)
    assume(`it turns by ${end - start} radians, and is read as one full turn`);
  return end - start > FULL_TURN - ROUNDED_UNDER ? FULL_TURN : sweepBetween(start, end) || FULL_TURN;
}

/** Type 140. It keeps the parameters of its basis. */
function readOffsetSurface(entity: Entity, file: IgesFile, extent?: Extent): MappedSurface {
  const distance = offsetOf(entity, file);
  return file.follow(entity.number(5), (basis) => {
    if (isAnalytic(basis) && basis.matrix === 0) {
      return mappedAnalytic(offsetAnalytic(readAnalytic(basis, file), distance), extent);
    }
    const { surface, map } = readSurface(basis, file, extent);
    const offset: Surface = { kind: 'offset', basis: { kind: 'spline', data: surfaceData(surface) }, distance };
    file.assume('no NURBS has its shape exactly, so it is fitted');
    return { surface: exactSurface(offset, surface.domainU, surface.domainV), map };
  });
}

/** Of a type 140: its distance along the normal of its basis. Its indicator tells the side, at the basis's middle. */
export function offsetOf(entity: Entity, file: IgesFile): number {
  const normal = file.follow(entity.number(5), (basis): Readonly<Vec3> => {
    if (!isAnalytic(basis)) {
      const { surface } = readSurface(basis, file);
      const [u, v] = [surface.domainU, surface.domainV].map(([from, to]) => (from + to) / 2);
      return surface.normal(u, v);
    }
    // An endless surface has no middle, and its parameters count as 0 there.
    const { kind, frame } = readAnalytic(basis, file);
    const outwards = kind === 'plane' ? frame.z : kind === 'sphere' ? scaled(frame.x, -1) : frame.x;
    return subtract(file.pointOf(basis, [...outwards]), file.pointOf(basis, [0, 0, 0]));
  });
  return dot(normal, entity.point(1)) < 0 ? -entity.number(4) : entity.number(4);
}

/** Type 122: both parameters run from 0 to 1. */
function readTabulatedCylinder(entity: Entity, file: IgesFile): MappedSurface {
  const { curve, map } = normalised(file.follow(entity.number(1), readCurve));
  return {
    surface: extrudeCurve(curve, subtract(entity.point(2), curve.point(0))),
    map: map && ((u, v) => [map(u), v]),
  };
}

/** Type 128. In the file, u runs fastest. */
function readBSplineSurface(entity: Entity, file: IgesFile): MappedSurface {
  const [countU, countV, degreeU, degreeV] = [
    entity.count(1) + 1,
    entity.count(2) + 1,
    entity.count(3),
    entity.count(4),
  ];
  const knotsU = withoutRoundingDips(entity.floats(10, countU + degreeU + 1));
  const knotsV = withoutRoundingDips(entity.floats(10 + knotsU.length, countV + degreeV + 1));
  const [at, count] = [10 + knotsU.length + knotsV.length, countU * countV];
  const [givenWeights, xyz] = [weightsOf(entity.floats(at, count)), entity.floats(at + count, 3 * count)];
  const weights = new Float64Array(count);
  const points = new Float64Array(3 * count);
  for (let i = 0, to = 0; i < countU; i++) {
    for (let from = i; from < count; from += countU, to++) {
      weights[to] = givenWeights?.[from] ?? 1;
      for (let k = 0; k < 3; k++) points[3 * to + k] = xyz[3 * from + k];
    }
  }
  const whole = surfaceFrom({ degreeU, degreeV, countU, countV, points, weights, knotsU, knotsV, trims: [] });
  let net = surfaceData(whole);
  for (let axis = 0; axis < 2; axis++) {
    const domain = axis === 0 ? whole.domainU : whole.domainV;
    const stated = domain.map((end, i) => entity.number(at + 4 * count + 2 * axis + i, end));
    if (stated[0] === domain[0] && stated[1] === domain[1]) continue;
    let along = axis === 0 ? transposed(net) : net;
    if (crossesSeam(domain, stated) && entity.number(PERIODIC[axis]) === 1) along = twoTurnsInV(along, stated[0]);
    const { knotsV: knots, degreeV: degree } = along;
    const range = statedRange(knots, [knots[degree], domainEnd(knots, degree)], stated, file.assume);
    if (range) net = axis === 0 ? transposed(betweenInV(along, ...range)) : betweenInV(along, ...range);
  }
  return { surface: net === surfaceData(whole) ? whole : surfaceFrom(net) };
}
