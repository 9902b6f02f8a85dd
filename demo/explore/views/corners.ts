import { deBoorTriangle } from 'nurbs-gpu';
import { decimal, paragraph, subscript, table } from '../notation.js';
import type { View } from './view.js';

export const corners: View = {
  title: 'Corner cutting',
  lesson:
    "De Boor's algorithm starts from the p + 1 control points that act at t. Each level puts one point on each leg " +
    'of the level before, and the last point is on the curve. The knots and the weights set the ratios: make a ' +
    'point heavier, and every cut slides towards it.',

  draw({ model, stage }) {
    const { degree } = model.curve;
    const { span, levels } = deBoorTriangle(model.curve, model.t);
    for (const [level, { points }] of levels.entries()) {
      const color = `oklch(0.78 0.15 ${20 + (210 * level) / degree})`;
      stage.polyline(points, color, 2);
      if (level > 0) for (const point of points) stage.dot(point, color, 4.5);
    }
    const [x, y] = levels[degree].points[0];
    return [
      paragraph(
        `P${subscript(span - degree)} to P${subscript(span)} give C(${decimal(model.t)}) = (${decimal(x)}, ${decimal(y)}).`,
      ),
      table([['level', 'weights'], ...levels.map(({ weights }, level) => [String(level), ...weights.map(decimal)])]),
    ];
  },
};
