import { curveCrossings, polygonCrossings } from 'nurbs-gpu';
import type { Point } from '../model.js';
import { ACCENT, BACKGROUND, decimal, paragraph, table, WARM } from '../notation.js';
import { onStage } from '../stage.js';
import { refinements } from './refinement.js';
import type { View } from './view.js';

export const crossings: View = {
  title: 'Crossings',
  lesson:
    'Cutting a corner can remove two crossings with a line, but never add one. So no refined polygon crosses a line ' +
    'more often than the control polygon does, and neither does the curve: it cannot wiggle more than its polygon. ' +
    'Drag the two rings to move the line, and try to prove that wrong.',
  option: { name: 'Rounds of refinement', value: 0, range: () => [0, 4] },

  draw({ model, stage, option }) {
    const { curve, line } = model;
    const [[ax, ay], [bx, by]] = line;
    const beyond = (factor: number): Point => [ax + factor * (bx - ax), ay + factor * (by - ay)];
    stage.polyline([beyond(-200), beyond(200)], ACCENT, 1.5);
    for (const [end, at] of line.entries()) {
      const style = { fill: BACKGROUND, stroke: ACCENT, 'stroke-width': 3 };
      stage.handle({ name: `Line ${end}`, at, radius: 9, style, move: (to) => model.moveLine(end, onStage(to)) });
    }

    const polygons = refinements(curve, option).map(({ points }) => points);
    if (option > 0) stage.polyline(polygons[option], WARM, 1.5);
    for (const { point } of polygonCrossings(polygons[option], line))
      stage.dot(point, 'none', 7, { stroke: WARM, 'stroke-width': 2 });
    const parameters = curveCrossings(curve, line).map(({ parameter }) => decimal(parameter));
    const counts = polygons.map((points, round) => [
      round === 0 ? 'Control polygon' : `Refined, round ${round}`,
      String(polygonCrossings(points, line).length),
    ]);
    return [
      table([['', 'crossings'], ...counts, ['Curve', String(parameters.length)]]),
      paragraph(
        parameters.length > 0 ? `The curve crosses at t = ${parameters.join(', ')}.` : 'The curve does not cross.',
      ),
    ];
  },

  mark({ model, stage }) {
    for (const { point } of curveCrossings(model.curve, model.line)) stage.dot(point, WARM, 5);
  },
};
