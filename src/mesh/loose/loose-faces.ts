import type { Work } from '../../base/pace.js';
import { type Bounds, boundsAround, sizeOf } from '../../geometry/bounds.js';
import { domainEnd } from '../../geometry/knots.js';
import type { SurfaceData } from '../../geometry/surface/de-boor.js';
import { breaksBetween } from '../../solid/evaluate/basis.js';
import { splineOf } from '../../solid/evaluate/parallelogram.js';
import { isNarrow } from '../../solid/evaluate/spline.js';
import type { Rect } from '../../solid/surfaces.js';
import { Cell, type Step } from '../face/cell.js';
import { finestOf, type Goal, probedChart } from '../face/chart.js';
import type { Job } from '../job.js';
import { FaceError } from '../store.js';
import { type Arc, boxAround, boxOf } from './arc.js';
import { clipBoundary } from './clip.js';
import { pointOn, smoothParts } from './creases.js';
import { cutAtCorners } from './cut-at-corners.js';
import { boundaryOf, crossesItself } from './loops.js';
import { sew } from './sew.js';
import { Side } from './side.js';

/** A NURBS surface within its own trims, which states no edges. */
export interface LooseFace {
  readonly face: number;
  readonly data: SurfaceData;
  readonly sameSense: boolean;
  readonly goal: Goal;
}

export function defaultSewing(tolerance: number, size: number): number {
  return Math.min(tolerance / 10, 2e-5 * size);
}

/** Lengths below this are lost in the coordinates. */
export function roundingOf(bounds: Bounds): number {
  const reach = Math.max(...bounds.min.map(Math.abs), ...bounds.max.map(Math.abs));
  return 1e-13 * sizeOf(bounds) + 16 * Number.EPSILON * reach;
}

/** Adds their cells to the job, with walls on the edges that sewing finds. Gives the first step of each edge. */
export function* addLooseFaces(
  job: Job,
  faces: readonly LooseFace[],
  bounds: Bounds,
  sewing: number,
  slit: number = 0,
): Work<Step[]> {
  const rounding = roundingOf(bounds);
  // The parts of one face are always sewn, even where faces are not.
  const gap = Math.max(sewing, 1e-10 * sizeOf(bounds) + 4 * rounding);
  const parts: Part[] = [];
  for (const [index, face] of faces.entries()) {
    try {
      parts.push(...(yield* partsOf(job, face, gap, rounding)));
    } catch (error) {
      job.fail(face.face, error);
    }
    yield (0.3 * index) / faces.length;
  }
  const sides: Side[] = [];
  for (const [index, { cell, arcs }] of parts.entries()) {
    job.cells.push(cell);
    for (const whole of arcs) {
      for (const arc of cutAtCorners(cell, whole)) {
        sides.push(new Side(cell, arc, rounding));
        yield 0.3 + (0.3 * index) / parts.length;
      }
    }
  }
  return yield* sew(job.store, sides, gap, slit);
}

/** A smooth part of a face, with its boundary. */
interface Part {
  readonly cell: Cell;
  readonly arcs: readonly Arc[];
}

/** Close knots make ridges so sharp that only a great many triangles along them would keep to an angle. */
function goalFor({ data, goal }: LooseFace): Goal {
  if (goal.finest > 0 || !(hasCloseKnots(data.knotsU, data.degreeU) || hasCloseKnots(data.knotsV, data.degreeV)))
    return goal;
  return { ...goal, finest: finestOf(goal.tolerance, sizeOf(boundsAround([data.points]))) };
}

function hasCloseKnots(knots: Float64Array, degree: number): boolean {
  if (degree === 1 || knots.length === 2 * degree + 2) return false;
  const breaks = breaksBetween(knots, degree, 0, knots[degree], domainEnd(knots, degree));
  return breaks.some((_, i) => isNarrow(breaks, i));
}

function* partsOf(job: Job, loose: LooseFace, gap: number, rounding: number): Work<Part[]> {
  const { face, data, sameSense } = loose;
  const goal = goalFor(loose);
  const whole = splineOf(data);
  const boundary = yield* boundaryOf(data.trims, whole.domain, (uv) => pointOn(whole, uv));
  const parts: Part[] = [];
  let crosses: boolean | undefined;
  const hasLobes = (): boolean => {
    crosses ??= data.trims.some((loop) => crossesItself(loop, (uv) => pointOn(whole, uv), goal.tolerance / 2));
    if (crosses) job.doubts.set(face, 'a trim loop crosses itself: all of its lobes are taken to count');
    return crosses;
  };
  let enclosed = false;
  for (const sheet of smoothParts(whole, gap)) {
    const rect = sheet.domain;
    const arcs = clipBoundary(boundary, rect);
    if (arcs.length === 0) continue;
    const [left, right, bottom, top] = boxAround(arcs.map(boxOf));
    const box: Rect = [
      Math.max(left, rect[0]),
      Math.min(right, rect[1]),
      Math.max(bottom, rect[2]),
      Math.min(top, rect[3]),
    ];
    if (box[0] >= box[1] || box[2] >= box[3]) continue;
    enclosed = true;
    const chart = yield* probedChart(sheet, box, goal, rounding, gap / 2);
    yield;
    if (!chart) continue;
    job.expect(chart);
    const cell = new Cell(job.store, face, sheet, goal, true);
    cell.sameSense = sameSense;
    cell.hasLobes = hasLobes;
    cell.setChart(chart);
    parts.push({ cell, arcs });
  }
  if (!enclosed) throw new FaceError('its trims enclose nothing of its domain');
  return parts;
}
