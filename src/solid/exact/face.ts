import { withPrefix } from '../../base/errors.js';
import { runToEnd } from '../../base/pace.js';
import type { NurbsCurve } from '../../geometry/curve.js';
import { reverseCurve } from '../../geometry/operations/reverse.js';
import { signedArea } from '../../geometry/shape/plane.js';
import { type NurbsSurface, surfaceFrom } from '../../geometry/surface/surface.js';
import { edgeRange } from '../curves.js';
import { faceEvaluator } from '../surfaces.js';
import { edgeOf, type Face, type Loop, type Topology } from '../topology.js';
import { Cover } from '../trims/cover.js';
import { chain } from '../trims/loop.js';
import { Projector } from '../trims/project.js';
import { faceWithin } from '../trims/seams.js';
import { holesBetweenSeams } from '../trims/whole-torus.js';
import { exactCurve } from './curve.js';
import { reachOf } from './reach.js';
import { exactSurface } from './surface.js';

/** A face as a trimmed NURBS, with the normals of its surface, whatever its sense. */
export function exactFace(topology: Topology, index: number): NurbsSurface {
  const face = topology.faces[index];
  try {
    return trimmedOf(topology, face);
  } catch (error) {
    throw withPrefix(`the face ${face.entity === undefined ? index : `#${face.entity}`} has no exact form: `, error);
  }
}

function trimmedOf(topology: Topology, face: Face): NurbsSurface {
  const { surface } = face;
  if (surface.kind === 'spline' && face.loops.length === 0) return surfaceFrom(surface.data);
  const boundaries = boundariesOf(topology, face);
  const evaluator = faceEvaluator(topology, face);
  const whole =
    surface.kind === 'spline'
      ? surfaceFrom({ ...surface.data, trims: [] })
      : exactSurface(surface, ...reachOf(evaluator, boundaries), evaluator);
  const cover = new Cover(whole);
  const projector = new Projector(cover, (point) => {
    if (surface.kind !== 'spline') return undefined;
    const uv = new Float64Array(2);
    evaluator.invert(...point, uv, false);
    return [...uv];
  });
  const projected = boundaries
    .map((curves) => runToEnd(projector.project(curves)))
    .filter((pieces) => pieces.length > 0);
  const holes = projected.map((pieces) => holesBetweenSeams(cover, pieces));
  const loops = projected.flatMap((pieces, i) => holes[i] ?? chain(cover, pieces, true));
  if (loops.length === 0) return whole;
  // Only on a surface without a border can a face be all that is outside its loops.
  const isClosed = cover.periods.every(
    (period, axis) => period > 0 || cover.poles.filter((pole) => pole.axis === axis).length === 2,
  );
  const isOutside = !face.loops.some(hasSeam) && loops.reduce((sum, { polygon }) => sum + signedArea(polygon), 0) < 0;
  return faceWithin(cover, loops, holes.some(Boolean) || (isClosed && isOutside), () => undefined);
}

/** A loop that runs along an edge twice is no hole, whichever way it turns. */
function hasSeam(loop: Loop): boolean {
  return !('vertex' in loop) && new Set(loop.map(edgeOf)).size < loop.length;
}

/** The loops in space, with the face to their left as seen against the normal of its surface. */
function boundariesOf(topology: Topology, { loops, sameSense }: Face): NurbsCurve[][] {
  const curvesOf = (use: number): NurbsCurve[] => {
    const edge = topology.edges[edgeOf(use)];
    const [from, to] = edgeRange(topology, edge);
    if (!edge.curve || from === to) return [];
    const curve = exactCurve(edge.curve, [from, to]);
    return [use >= 0 === sameSense ? curve : reverseCurve(curve)];
  };
  return loops
    .map((loop) => ('vertex' in loop ? [] : (sameSense ? loop : [...loop].reverse()).flatMap(curvesOf)))
    .filter((curves) => curves.length > 0);
}
