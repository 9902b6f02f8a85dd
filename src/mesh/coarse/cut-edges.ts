// Vertices where an edge turns or starts to bend, so that what lies between them can be divided evenly.

import type { Work } from '../../base/pace.js';
import type { Vec3 } from '../../geometry/points.js';
import { angleBetween, cross, distance, length, subtract } from '../../geometry/vectors.js';
import type { Path, Step } from '../face/cell.js';
import type { Job } from '../job.js';
import { abruptKnots } from './abrupt-knots.js';
import { knotsOn } from './wall-path.js';

/** In radians. A chord across a lesser turn stays within the rounding of float32. */
export const KINK = 3e-4;
const NUDGE = 1e-6;
/** Of the size: a kink's turn times the length of its side, up to which the highest level still follows it. */
const MOST_FOLLOWED = 6e-4;
/** Kinks get no vertex only where that spares all but one in so many. */
const FEWEST_SPARED = 8;
/** What a straight step counts for, so that the noise of a fitted curve is no reason to cut. */
const LEAST_STEPS = 0.3;

const values = new Float64Array(6);

/**
 * Cuts at kinks, such as the vertices of a polyline, and where the bend changes abruptly. Many slight kinks in a row
 * count as a curve, unless `size` is 0. Returns how far a chord across one of those can be from its path: the ripple.
 */
export function* cutEdges({ cells, store }: Job, tolerance: number, size: number): Work<Map<Path, number>> {
  const steps = new Set<Step>();
  for (const { walls } of cells) for (const { step } of walls) if (step.path.kind === 'curve') steps.add(step);
  const ripples = new Map<Path, number>();
  for (const step of steps) {
    const knots = [0, ...new Set(knotsOn(step)), 1];
    if (knots.length === 2) continue;
    const { from, to, path } = step;
    const pointAt = (share: number): Vec3 => {
      path.curve.evaluate(from + share * (to - from), values);
      return [values[0], values[1], values[2]];
    };
    const { kinks, ripple } = kinksAmong(knots, pointAt, MOST_FOLLOWED * size);
    if (ripple > 0) ripples.set(path, Math.max(ripple, ripples.get(path) ?? 0));
    const cuts = new Set([...kinks, ...abruptKnots(knots, stepsTo(knots, pointAt, tolerance))]);
    let end = 1;
    for (const share of [...cuts].sort((a, b) => b - a)) {
      step.split(store, share / end);
      end = share;
    }
    yield;
  }
  return ripples;
}

function kinksAmong(
  knots: readonly number[],
  pointAt: (share: number) => Vec3,
  mostFollowed: number,
): { kinks: number[]; ripple: number } {
  const points = knots.map(pointAt);
  const kinks: number[] = [];
  let [ripple, way, sharpest] = [0, 0, 0];
  for (let at = 1; at < knots.length - 1; at++) {
    const here = points[at];
    const [before, after] = [pointAt(knots[at] - NUDGE), pointAt(knots[at] + NUDGE)];
    const turn = angleBetween(subtract(here, before), subtract(after, here));
    const rounding = 1e-14 * Math.hypot(...here);
    const [behind, ahead] = [distance(points[at - 1], here), distance(here, points[at + 1])];
    way += behind;
    if (!((turn - KINK) * Math.min(distance(before, here), distance(here, after)) > rounding)) continue;
    sharpest = Math.max(sharpest, turn);
    const depth = turn * Math.max(behind, ahead);
    if (FEWEST_SPARED * depth < mostFollowed && sharpest * (way + ahead) < mostFollowed) {
      ripple = Math.max(ripple, depth / 4);
    } else {
      kinks.push(knots[at]);
      way = sharpest = 0;
    }
  }
  return { kinks, ripple };
}

/** By the sags of the two halves of each span. */
function stepsTo(knots: readonly number[], pointAt: (share: number) => Vec3, tolerance: number): number[] {
  const steps = [0];
  for (let at = 1; at < knots.length; at++) {
    const width = knots[at] - knots[at - 1];
    const points = [0, 0.25, 0.5, 0.75, 1].map((share) => pointAt(knots[at - 1] + share * width));
    const sagFrom = (first: number): number => {
      const chord = subtract(points[first + 2], points[first]);
      return length(cross(subtract(points[first + 1], points[first]), chord)) / length(chord) || 0;
    };
    const needed = 2 * Math.sqrt(Math.max(sagFrom(0), sagFrom(2)) / tolerance);
    steps.push(steps[at - 1] + Math.max(needed, LEAST_STEPS * width));
  }
  return steps;
}
