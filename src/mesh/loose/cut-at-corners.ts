import type { CurveData } from '../../geometry/de-boor.js';
import { domainEnd, findSpan, repeatedKnots } from '../../geometry/knots.js';
import { angleBetween, distance, length, subtract } from '../../geometry/vectors.js';
import type { Spline } from '../../solid/evaluate/spline.js';
import type { Cell } from '../face/cell.js';
import { type Arc, isLine, splitAt, uvAt } from './arc.js';
import { isSmoothAt, pointOn } from './creases.js';

/** A boundary that turns by more than this at a knot has a corner there, which gets a vertex. */
const CORNER_ANGLE = 0.1;
/** In (u, v): above the rounding in files, and far below that angle however a plane is stretched. */
const IN_LINE = 1e-5;

/** The arc cut at its corners in space: at its own knots, and along an iso-line at the surface's. */
export function cutAtCorners(cell: Cell, arc: Arc): Arc[] {
  const { curve } = arc;
  const candidates = innerRepeats(curve.knots, curve.degree);
  const axis = !isLine(curve)
    ? -1
    : curve.points[1] === curve.points[4]
      ? 0
      : curve.points[0] === curve.points[3]
        ? 1
        : -1;
  if (axis >= 0) {
    const { data } = cell.surface as Spline;
    const start = curve.points[axis];
    const rate = (curve.knots[2] - curve.knots[1]) / (curve.points[3 + axis] - start);
    const knots = axis === 0 ? innerRepeats(data.knotsU, data.degreeU) : innerRepeats(data.knotsV, data.degreeV);
    for (const knot of knots)
      if (!isSmoothAt(data, axis, knot)) candidates.push(curve.knots[1] + (knot - start) * rate);
  }
  const suspects = axis >= 0 ? candidates : candidates.filter((t) => !(cell.isFlat && goesStraightOn(curve, t)));
  if (suspects.length === 0) return [arc];
  const parts = splitAt(arc, suspects);
  const corners: number[] = [];
  for (let i = 1; i < parts.length; i++) {
    const a = pointOn(cell.surface, uvAt(parts[i - 1], 0.999));
    const b = pointOn(cell.surface, uvAt(parts[i], 0));
    const c = pointOn(cell.surface, uvAt(parts[i], 0.001));
    // Where the boundary arrives at a pole or leaves it, it has a corner too.
    const least = 1e-12 * length(b) + 1e-9 * distance(a, c);
    const comes = distance(a, b) > least;
    const goes = distance(c, b) > least;
    if (comes && goes ? angleBetween(subtract(b, a), subtract(c, b)) > CORNER_ANGLE : comes || goes)
      corners.push(parts[i].from);
  }
  return splitAt(arc, corners);
}

/** The knots within the domain at which a spline may have a corner. */
function innerRepeats(knots: Float64Array, degree: number): number[] {
  if (knots.length === 2 * degree + 2) return [];
  return repeatedKnots(knots, degree).filter((t) => t > knots[degree] && t < domainEnd(knots, degree));
}

/** Whether the legs of the control polygon are in line at a knot that is repeated `degree` times. */
function goesStraightOn({ knots, degree, points }: CurveData, t: number): boolean {
  const at = 3 * (findSpan(knots, degree, t) - degree);
  const u = points[at] - points[at - 3];
  const v = points[at + 1] - points[at - 2];
  const nextU = points[at + 3] - points[at];
  const nextV = points[at + 4] - points[at + 1];
  return Math.abs(u * nextV - v * nextU) < IN_LINE * (u * nextU + v * nextV);
}
