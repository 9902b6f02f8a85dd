import { curveEvaluator, edgeRange } from './curves.js';
import { type AnalyticSurface, offsetAnalytic, Plane, Turned } from './evaluate/analytic.js';
import type { SurfaceEvaluator } from './evaluate/evaluator.js';
import { splineOf } from './evaluate/parallelogram.js';
import { surveyed } from './evaluate/survey.js';
import { Extrusion, Offset, Revolution } from './evaluate/swept.js';
import { edgeOf, type Face, type Surface, type Topology } from './topology.js';

export type { Pole, Rect, SurfaceEvaluator } from './evaluate/evaluator.js';

/**
 * `near` gives packed points of the face. They choose the sheet of a surface that meets its axis, and bound a swept
 * surface that has no end, so an extrusion needs them.
 */
export function surfaceEvaluator(surface: Surface, near: () => ArrayLike<number> = () => []): SurfaceEvaluator {
  switch (surface.kind) {
    case 'plane':
      return new Plane(surface.frame);
    case 'spline':
      return surveyed(splineOf(surface.data));
    case 'extrusion':
      return surveyed(new Extrusion(surface, Float64Array.from(near())));
    case 'revolution':
      return surveyed(new Revolution(surface, Float64Array.from(near())));
    case 'offset': {
      const { basis, distance } = surface;
      if (basis.kind === 'offset') return surfaceEvaluator({ ...basis, distance: basis.distance + distance }, near);
      if ('frame' in basis) return surfaceEvaluator(offsetAnalytic(basis as AnalyticSurface, distance), near);
      return surveyed(new Offset(surfaceEvaluator(basis, near), distance));
    }
    default:
      return new Turned(surface, near);
  }
}

/** The evaluator of a face's surface, on the sheet that its edges lie on. */
export function faceEvaluator(topology: Topology, face: Face): SurfaceEvaluator {
  return surfaceEvaluator(face.surface, () => {
    const points: number[] = [];
    const values = new Float64Array(6);
    for (const loop of face.loops) {
      if ('vertex' in loop) {
        points.push(...topology.vertices.subarray(3 * loop.vertex, 3 * loop.vertex + 3));
        continue;
      }
      for (const edge of loop.map((use) => topology.edges[edgeOf(use)])) {
        if (!edge.curve) continue;
        const curve = curveEvaluator(edge.curve);
        const [from, to] = edgeRange(topology, edge, curve);
        for (let i = 0; i <= 4; i++) {
          curve.evaluate(from + (i / 4) * (to - from), values);
          points.push(values[0], values[1], values[2]);
        }
      }
    }
    return points;
  });
}
