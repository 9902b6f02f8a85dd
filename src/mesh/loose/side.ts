import { lastAtMost } from '../../base/search.js';
import { squaredGap } from '../../solid/curves.js';
import type { Spline } from '../../solid/evaluate/spline.js';
import type { Cell } from '../face/cell.js';
import { AIM, type Chart, interpolate } from '../face/chart.js';
import { angleTo, squaredToSegment } from '../segments.js';
import { type Arc, ArcWalker, splitArc } from './arc.js';
import { traceShares } from './plain-runs.js';

const MAX_DEPTH = 20;
/** A stretch of the polyline, with its middle, may be this many steps long for the sake of an angle, and turn this far. */
const MOST_STEPS = 1.9;
const MOST_BEND = 1;
/** The same for the sake of its sag: if it has about a quarter of the sag of the stretch that it is half of, and if not. */
const MOST_EVEN_STEPS = 1.9;
const MOST_UNEVEN_STEPS = 0.9;

/** The numbers of a probe: the point and the normal, its share, and in the chart its place and the probes before it. */
const NORMAL = 3;
const SHARE = 6;
const X = 7;
const Y = 8;
const PROBE_X = 9;
const PROBE_Y = 10;
const PROBE = 11;

/** The ends of the stretch that is being traced, and a middle for each depth. */
const probes = new Float64Array(PROBE * (MAX_DEPTH + 3));
const values = new Float64Array(9);
const uv = new Float64Array(2);
/** The polyline in the making. Each side gets copies without room to spare, which counts where there are 50,000. */
const draft = { count: 0, shares: [0.5], points: [0.5], lengths: [0.5], needs: [0.5] };

/** One cell's view of a stretch of its boundary. A place on it is a share from 0 to 1, with the face on the left. */
export class Side {
  readonly cell: Cell;
  readonly arc: Arc;
  /** A polyline that is within the tolerance. Its points are packed. */
  readonly shares: readonly number[];
  readonly points: readonly number[];
  /** Up to each of its vertices: the length, and the number of segments that the goal asks for. */
  readonly lengths: readonly number[];
  readonly needs: readonly number[];
  readonly length: number;
  readonly need: number;
  /** How far off the point of the last projection was. */
  miss = 0.5;
  /** Whether it is known to be a straight line in space. */
  readonly isStraight: boolean;
  readonly #walker: ArcWalker;
  readonly #rounding: number;

  /** A part of a `whole` takes over its stretch of that one's polyline. */
  constructor(cell: Cell, arc: Arc, rounding: number, whole?: Side) {
    this.cell = cell;
    this.arc = arc;
    this.#walker = new ArcWalker(arc);
    this.#rounding = rounding;
    const { points } = arc.curve;
    const { countU, countV } = (cell.surface as Spline).data;
    this.isStraight =
      points.length === 6 &&
      (cell.isFlat || (countV === 2 && points[0] === points[3]) || (countU === 2 && points[1] === points[4]));
    draft.count = 0;
    if (whole) this.#takeOver(whole);
    else this.#traceAll();
    const { count } = draft;
    this.shares = draft.shares.slice(0, count);
    this.points = draft.points.slice(0, 3 * count);
    this.lengths = draft.lengths.slice(0, count);
    this.needs = draft.needs.slice(0, count);
    this.length = this.lengths[count - 1];
    this.need = this.needs[count - 1];
  }

  /** Writes u and v. */
  place(share: number, out: Float64Array): void {
    const { rect } = this.cell;
    this.#walker.write(share, out);
    out[0] = Math.max(rect[0], Math.min(out[0], rect[1]));
    out[1] = Math.max(rect[2], Math.min(out[1], rect[3]));
  }

  /** Writes the point. */
  evaluate(share: number, out: Float64Array): void {
    this.place(share, uv);
    const point = this.cell.probe(uv[0], uv[1]);
    out[0] = point[0];
    out[1] = point[1];
    out[2] = point[2];
  }

  /** The parts between these shares, which rise. */
  split(cuts: readonly number[]): Side[] {
    return splitArc(this.arc, cuts).map((arc) => new Side(this.cell, arc, this.#rounding, this));
  }

  /**
   * The share between two that is nearest to a point, or any at which the side is within `precision` of it. It sets
   * `miss`, which is infinite if the polyline is further off than `reach`.
   */
  project(x: number, y: number, z: number, from: number, to: number, reach: number, precision: number): number {
    const { shares, points, lengths } = this;
    const last = shares.length - 1;
    let nearest = -1;
    let least = reach + this.cell.goal.tolerance;
    for (let i = from > 0 ? lastAtMost(shares, from, 0, last) : 0; i < last && shares[i] <= to; ) {
      const distance = Math.sqrt(squaredToSegment(x, y, z, points, 3 * i, 3 * i + 3));
      if (distance <= least) {
        nearest = i;
        least = distance;
      }
      // The polyline comes no nearer than it runs.
      const sure = lengths[++i] + distance - least;
      while (i < last && lengths[i + 1] < sure) i++;
    }
    this.miss = Infinity;
    if (nearest < 0) return Number.NaN;

    const close = Math.max(this.#rounding, precision);
    for (let i = nearest; i < nearest + 2; i++) {
      const miss = Math.sqrt(squaredGap(points, 3 * i, x, y, z));
      if (miss > close || shares[i] < from || shares[i] > to) continue;
      this.miss = miss;
      return shares[i];
    }

    // The secant rule on the place along the chord, within a bracket.
    const at = 3 * nearest;
    const dx = points[at + 3] - points[at];
    const dy = points[at + 4] - points[at + 1];
    const dz = points[at + 5] - points[at + 2];
    const squared = dx * dx + dy * dy + dz * dz;
    const enough = Math.max(this.#rounding, precision / 10) * Math.sqrt(squared);
    let low = Math.max(from, shares[Math.max(0, nearest - 1)]);
    let high = Math.min(to, shares[Math.min(shares.length - 1, nearest + 2)]);
    let before = shares[nearest];
    let ahead = (points[at] - x) * dx + (points[at + 1] - y) * dy + (points[at + 2] - z) * dz;
    let share = Math.max(low, Math.min(before - (shares[nearest + 1] - before) * (ahead / squared || 0), high));
    let best = share;
    for (let step = 0; step < 40; step++) {
      this.evaluate(share, values);
      const miss = Math.sqrt(squaredGap(values, 0, x, y, z));
      if (miss < this.miss) {
        this.miss = miss;
        best = share;
      }
      const here = (values[0] - x) * dx + (values[1] - y) * dy + (values[2] - z) * dz;
      if (here > 0) high = share;
      else low = share;
      if (miss <= close || Math.abs(here) <= enough || low === high) break;
      const next = share - ((share - before) * here) / (here - ahead);
      before = share;
      ahead = here;
      share = next > low && next < high ? next : (low + high) / 2;
    }
    return best;
  }

  #takeOver({ arc: { from, to }, shares, points, needs }: Side): void {
    const start = (this.arc.from - from) / (to - from);
    const end = (this.arc.to - from) / (to - from);
    let before = interpolate(shares, needs, start);
    this.evaluate(0, values);
    append(values, 0, 0, 0);
    for (let vertex = lastAtMost(shares, start, 0, shares.length); shares[vertex] < end; vertex++) {
      const share = (shares[vertex] - start) / (end - start);
      if (!(share > 1e-6 && share < 1 - 1e-6)) continue;
      append(points, 3 * vertex, share, needs[vertex] - before);
      before = needs[vertex];
    }
    this.evaluate(1, values);
    append(values, 0, 1, interpolate(shares, needs, end) - before);
  }

  #traceAll(): void {
    const { cell, arc } = this;
    const shares = traceShares(arc, cell.rect);
    this.#probe(0, 0);
    appendProbe(0, 0);
    for (let i = 1; i < shares.length; i++) {
      const end = (i % 2) * PROBE;
      this.#probe(shares[i], end);
      if (cell.isFlat && arc.curve.degree === 1) appendProbe(end, spread(PROBE - end, end, X));
      else this.#trace(PROBE - end, end, 0, 0);
    }
  }

  #probe(share: number, at: number): void {
    const chart = this.cell.chart as Chart;
    this.place(share, uv);
    this.cell.surface.write(uv[0], uv[1], probes, at);
    probes[at + SHARE] = share;
    probes[at + X] = chart[0].stepAt(uv[0]);
    probes[at + Y] = chart[1].stepAt(uv[1]);
    if (this.cell.isFlat) return;
    probes[at + PROBE_X] = chart[0].probeAt(uv[0]);
    probes[at + PROBE_Y] = chart[1].probeAt(uv[1]);
  }

  #trace(start: number, end: number, depth: number, wholeSag: number): void {
    const { tolerance, turn, finest } = this.cell.goal;
    const middle = PROBE * (depth + 2);
    this.#probe((probes[start + SHARE] + probes[end + SHARE]) / 2, middle);
    const x = probes[middle];
    const y = probes[middle + 1];
    const z = probes[middle + 2];
    const sag = Math.max(0, Math.sqrt(squaredToSegment(x, y, z, probes, start, end)) - this.#rounding);
    values[0] = probes[end] - x;
    values[1] = probes[end + 1] - y;
    values[2] = probes[end + 2] - z;
    const bend = sag > 0 ? 2 * angleTo(values, 0, x - probes[start], y - probes[start + 1], z - probes[start + 2]) : 0;
    const { isFlat } = this.cell;
    const tilt = isFlat ? 0 : angleTo(probes, start + NORMAL, probes[end + NORMAL], probes[end + 4], probes[end + 5]);
    const angle = Math.max(bend, tilt);
    const forSag = Math.sqrt(sag / (AIM * tolerance));
    const isEven = sag > 0.2 * wholeSag && sag < 0.31 * wholeSag;
    const isRough =
      forSag > (isEven ? MOST_EVEN_STEPS : MOST_UNEVEN_STEPS) || angle > Math.min(MOST_STEPS * turn, MOST_BEND);
    const need = Math.min(Math.max(forSag, angle / turn), isRough ? 1 : MOST_STEPS);
    const before = spread(start, middle, X);
    const after = spread(middle, end, X);
    const isCoarse =
      before + after > MOST_STEPS + 0.2 ||
      (!isFlat && spread(start, end, PROBE_X) > 2) ||
      (isRough &&
        Math.sqrt(squaredGap(probes, start, probes[end], probes[end + 1], probes[end + 2])) + sag >
          Math.max(tolerance / 1000, finest / 8));
    if (isCoarse && depth < MAX_DEPTH) {
      this.#trace(start, middle, depth + 1, sag);
      this.#trace(middle, end, depth + 1, sag);
      return;
    }
    const goesByChart = before + after >= need;
    appendProbe(middle, goesByChart ? before : need / 2);
    appendProbe(end, goesByChart ? after : need / 2);
  }
}

function appendProbe(at: number, steps: number): void {
  append(probes, at, probes[at + SHARE], steps);
}

/** Adds a packed point to the draft, so many steps after the last. */
function append(source: ArrayLike<number>, at: number, share: number, steps: number): void {
  const { shares, points, lengths, needs } = draft;
  const vertex = draft.count++;
  const x = source[at];
  const y = source[at + 1];
  const z = source[at + 2];
  shares[vertex] = share;
  lengths[vertex] = vertex === 0 ? 0 : lengths[vertex - 1] + Math.sqrt(squaredGap(points, 3 * vertex - 3, x, y, z));
  needs[vertex] = vertex === 0 ? 0 : needs[vertex - 1] + steps;
  points[3 * vertex] = x;
  points[3 * vertex + 1] = y;
  points[3 * vertex + 2] = z;
}

/** The greater difference between two probes, of one pair of their numbers. */
function spread(a: number, b: number, pair: number): number {
  return Math.max(Math.abs(probes[b + pair] - probes[a + pair]), Math.abs(probes[b + pair + 1] - probes[a + pair + 1]));
}
