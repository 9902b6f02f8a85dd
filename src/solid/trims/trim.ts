import { type Assume, brokenFile, NurbsError } from '../../base/errors.js';
import { runToEnd, type Work } from '../../base/pace.js';
import { dataOf, NurbsCurve } from '../../geometry/curve.js';
import type { NurbsSurface } from '../../geometry/surface/surface.js';
import { Stretch } from '../evaluate/stretch.js';
import { Cover, type Uv } from './cover.js';
import { gapBetween, type Probe } from './gap.js';
import { chain, type Loop } from './loop.js';
import { cutAtCorners, endOf, JUMPS, startOf, trimAlong } from './pieces.js';
import { probesOf, steps } from './probes.js';
import { Projector } from './project.js';
import { faceWithin } from './seams.js';
import { holesBetweenSeams } from './whole-torus.js';

/** A surface, with the way from a file's parameters to those of its NURBS form. No map means that they are the same. */
export interface MappedSurface {
  readonly surface: NurbsSurface;
  readonly map?: (u: number, v: number) => [u: number, v: number];
}

/** A loop in the two forms that a file may give. Each is read when it is needed, and is empty if it is not given. */
export interface Boundary {
  readonly inParameters: () => NurbsCurve[];
  readonly inSpace: () => NurbsCurve[];
  readonly prefersSpace: boolean;
}

/** The two forms are the same loop if they are this close, as a share of its size. The second is for `prefersSpace`. */
const [AGREEMENT, CLOSE_AGREEMENT] = [2e-3, 1e-5];
const MAX_COMPARED_PIECES = 8;
/** Where pieces are compared: off the ends and the middle, where even different curves tend to meet. */
const [FEW_SHARES, MANY_SHARES] = [steps(0.13, 0.71, 1), steps(0.13, 0.71, 5)];
/** Of the domain: how far a trim may stick out of it. */
const OVERHANG = 0.05;
/** Of the domain: what is lost when a file prints nine digits. */
const ROUNDING = 2e-9;

export function* trimSurface(
  base: MappedSurface,
  boundaries: readonly Boundary[],
  keepsBorder: boolean,
  assume: Assume,
): Work<NurbsSurface> {
  if (boundaries.length === 0) return base.surface;
  const cover = new Cover(base.surface);
  const projector = new Projector(cover);
  let isWhole = keepsBorder;
  function* project(curves: NurbsCurve[], onJump?: () => void): Work<Loop[] | NurbsError> {
    try {
      const pieces = yield* projector.project(curves, onJump);
      if (pieces.length === 0) throw brokenFile('its boundary is a single point');
      const holes = holesBetweenSeams(cover, pieces);
      isWhole ||= holes !== undefined;
      return holes ?? [chain(cover, pieces, true)];
    } catch (error) {
      return refusalOf(error);
    }
  }
  const loops: Loop[] = [];
  for (const boundary of boundaries) {
    loops.push(...(yield* loopsOf(base, boundary, cover, project, assume)));
    if (boundaries.length > 1) yield;
  }
  return faceWithin(cover, loops, isWhole, assume);
}

/**
 * Programs disagree on the parameters of some surfaces, and never on space. So the curves in parameters, which are
 * cheaper and often exact, are taken only if those in space bear them out.
 */
function* loopsOf(
  { map }: MappedSurface,
  boundary: Boundary,
  cover: Cover,
  project: (curves: NurbsCurve[], onJump?: () => void) => Work<Loop[] | NurbsError>,
  assume: Assume,
): Work<Loop[]> {
  const given = orRefusal(boundary.inParameters);
  const inSpace = orRefusal(boundary.inSpace);
  const toUv = (uv: Uv): Uv => map?.(uv[0], uv[1]) ?? uv;
  const hasSpace = !(inSpace instanceof NurbsError) && inSpace.length > 0;
  if (given instanceof NurbsError || given.length === 0) {
    if (!hasSpace)
      throw [given, inSpace].find((form) => form instanceof NurbsError) ?? brokenFile('its boundary has no curve');
    const projected = yield* project(inSpace, () => assume(`${JUMPS}, and is followed only roughly`));
    if (projected instanceof NurbsError) throw projected;
    return projected;
  }

  const stride = Math.ceil(given.length / MAX_COMPARED_PIECES);
  const shares = given.length > 2 ? FEW_SHARES : MANY_SHARES;
  const probes: Probe[] = [];
  let sticksOut = false;
  for (let piece = 0; piece < given.length; piece += stride) {
    for (let i = 0; i < shares.length; i++) {
      const uv = toUv(pointAlong(given[piece], shares[i]));
      probes.push({ uv, piece });
      sticksOut ||= overhangs(uv, cover, 0) || overhangs(uv, cover, 1);
    }
  }
  const allowed = boundary.prefersSpace ? CLOSE_AGREEMENT : AGREEMENT;
  const gap = hasSpace ? gapBetween(probes, inSpace, cover, allowed) : 0;
  if (hasSpace && (sticksOut || gap > allowed)) {
    const projected = yield* project(inSpace);
    if (!(projected instanceof NurbsError)) {
      if (sticksOut || gap > AGREEMENT)
        assume('its boundary differs in parameters and in space, and that in space is taken');
      return projected;
    }
    if (gap > AGREEMENT) assume('its boundary in space is off its surface, so that in parameters is taken');
  }
  if (sticksOut) assume('its boundary leaves its surface, and is cut off at the border');
  const convert = (curve: NurbsCurve): NurbsCurve[] => {
    // Of a line, three places tell whether it stays one along a parameter.
    if (dataOf(curve).weights.length === 2) {
      const [start, middle, end] = [toUv(startOf(curve)), toUv(pointAlong(curve, 0.4)), toUv(endOf(curve))];
      for (let axis = 0; axis < 2; axis++) {
        const isBetween = (middle[1 - axis] - start[1 - axis]) * (end[1 - axis] - middle[1 - axis]) > 0;
        const drift = Math.abs(start[axis] - middle[axis]) + Math.abs(end[axis] - middle[axis]);
        if (!(isBetween && drift <= ROUNDING * cover.width(axis))) continue;
        const points = new Float64Array(6);
        points[axis] = points[3 + axis] = middle[axis];
        points[1 - axis] = start[1 - axis];
        points[4 - axis] = end[1 - axis];
        return [new NurbsCurve({ degree: 1, points })];
      }
    }
    return cutAtCorners(curve).map((piece) =>
      runToEnd(trimAlong(cover, (t) => toUv(piece.point(t)), probesOf(piece, 8))),
    );
  };
  return [chain(cover, map ? given.flatMap(convert) : given.map(flattened), false)];
}

function orRefusal<Result>(read: () => Result): Result | NurbsError {
  try {
    return read();
  } catch (error) {
    return refusalOf(error);
  }
}

function refusalOf(error: unknown): NurbsError {
  if (error instanceof NurbsError) return error;
  throw error;
}

function pointAlong(curve: NurbsCurve, share: number): Uv {
  const data = dataOf(curve);
  const { points, weights } = data;
  if (weights.length > 2) {
    const { domain } = curve;
    const found = new Stretch(data, domain[0], domain[1]).at(domain[0] + share * (domain[1] - domain[0]));
    return [found[0], found[1]];
  }
  return [points[0] + share * (points[3] - points[0]), points[1] + share * (points[4] - points[1])];
}

function overhangs(uv: Uv, cover: Cover, axis: number): boolean {
  const domain = cover.domains[axis];
  return (
    !cover.periods[axis] && !(Math.max(domain[0] - uv[axis], uv[axis] - domain[1]) <= OVERHANG * cover.width(axis))
  );
}

function flattened(curve: NurbsCurve): NurbsCurve {
  const data = dataOf(curve);
  for (let at = 2; at < data.points.length; at += 3) {
    if (data.points[at] !== 0)
      return new NurbsCurve({ ...data, points: data.points.map((value, i) => (i % 3 < 2 ? value : 0)) });
  }
  return curve;
}
