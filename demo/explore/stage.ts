import { createEngine, type NurbsCurve } from 'nurbs-gpu';
import { clamp, HEIGHT, type Model, type Point, WIDTH } from './model.js';
import { BACKGROUND, colorOf, MUTED, subscript, TEXT } from './notation.js';
import type { Sketch } from './sketch.js';

const MARGIN = 26;
const PER_SPAN = 64;

// SVG needs the points in main memory, and there are few.
const engine = await createEngine({ backend: 'cpu' });

/** Evaluates the curves as one batch. Each stretch between jumps becomes a polyline. */
export async function polylinesOf(curves: readonly NurbsCurve[]): Promise<Point[][]> {
  const batch = engine.curves(curves);
  const result = batch.sample({ perSpan: PER_SPAN });
  const { positions, offsets, jumps } = await result.read();
  result.dispose();
  batch.dispose();
  const cuts = [...offsets, ...jumps].sort((a, b) => a - b);
  return cuts
    .slice(1)
    .map((end, strip) =>
      Array.from(
        { length: end - cuts[strip] },
        (_, i): Point => [positions[3 * (cuts[strip] + i)], positions[3 * (cuts[strip] + i) + 1]],
      ),
    );
}

export function onStage([x, y]: Point): Point {
  return [clamp(x, 0, WIDTH), clamp(y, 0, HEIGHT)];
}

/** Starts the picture with the control polygon and its handles. */
export function beginStage(stage: Sketch, model: Model): void {
  const scale = Math.max(1, Math.min((stage.width - 2 * MARGIN) / WIDTH, (stage.height - 2 * MARGIN) / HEIGHT));
  stage.begin([(stage.width - scale * WIDTH) / 2, (stage.height + scale * HEIGHT) / 2], [scale, -scale]);
  const { points, weights } = model.curve;
  stage.polyline(points, MUTED, 1, { 'stroke-dasharray': '4 5' });
  for (const [i, at] of points.entries()) {
    const radius = clamp(7 * weights[i] ** 0.2, 3, 15);
    // Away from the legs, which also parts the two names at the seam of a closed curve.
    const legs = [points[i - 1] ?? at, points[i + 1] ?? at];
    const [x, y] = [0, 1].map((axis) =>
      legs.reduce((sum, to) => sum + (at[axis] - to[axis]) / (Math.hypot(at[0] - to[0], at[1] - to[1]) || 1), 0),
    );
    const away = Math.hypot(x, y) > 0.01 ? Math.atan2(y, x) : Math.PI / 4;
    stage.label(`P${subscript(i)}`, at, [(radius + 12) * Math.cos(away), 4 - (radius + 12) * Math.sin(away)]);
    stage.handle({
      name: `Point ${i}`,
      at,
      radius,
      style: { fill: colorOf(i), stroke: i === model.selected ? TEXT : BACKGROUND, 'stroke-width': 2.5 },
      move: (to) => model.movePoint(i, onStage(to)),
    });
  }
}
