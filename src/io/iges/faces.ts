import { brokenFile } from '../../base/errors.js';
import { runToEnd, type Work } from '../../base/pace.js';
import type { NurbsCurve } from '../../geometry/curve.js';
import { reverseCurve } from '../../geometry/operations/reverse.js';
import type { Vec3 } from '../../geometry/points.js';
import { followPath } from '../../geometry/primitives/follow.js';
import type { NurbsSurface } from '../../geometry/surface/surface.js';
import { Cover } from '../../solid/trims/cover.js';
import { cutAtCorners } from '../../solid/trims/pieces.js';
import { FIT_TOLERANCE, probesOf } from '../../solid/trims/probes.js';
import { type Boundary, trimSurface } from '../../solid/trims/trim.js';
import { movedCurve, movedSurface } from '../affine.js';
import type { Extent } from './analytic.js';
import { isCurve, join, readPieces } from './curves.js';
import type { Entity } from './entity.js';
import type { IgesFile } from './file.js';
import { planeAround, readSurface } from './surfaces.js';

const PLANE = 108;

/** One curve of a type 141 boundary. */
interface Edge {
  readonly inSpace: number;
  readonly backwards: boolean;
  readonly inParameters: number[];
}

/** Type 143 or 144. */
export function* readFace(entity: Entity, file: IgesFile): Work<NurbsSurface> {
  const [surfaceId, ...loopIds] = partsOfFace(entity);
  const keepsBorder = entity.type === 144 && !hasOuterBoundary(entity, file);
  const isLostHole = (id: number, i: number): boolean => entity.type === 144 && i > 0 && namesNoCurve(id, file);
  const kept = loopIds.filter((id, i) => !isLostHole(id, i));
  if (kept.length < loopIds.length) file.assume('one of its holes names no curve, and is left out');
  const boundaries = kept.slice(Number(keepsBorder)).map((id) => boundaryOf(id, file));
  const face =
    file.entity(surfaceId).type === PLANE
      ? file.follow(surfaceId, (plane) => planeWithin(plane, file, boundaries, keepsBorder))
      : yield* trimSurface(
          file.follow(surfaceId, (base) => readSurface(base, file, extentOf(boundaries))),
          boundaries,
          keepsBorder,
          file.assume,
        );
  return movedSurface(face, file.matrixOf(entity));
}

/** Of a type 144, whose flag and pointer may contradict each other. */
function hasOuterBoundary(face: Entity, file: IgesFile): boolean {
  const pointer = face.number(4, 0);
  if (pointer === 0 || face.number(2) !== 0) return pointer !== 0;
  if (!file.has(pointer, 142)) return false;
  file.assume("its flag says that its surface's border bounds it, but it names an outer boundary, which is taken");
  return true;
}

/** Open CASCADE writes such a boundary for a loop that it fails to convert. */
function namesNoCurve(id: number, file: IgesFile): boolean {
  return file.has(id, 142) && file.follow(id, (loop) => loop.number(3, 0) === 0 && loop.number(4, 0) === 0);
}

function extentOf(boundaries: readonly Boundary[]): Extent {
  const pointsOf = (curves: NurbsCurve[]): Readonly<Vec3>[] => curves.flatMap(({ points }) => points);
  return () => {
    const inSpace = boundaries.map((boundary) => pointsOf(boundary.inSpace()));
    if (inSpace.every((points) => points.length > 0)) return { inSpace: inSpace.flat(), inParameters: [] };
    return { inSpace: [], inParameters: boundaries.flatMap((boundary) => pointsOf(boundary.inParameters())) };
  };
}

/** The surface and then the boundaries of a type 143 or 144. */
export function partsOfFace(entity: Entity): number[] {
  if (entity.type === 143) return [entity.number(2), ...entity.numbers(4, entity.count(3))];
  return [entity.number(1), entity.number(4, 0), ...entity.numbers(5, entity.count(3))];
}

/** Type 108 with its own boundary. `holes` are the planes that a type 402 of form 9 cuts out of it. */
export function readPlane(entity: Entity, file: IgesFile, holes: readonly number[] = []): NurbsSurface {
  if (entity.form === -1) throw brokenFile('it is a hole in no plane');
  return planeWithin(
    entity,
    file,
    holes.map((id) => file.follow(id, ownBoundaryOf)),
    true,
  );
}

/** A plane has no parameters, so only boundaries in space count. */
function planeWithin(plane: Entity, file: IgesFile, given: readonly Boundary[], keepsBorder: boolean): NurbsSurface {
  const loops = (keepsBorder ? [ownBoundaryOf(plane, file), ...given] : given).map(({ inSpace }) => inSpace());
  if (loops.length === 0 || loops.some((loop) => loop.length === 0))
    throw brokenFile('it has no boundary in space, and so no end');
  const base = { surface: planeAround(plane, file, loops.flat()) };
  return runToEnd(trimSurface(base, loops.map(inSpaceOnly), false, file.assume));
}

function ownBoundaryOf(plane: Entity, file: IgesFile): Boundary {
  return inSpaceOnly(movedWith(plane, file, curvesAt(plane.number(5, 0), file)));
}

function inSpaceOnly(curves: NurbsCurve[]): Boundary {
  return { inParameters: () => [], inSpace: () => curves, prefersSpace: true };
}

/** Type 141 or 142 on its own: its curve in space. */
export function readCurveOnSurface(entity: Entity, file: IgesFile): NurbsCurve {
  const inSpace = curvesInSpace(entity, file);
  if (inSpace.length > 0) return join(inSpace);
  const { surface, map } = file.follow(entity.number(entity.type === 141 ? 3 : 2), (base) =>
    readSurface(base, file, extentOf([boundaryIn(entity, file)])),
  );
  const cover = new Cover(surface);
  const pieces = curvesInParameters(entity, file)
    .flatMap(cutAtCorners)
    .map((piece) => {
      const pointAt = (t: number): Vec3 => {
        const [u, v] = piece.point(t);
        return cover.pointAt(map?.(u, v) ?? [u, v]);
      };
      return followPath(pointAt, probesOf(piece, 16), FIT_TOLERANCE * cover.size).curve;
    });
  if (pieces.length === 0) throw brokenFile('it has no curve');
  file.assume(`it is given in parameters only, so it is fitted within ${FIT_TOLERANCE} of its surface's size`);
  return join(movedWith(entity, file, pieces));
}

function boundaryOf(id: number, file: IgesFile): Boundary {
  return file.follow(id, (entity) => {
    // Not in the standard, but there is only one thing that it can mean.
    if (isCurve(entity)) return inSpaceOnly(readPieces(entity, file).map(({ curve }) => curve));
    return boundaryIn(entity, file);
  });
}

function boundaryIn(entity: Entity, file: IgesFile): Boundary {
  if (entity.type !== 141 && entity.type !== 142) throw brokenFile('this type is no boundary');
  return {
    inParameters: () => curvesInParameters(entity, file),
    inSpace: () => curvesInSpace(entity, file),
    prefersSpace: entity.type === 141 ? entity.number(2) === 1 : entity.number(5, 0) === 2,
  };
}

/** A type 142 is one such edge. */
export function edgesOf(entity: Entity): Edge[] {
  if (entity.type === 142)
    return [{ inSpace: entity.number(4, 0), backwards: false, inParameters: [entity.number(3)] }];
  let at = 5;
  return Array.from({ length: entity.count(4) }, () => {
    const edge = {
      inSpace: entity.number(at),
      backwards: entity.number(at + 1) === 2,
      inParameters: entity.numbers(at + 3, entity.count(at + 2)),
    };
    at += 3 + edge.inParameters.length;
    return edge;
  });
}

function curvesInSpace(entity: Entity, file: IgesFile): NurbsCurve[] {
  if (entity.type === 142) return movedWith(entity, file, curvesAt(entity.number(4, 0), file));
  const curves = edgesOf(entity).flatMap(({ inSpace, backwards }) =>
    backwards ? curvesAt(inSpace, file).map(reverseCurve).reverse() : curvesAt(inSpace, file),
  );
  return movedWith(entity, file, curves);
}

function curvesInParameters(entity: Entity, file: IgesFile): NurbsCurve[] {
  if (entity.type === 142) return curvesAt(entity.number(3), file);
  const edges = edgesOf(entity);
  if (edges.some(({ inParameters }) => inParameters.length === 0)) return [];
  return edges.flatMap(({ inParameters }) => inParameters.flatMap((id) => curvesAt(id, file)));
}

function curvesAt(id: number, file: IgesFile): NurbsCurve[] {
  return id === 0 ? [] : file.follow(id, readPieces).map(({ curve }) => curve);
}

function movedWith(entity: Entity, file: IgesFile, curves: NurbsCurve[]): NurbsCurve[] {
  if (entity.matrix === 0) return curves;
  const matrix = file.matrixOf(entity);
  return curves.map((curve) => movedCurve(curve, matrix));
}
