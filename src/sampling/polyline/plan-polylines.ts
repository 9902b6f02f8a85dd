import { checkLimit } from '../../base/checks.js';
import { MAX_VERTICES } from '../../base/limits.js';
import { norm } from '../../geometry/bezier.js';
import type { CurveData } from '../../geometry/de-boor.js';
import { stopsAfter } from '../../geometry/knots.js';
import { BASE, CutTable, FRAME_SIZE, RATE, SHIFT } from '../../pieces/curves/cut-table.js';
import type { PackedCurves } from '../../pieces/curves/packed-curves.js';
import { pieceAddress } from '../locate.js';
import { Chord } from './chord.js';
import { CubicChord } from './cubic-chord.js';
import { type Course, CubicStepper } from './cubic-stepper.js';
import { estimateChords } from './estimate.js';
import { PieceBeziers } from './piece-beziers.js';
import { isClearlyBent, isStraight, needsVertex } from './stops.js';
import { VertexPlan } from './vertex-plan.js';

/** The share of the tolerance by which a vertex may be moved to close a curve, or dropped where it stands still. */
const SLACK = 0.005;
/** A chord is taken once it is within this share of the longest that fits. */
const NEARLY = 0.92;
/** No angle holds across a cusp, so it is not asked of stretches below this share of the curve. */
const CUSP_SIZE = 1e-7;
/** Ends that are closer than this share of the curve, or than rounding, are one point. */
const CLOSING_GAP = 1e-11;
/** Up to so many half pieces from 0, rounding a parameter moves its point by less than 1e-12 of a piece. */
const FINE = 4096;

/** Covers each curve with chords that are nearly as long as the bounds allow. `angle` is as in `Tolerance`. */
export function planPolylines(packed: PackedCurves, tolerance: number, angle?: number): VertexPlan {
  packed.followPoints();
  const chords = estimateChords(packed, tolerance, angle);
  checkLimit('vertices', chords, MAX_VERTICES, 'allow a larger tolerance or angle');
  const planner = new Planner(packed, new VertexPlan(packed.count, 1.5 * chords), tolerance, angle);
  for (let curve = 0; curve < packed.count; curve++) planner.addCurve(curve);
  return planner.plan;
}

class Planner {
  readonly plan: VertexPlan;
  readonly #packed: PackedCurves;
  readonly #tolerance: number;
  readonly #angle?: number;
  readonly #beziers = new PieceBeziers();
  readonly #chord = new Chord();
  readonly #cubicChord = new CubicChord();
  readonly #stepper: CubicStepper;
  // Of the curve at hand.
  /** Whether its float64 parameters lie so close that any place will do for a vertex. */
  #isFine = false;
  #canStep = false;
  readonly #course: Course = { knots: new Float64Array(), cuts: new CutTable(0), firstCut: 0, firstAddress: 0 };
  /** The length of the last chord in pieces, as a guess for the next. */
  #step = 0.25;

  constructor(packed: PackedCurves, plan: VertexPlan, tolerance: number, angle?: number) {
    this.plan = plan;
    this.#packed = packed;
    this.#tolerance = tolerance;
    this.#angle = angle;
    this.#stepper = new CubicStepper((1 - 2 * SLACK) * tolerance, plan);
  }

  addCurve(curve: number): void {
    const { plan } = this;
    const beziers = this.#beziers;
    const packed = this.#packed;
    const data = packed.curves.get(curve);
    const pool = packed.poolOf(curve);
    const first = packed.firstCutOf(curve);
    const { spans } = pool.cuts;
    beziers.load(pool, packed.firstPieces[curve], packed.pieceCounts[curve]);
    const course = this.#course;
    course.knots = data.knots;
    course.cuts = pool.cuts;
    course.firstCut = first;
    course.firstAddress = pieceAddress(data.degree, packed.firstPieces[curve]) | 0;
    this.#isFine = hasFineParameters(pool.cuts, first, beziers.count);
    this.#canStep = this.#isFine && this.#angle === undefined && isPlainCubic(data, beziers.reach);
    this.#step = 0.25;

    let stripStart = plan.count;
    let from = 0;
    let straightBefore = false;
    for (let piece = 0, end = 0; piece < beziers.count; piece = end) {
      const span = spans[first + piece];
      while (end < beziers.count && spans[first + end] === span) end++;
      const straight = isStraight(beziers, piece, end);
      if (piece > from && needsVertex(data, spans[first + piece - 1], beziers, piece, straightBefore, straight)) {
        if (!this.#standsStill(from, piece)) this.#cover(from, piece);
        from = piece;
      }
      straightBefore = straight;
      if (!stopsAfter(data.knots, data.degree, span)) continue;

      if (plan.count === stripStart || !this.#standsStill(from, end)) this.#cover(from, end);
      this.#addVertex(end - 1, 1);
      if (end < beziers.count) plan.jumps.push(plan.count);
      stripStart = plan.count;
      from = end;
    }
    plan.offsets[curve + 1] = plan.count;

    const allowed = Math.min(
      CLOSING_GAP * beziers.reach + beziers.rounding,
      SLACK * this.#tolerance + beziers.rounding,
    );
    const { polygons } = beziers;
    const last = 4 * (data.degree + 1) * beziers.count - 4;
    const gap = norm(polygons[last] - polygons[0], polygons[last + 1] - polygons[1], polygons[last + 2] - polygons[2]);
    if (gap <= allowed) plan.closed.push(curve);
  }

  /** Such a stretch would give a segment of no length. */
  #standsStill(from: number, to: number): boolean {
    if (isClearlyBent(this.#beziers, from)) return false;
    const { length, deviation } = this.#chord.measure(this.#beziers, from, Math.min(to, from + 1), false);
    if (length + deviation > this.#beziers.rounding) return false;
    const whole = this.#chord.measure(this.#beziers, from, to, false);
    return whole.length + whole.deviation <= Math.min(this.#beziers.rounding, SLACK * this.#tolerance);
  }

  /** Adds the start of each chord between two places. */
  #cover(from: number, to: number): void {
    for (let at = from; at < to; ) {
      this.#addVertex(Math.floor(at), at - Math.floor(at));
      if (this.#canStep) {
        const stepper = this.#stepper;
        stepper.place = at;
        stepper.step = this.#step;
        stepper.advance(this.#beziers, this.#course, to);
        at = stepper.place;
        this.#step = stepper.step;
        if (at === to) return;
      }
      let next = this.#longestChord(at, to);
      // Two even chords in place of a long one and a sliver.
      const middle = 2 * next > at + to ? this.#snap((at + to) / 2, at, to) : next;
      if (next < to && next > middle && this.#load(middle, to) <= 1 && this.#load(at, middle) <= 1) {
        this.#addVertex(Math.floor(middle), middle - Math.floor(middle));
        next = to;
      }
      at = next;
    }
  }

  /** Where a chord ends that fits and is nearly the longest. The load is about proportional to the length. */
  #longestChord(from: number, to: number): number {
    let fits = from;
    let fails = Number.POSITIVE_INFINITY;
    let trial = Math.min(to, from + this.#step);
    for (;;) {
      if (trial < to) trial = this.#snap(trial, fits, Math.min(fails, to));
      const load = this.#load(from, trial);
      if (load <= 1) fits = trial;
      else fails = trial;
      const aimed = ((trial - from) * (1 + NEARLY)) / 2 / Math.max(load, 1 / 8);
      if (fits === to || (load <= 1 && load >= NEARLY) || fits - from >= NEARLY * (fails - from)) {
        this.#step = load <= 1 ? aimed : fits - from;
        this.#step = Math.max(this.#step, 2 ** -20);
        return fits;
      }
      const guard = (Math.min(fails, to) - fits) / 8;
      trial = Number.isFinite(fails)
        ? Math.max(fits + guard, Math.min(from + aimed, fails - guard))
        : Math.min(to, from + aimed);
      // With no number left between the two, the stretch is far shorter than any tolerance that is allowed.
      if (trial <= fits || trial >= fails) return fits > from ? fits : Math.min(fails, to);
    }
  }

  /** At most 1 if the chord between two places is good enough. */
  #load(from: number, to: number): number {
    const limit = this.#angle;
    if (limit === undefined && this.#beziers.degree === 3) {
      const chord = this.#cubicChord;
      chord.from = from;
      chord.to = to;
      chord.measure(this.#beziers);
      return Math.sqrt(chord.deviation / ((1 - 2 * SLACK) * this.#tolerance));
    }
    const { deviation, angle, arcLength } = this.#chord.measure(this.#beziers, from, to, limit !== undefined);
    const load = Math.sqrt(deviation / ((1 - 2 * SLACK) * this.#tolerance));
    if (limit === undefined) return load;
    // If each chord is within half the limit of all its tangents, two chords that meet are within the limit.
    return Math.max(load, Math.min(angle / (limit / 2), arcLength / (CUSP_SIZE * this.#beziers.reach || 1)));
  }

  /** The place of the nearest float64 parameter, if that is well between two others. Near large knots they are few. */
  #snap(place: number, low: number, high: number): number {
    if (this.#isFine) return place;
    const piece = Math.floor(place);
    const snapped = piece + (this.#localAt(piece, this.#parameterAt(piece, place - piece)) + 1) / 2;
    return snapped > (low + place) / 2 && snapped < (place + high) / 2 ? snapped : place;
  }

  #addVertex(piece: number, share: number): void {
    const t = this.#parameterAt(piece, share);
    const s = 2 * share - 1;
    const exact = this.#isFine ? s : this.#localAt(piece, t);
    const { plan } = this;
    const vertex = plan.next();
    plan.addresses[vertex] = this.#course.firstAddress + piece;
    // A place on a late piece has fewer digits than s.
    plan.locals[vertex] = Math.abs(exact - s) <= 4 * Number.EPSILON * (piece + 1) ? exact : s;
    plan.parameters[vertex] = t;
  }

  #parameterAt(piece: number, share: number): number {
    const { knots, cuts, firstCut } = this.#course;
    const { frames, spans } = cuts;
    const index = firstCut + piece;
    const frame = FRAME_SIZE * index;
    const t = frames[frame + BASE] + (2 * share - 1 + frames[frame + SHIFT]) / frames[frame + RATE];
    // Only the last piece of a span is asked for its very end.
    return share === 1 ? knots[spans[index] + 1] : Math.max(knots[spans[index]], Math.min(t, knots[spans[index] + 1]));
  }

  #localAt(piece: number, t: number): number {
    const { frames } = this.#course.cuts;
    const frame = FRAME_SIZE * (this.#course.firstCut + piece);
    return Math.max(-1, Math.min((t - frames[frame + BASE]) * frames[frame + RATE] - frames[frame + SHIFT], 1));
  }
}

function hasFineParameters({ frames }: CutTable, first: number, count: number): boolean {
  for (let at = FRAME_SIZE * first; at < FRAME_SIZE * (first + count); at += FRAME_SIZE) {
    if (Math.abs(frames[at + BASE]) * frames[at + RATE] + Math.abs(frames[at + SHIFT]) > FINE) return false;
  }
  return true;
}

/** Not rational, and of a size whose fourth power float64 holds. */
function isPlainCubic({ degree, weights }: CurveData, reach: number): boolean {
  let i = 1;
  while (i < weights.length && weights[i] === weights[0]) i++;
  return degree === 3 && i === weights.length && reach > 1e-50 && reach < 1e50;
}
