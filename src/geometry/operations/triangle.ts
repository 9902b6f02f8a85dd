import { dataOf, type NurbsCurve } from '../curve.js';
import { findSpan } from '../knots.js';
import { readParameter } from '../parameter.js';
import { triples, type Vec3 } from '../points.js';
import { cutCorners, spansOf } from './corner-cutting.js';

/** What {@link deBoorTriangle} gives. */
export interface DeBoorTriangle {
  /** The index r with `knots[r] <= t < knots[r + 1]`; at the domain's end, the last span. */
  readonly span: number;
  /** Level 0 has the control points r − degree … r. Each level has one point less, and the last is on the curve. */
  readonly levels: { readonly points: Vec3[]; readonly weights: number[] }[];
}

/** Every point and weight that de Boor's algorithm makes on its way to `curve.point(t)`. */
export function deBoorTriangle(curve: NurbsCurve, t: number): DeBoorTriangle {
  const data = dataOf(curve);
  const at = readParameter('t', t, data);
  const span = findSpan(data.knots, data.degree, at);
  const levels = [spansOf(data, span, span)];
  for (let level = 0; level < data.degree; level++) levels.push(cutCorners(levels[level], at));
  return { span, levels: levels.map(({ points, weights }) => ({ points: triples(points), weights: [...weights] })) };
}
