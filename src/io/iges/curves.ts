import { brokenFile } from '../../base/errors.js';
import { lastAtMost } from '../../base/search.js';
import { dataOf, NurbsCurve, sizeOfCurves } from '../../geometry/curve.js';
import { joinCurves } from '../../geometry/operations/join.js';
import { subCurve } from '../../geometry/operations/split.js';
import type { Vec3 } from '../../geometry/points.js';
import { distance } from '../../geometry/vectors.js';
import { movedCurve } from '../affine.js';
import { withoutRoundingDips } from '../numbers.js';
import { readCircularArc, readConicArc } from './conics.js';
import type { Entity } from './entity.js';
import type { IgesFile } from './file.js';
import { type IgesCurve, statedRange } from './parametrised.js';
import { crossesSeam, twoTurns } from './periodic.js';
import { bezierOf } from './polynomial.js';

const COMPOSITE = 102;
/** The parameter of a type 126 that says so. */
const PERIODIC = 6;
const POINTS = [116, 132];
/** Composites may name each other many times over. */
const MAX_COMPOSITE_PIECES = 20_000;
/** Ends that are closer than this share of a curve's size are one point. */
const JOINING_GAP = 1e-6;

const READERS = new Map<number, (entity: Entity, file: IgesFile) => IgesCurve>([
  [100, (entity): IgesCurve => readCircularArc(entity)],
  [104, readConicArc],
  [106, readPath],
  [110, readLine],
  [112, readPolynomialSpline],
  [126, readBSpline],
]);

export function isCurve({ type }: Entity): boolean {
  return type === COMPOSITE || READERS.has(type);
}

/** A composite's parameter runs from 0 through the ranges of its pieces. */
export function readCurve(entity: Entity, file: IgesFile): IgesCurve {
  const pieces = readPieces(entity, file);
  if (entity.type !== COMPOSITE) return pieces[0];
  const curve = join(pieces.map((piece) => piece.curve));
  if (pieces.every(({ map }) => !map)) return { curve };
  const starts = [0];
  for (const {
    curve: { domain },
  } of pieces)
    starts.push(starts[starts.length - 1] + (domain[1] - domain[0]));
  const map = (t: number): number => {
    const index = lastAtMost(starts, t, 0, pieces.length);
    const shift = pieces[index].curve.domain[0] - starts[index];
    return (pieces[index].map?.(t + shift) ?? t + shift) - shift;
  };
  return { curve, map };
}

/** The curve, or the pieces of a composite, in the coordinates of its parent. */
export function readPieces(entity: Entity, file: IgesFile, tally: { pieces: number } = { pieces: 0 }): IgesCurve[] {
  const read = READERS.get(entity.type);
  if (!read && entity.type !== COMPOSITE) throw brokenFile('this type is not read as a curve');
  if (++tally.pieces > MAX_COMPOSITE_PIECES) throw brokenFile(`it has more than ${MAX_COMPOSITE_PIECES} pieces`);
  const pieces = read ? [read(entity, file)] : readMembers(entity, file, tally);
  if (entity.matrix === 0) return pieces;
  const matrix = file.matrixOf(entity);
  return pieces.map(({ curve, map }) => ({ curve: movedCurve(curve, matrix), map }));
}

function readMembers(composite: Entity, file: IgesFile, tally: { pieces: number }): IgesCurve[] {
  const pieces: IgesCurve[] = [];
  const add = (member: Entity): void => {
    if (!POINTS.includes(member.type)) pieces.push(...readPieces(member, file, tally));
  };
  for (const id of composite.numbers(2, composite.count(1))) file.follow(id, add);
  if (pieces.length === 0) throw brokenFile('it holds no curve');
  return pieces;
}

export function join(curves: readonly NurbsCurve[], start: number = 0): NurbsCurve {
  return joinCurves(curves, JOINING_GAP * sizeOfCurves(curves), start);
}

function readLine(entity: Entity): IgesCurve {
  if (entity.form !== 0) throw brokenFile('it has no end');
  const points = entity.size > 6 ? entity.floats(1, 6) : [entity.point(1), entity.point(4)];
  return { curve: new NurbsCurve({ degree: 1, points }) };
}

/** Type 106. */
function readPath(entity: Entity): IgesCurve {
  if (![11, 12, 13, 63].includes(entity.form))
    throw brokenFile('of this type, only paths are read, and no points or annotations');
  const [layout, count] = [entity.number(1), entity.count(2, 2)];
  if (![1, 2, 3].includes(layout)) throw brokenFile(`its interpretation flag is ${layout}, and not 1, 2 or 3`);
  const points = Array.from(
    { length: count },
    (_, i): Vec3 =>
      layout === 1
        ? [entity.number(4 + 2 * i), entity.number(5 + 2 * i), entity.number(3)]
        : entity.point(3 + 3 * (layout - 1) * i),
  );
  if (entity.form === 63 && distance(points[0], points[count - 1]) > 0) points.push(points[0]);
  return { curve: new NurbsCurve({ degree: 1, points, knots: [0, ...points.keys(), points.length - 1] }) };
}

/** Type 112: for each segment and each coordinate, a cubic in the distance from the segment's breakpoint. */
function readPolynomialSpline(entity: Entity): IgesCurve {
  const count = entity.count(4, 1);
  const breaks = entity.numbers(5, count + 1);
  const segments = breaks.slice(1).flatMap((end, i) => {
    const h = end - breaks[i];
    if (h === 0) return [];
    const columns = [0, 4, 8].map((axis) => bezierOf(entity.numbers(6 + count + 12 * i + axis, 4), h));
    const points = [0, 1, 2, 3].map((k) => columns.map((column) => column[k]));
    return new NurbsCurve({ degree: 3, points, knots: [0, 0, 0, 0, h, h, h, h] });
  });
  return { curve: join(segments, breaks[0]) };
}

/** Type 126. */
function readBSpline(entity: Entity, file: IgesFile): IgesCurve {
  const count = entity.count(1) + 1;
  const degree = entity.count(2);
  const knots = withoutRoundingDips(entity.floats(7, count + degree + 1));
  const at = 7 + knots.length;
  const weights = weightsOf(entity.floats(at, count));
  const given = new NurbsCurve({ degree, knots, weights, points: entity.floats(at + count, 3 * count) });
  const stated = [entity.number(at + 4 * count, given.domain[0]), entity.number(at + 4 * count + 1, given.domain[1])];
  const goesRound = crossesSeam(given.domain, stated) && entity.number(PERIODIC) === 1;
  const whole = goesRound ? new NurbsCurve(twoTurns(dataOf(given), stated[0])) : given;
  const range = statedRange(dataOf(whole).knots, whole.domain, stated, file.assume);
  return { curve: range ? subCurve(whole, ...range) : whole };
}

/** Nothing if they are equal: then they cancel, and some programs write 0 for those of a polynomial. */
export function weightsOf(given: Float64Array): Float64Array | undefined {
  for (let i = 1; i < given.length; i++) if (given[i] !== given[0]) return given;
  return undefined;
}
