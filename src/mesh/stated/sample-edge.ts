import { repeatedKnots } from '../../geometry/knots.js';
import { type CurveEvaluator, curveEvaluator, edgeRange, gapFrom, squaredGap } from '../../solid/curves.js';
import { subdivided } from '../../solid/evaluate/basis.js';
import type { Curve, Edge, Topology } from '../../solid/topology.js';
import { type Path, Step } from '../face/cell.js';
import { AIM, arcStep, type Goal, interpolate } from '../face/chart.js';
import { ACCEPTED } from '../face/judge.js';
import { angleTo } from '../segments.js';
import { checkTriangles, FaceError, type Store } from '../store.js';

/** A curve that turns by more than this at a knot has a corner there, which gets a vertex. */
const CORNER_ANGLE = 0.05;
const MAX_DEPTH = 12;
/** Of the tolerance: steps are not cut to less. */
const SHORTEST = 1e-3;

const values = new Float64Array(6);

/** A straight step between two joints. */
export function lineBetween(store: Store, start: number, end: number, { tolerance }: Goal): Step {
  const curve = {
    evaluate(t: number, out: Float64Array): void {
      const { joints } = store;
      for (let k = 0; k < 3; k++) out[k] = joints[3 * start + k] + t * (joints[3 * end + k] - joints[3 * start + k]);
    },
  };
  return new Step({ kind: 'line', curve, shortest: SHORTEST * tolerance }, 0, 1, start, end);
}

/**
 * The first of an edge's steps, or null if it has no length. Its vertices are the first joints of the store. A curved
 * edge gets at least `fewest` steps.
 */
export function sampleEdge(store: Store, topology: Topology, edge: Edge, goal: Goal, fewest: number): Step | null {
  const { curve: given, start, end } = edge;
  if (!given || given.kind === 'line') return start === end ? null : lineBetween(store, start, end, goal);
  const curve = curveEvaluator(given);
  const [from, to] = edgeRange(topology, edge, curve);
  if (!Number.isFinite(from + to)) throw new FaceError('the ends of one of its edges cannot be found on the curve');
  if (from === to) return start === end ? null : lineBetween(store, start, end, goal);
  const least = start === end ? 3 : fewest;
  const low = Math.min(from, to);
  const high = Math.max(from, to);
  let stops: number[];
  if (given.kind === 'ellipse' && given.a === given.b) {
    if (given.a === 0) return start === end ? null : lineBetween(store, start, end, goal);
    const count = Math.max(least, Math.ceil((high - low) / arcStep(Math.abs(given.a), goal) - 1e-6));
    checkTriangles(2 * (store.jointCount + count));
    stops = subdivided([low, high], count);
  } else {
    stops = [low];
    const corners = cornersOf(given, curve, low, high);
    let length = 0;
    for (let i = 1; i < corners.length; i++) {
      const trace = new Trace(curve, corners[i - 1], corners[i], goal);
      checkTriangles(2 * (store.jointCount + trace.need));
      trace.addStops(stops, Math.ceil(least / (corners.length - 1)));
      length += trace.length;
    }
    if (start === end && length < SHORTEST * goal.tolerance) return null;
  }
  if (from > to) stops.reverse();

  const shortest = SHORTEST * goal.tolerance;
  const atStart = gapFrom(curve, from, store.joints, start);
  const atEnd = gapFrom(curve, to, store.joints, end);
  const gaps =
    atStart + atEnd > shortest
      ? [
          { at: from, width: atStart },
          { at: to, width: atEnd },
        ]
      : undefined;
  const path: Path = { kind: 'curve', curve, shortest, gaps };
  let step: Step | undefined;
  for (let i = stops.length - 2, after = end; i >= 0; i--) {
    if (i > 0) curve.evaluate(stops[i], values);
    const before = i > 0 ? store.addJoint(values[0], values[1], values[2]) : start;
    const earlier = new Step(path, stops[i], stops[i + 1], before, after);
    earlier.next = step;
    step = earlier;
    after = before;
  }
  return step ?? null;
}

/** Rising, with both ends. */
function cornersOf(given: Curve, curve: CurveEvaluator, low: number, high: number): number[] {
  if (given.kind !== 'spline' || given.data.weights.length === given.data.degree + 1) return [low, high];
  const { period } = curve;
  const knots = repeatedKnots(given.data.knots, given.data.degree);
  const candidates = period
    ? [-period, 0, period].flatMap((shift) => [curve.from, ...knots].map((t) => t + shift))
    : knots;
  const nudge = 1e-7 * (high - low);
  const corners = [low];
  for (const t of candidates) {
    if (t < corners[corners.length - 1] + 100 * nudge || t > high - 100 * nudge) continue;
    curve.evaluate(t - nudge, values);
    const [x, y, z] = [values[3], values[4], values[5]];
    curve.evaluate(t + nudge, values);
    if (angleTo(values, 3, x, y, z) > CORNER_ANGLE) corners.push(t);
  }
  corners.push(high);
  return corners;
}

/** A smooth stretch of a curve as a fine polyline, with the number of steps that it needs up to each vertex. */
class Trace {
  length = 0;
  need = 0;
  readonly #curve: CurveEvaluator;
  readonly #goal: Goal;
  readonly #parameters: number[];
  readonly #needs: number[] = [0];
  /** The point and the derivative. */
  readonly #probes: number[] = [];

  constructor(curve: CurveEvaluator, from: number, to: number, goal: Goal) {
    this.#curve = curve;
    this.#goal = goal;
    this.#parameters = [from];
    const breaks = curve.breaks(from, to);
    const { degree } = curve;
    const probes = subdivided(breaks, degree === 1 ? 1 : breaks.length > 4 ? Math.ceil(degree / 2) : degree);
    // At a corner, it is the inner side that counts.
    const nudge = 1e-10 * (to - from);
    curve.evaluate(from + nudge, values);
    this.#keep();
    for (let i = 1; i < probes.length; i++) this.#reach(i + 1 < probes.length ? probes[i] : to - nudge, 0);
    this.#parameters[this.#parameters.length - 1] = to;
  }

  /** Adds the parameters of its vertices after the first. */
  addStops(stops: number[], fewest: number): void {
    const parameters = this.#parameters;
    const [from, to] = [parameters[0], parameters[parameters.length - 1]];
    const count = Math.max(this.need > 1e-3 ? fewest : 1, Math.ceil(this.need - 1e-3));
    let before = this.#probes.slice(0, 3);
    for (let i = 1, probe = 1; i <= count; i++) {
      const t = i === count ? to : interpolate(this.#needs, parameters, (i / count) * this.need);
      if (!(t > stops[stops.length - 1] && t > from)) continue;
      const first = probe;
      while (parameters[probe] < t) probe++;
      before = this.#addStop(stops, before, t, first, probe);
    }
  }

  /** With more stops before it if the probes from `first` to `end` are too far from the chord. Gives the point at t. */
  #addStop(stops: number[], before: readonly number[], t: number, first: number, end: number): number[] {
    this.#curve.evaluate(t, values);
    const [x, y, z] = [values[0] - before[0], values[1] - before[1], values[2] - before[2]];
    const probes = this.#probes;
    let worst = -1;
    for (let i = first, most = (ACCEPTED * this.#goal.tolerance) ** 2; i < end; i++) {
      const along =
        (probes[6 * i] - before[0]) * x + (probes[6 * i + 1] - before[1]) * y + (probes[6 * i + 2] - before[2]) * z;
      const share = Math.max(0, Math.min(along / (x * x + y * y + z * z) || 0, 1));
      const gap = squaredGap(probes, 6 * i, before[0] + share * x, before[1] + share * y, before[2] + share * z);
      if (gap > most) [worst, most] = [i, gap];
    }
    if (worst >= 0) {
      const middle = this.#addStop(stops, before, this.#parameters[worst], first, worst);
      return this.#addStop(stops, middle, t, worst + 1, end);
    }
    stops.push(t);
    return [values[0], values[1], values[2]];
  }

  #reach(t: number, depth: number): void {
    const { tolerance, turn } = this.#goal;
    const probes = this.#probes;
    const last = probes.length - 6;
    this.#curve.evaluate(t, values);
    const x = values[0] - probes[last];
    const y = values[1] - probes[last + 1];
    const z = values[2] - probes[last + 2];
    const chord = Math.sqrt(x * x + y * y + z * z);
    const bend = angleTo(probes, last + 3, x, y, z) + angleTo(values, 3, x, y, z);
    const isVisible = chord > SHORTEST * tolerance;
    const need = Math.max(Math.sqrt((chord * bend) / (8 * AIM * tolerance)), isVisible ? bend / turn : 0);
    if (need > 0.6 && bend > 0.02 && depth < MAX_DEPTH) {
      this.#reach((this.#parameters[this.#parameters.length - 1] + t) / 2, depth + 1);
      this.#reach(t, depth + 1);
      return;
    }
    this.length += chord;
    this.need += need;
    this.#parameters.push(t);
    this.#needs.push(this.need);
    this.#keep();
  }

  #keep(): void {
    this.#probes.push(values[0], values[1], values[2], values[3], values[4], values[5]);
  }
}
