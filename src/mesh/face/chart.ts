import type { Work } from '../../base/pace.js';
import { lastAtMost } from '../../base/search.js';
import { length } from '../../geometry/vectors.js';
import type { Turned } from '../../solid/evaluate/analytic.js';
import type { Freeform } from '../../solid/evaluate/freeform.js';
import { Parallelogram } from '../../solid/evaluate/parallelogram.js';
import type { Rect } from '../../solid/surfaces.js';

/** What a face's triangles have to meet. */
export interface Goal {
  readonly tolerance: number;
  /** The greatest angle between a triangle's normal and those at its vertices. */
  readonly tilt: number;
  /** The greatest turn over one step of the grid or of an edge. */
  readonly turn: number;
  /** Detail below this length is not followed for the sake of an angle. */
  readonly finest: number;
}

/** Steps aim at this share of the tolerance, so that few of them fail their check. */
export const AIM = 0.82;
/** Without a limit, triangles still keep to the side of their normals, and a circle has five segments. */
const DEFAULT_TILT = 1.1;
const MAX_TURN = 1.4;
/** A direction without curvature is this many steps long, at most. */
const FLAT_STEPS = 0.9;
const STRAIGHT_STEPS = 0.3;
/** As a chord between unit normals. Probes that differ by more lie across a fold, where no step is short enough. */
const FOLD = 1.5;
const PROBES_BETWEEN_PAUSES = 4000;

/** The length below which detail may be let go: the tolerance, unless that is coarse for the size. */
export function finestOf(tolerance: number, size: number): number {
  return Math.min(tolerance, 1e-3 * size || tolerance / 10);
}

export function goalOf(tolerance: number, angle: number = Infinity, finest: number = 0): Goal {
  return { tolerance, tilt: Math.min(DEFAULT_TILT, angle / 2), turn: Math.min(MAX_TURN, 0.9 * angle), finest };
}

/** A rising map from one parameter to steps of the grid, straight between the probes and beyond them. */
export class Scale {
  readonly probes: readonly number[];
  readonly length: number;
  readonly #steps: readonly number[];

  /** `shares` has the steps between each two probes. */
  constructor(probes: readonly number[], shares: readonly number[]) {
    this.probes = probes;
    const total = sum(shares);
    this.length = total > 1 ? Math.ceil(total - 1e-9) : total;
    let step = 0;
    this.#steps = probes.map((_, i) => {
      if (i > 0) step += (shares[i - 1] * this.length) / total;
      return i < shares.length ? step : this.length;
    });
  }

  stepAt(t: number): number {
    return extrapolate(this.probes, this.#steps, t);
  }

  parameterAt(step: number): number {
    return extrapolate(this.#steps, this.probes, step);
  }

  /** The index of the last probe that is not after t. */
  probeAt(t: number): number {
    return lastAtMost(this.probes, t, 0, this.probes.length);
  }
}

function extrapolate(xs: readonly number[], ys: readonly number[], x: number): number {
  let i = 0;
  for (let length = xs.length - 1; length > 1; ) {
    const half = length >>> 1;
    if (xs[i + half] <= x) i += half;
    length -= half;
  }
  const share = (x - xs[i]) / (xs[i + 1] - xs[i]);
  return share < 0.5 ? ys[i] + share * (ys[i + 1] - ys[i]) : ys[i + 1] + ((share - 1) * (ys[i + 1] - ys[i]) || 0);
}

/** The value of a polyline with rising `xs`, held at its ends. */
export function interpolate(xs: readonly number[], ys: readonly number[], x: number): number {
  return extrapolate(xs, ys, Math.max(xs[0], Math.min(x, xs[xs.length - 1])));
}

/**
 * Coordinates (x, y) on a part of a surface, in which a unit square is just within the goal. Where it is flat they go
 * by length. Triangles that are well shaped in them are long along a cylinder, and even on a stretched plane.
 */
export type Chart = readonly [x: Scale, y: Scale];

function evenChart(box: Rect, across: number, up: number): Chart {
  return [new Scale([box[0], box[1]], [across]), new Scale([box[2], box[3]], [up])];
}

/** `width` and `height` are the lengths of the box's sides in space. */
export function planeChart(box: Rect, width: number = box[1] - box[0], height: number = box[3] - box[2]): Chart {
  const scale = FLAT_STEPS / Math.max(width, height);
  return evenChart(box, scale * width, scale * height);
}

/** The angle of one step along a circle. */
export function arcStep(radius: number, { tolerance, turn }: Goal): number {
  return Math.min(turn, Math.sqrt((8 * AIM * tolerance) / radius));
}

export function turnedChart({ radius, slope, tube }: Turned, box: Rect, goal: Goal): Chart {
  const [width, height] = [box[1] - box[0], box[3] - box[2]];
  if (tube === 0) {
    const reach = Math.max(Math.abs(radius + slope * box[2]), Math.abs(radius + slope * box[3]));
    const step = arcStep(reach, goal);
    const scale = Math.min(1, (STRAIGHT_STEPS * reach * step) / (height * Math.sqrt(1 + slope * slope)));
    return evenChart(box, width / step, (scale * height * Math.sqrt(1 + slope * slope)) / (reach * step));
  }
  const passes = (v: number): boolean => Math.floor((box[3] - v) / (2 * Math.PI)) >= (box[2] - v) / (2 * Math.PI);
  const ends = [Math.cos(box[2]), Math.cos(box[3])];
  const most = passes(0) ? 1 : Math.max(ends[0], ends[1]);
  const least = passes(Math.PI) ? -1 : Math.min(ends[0], ends[1]);
  const reach = Math.max(Math.abs(radius + tube * most), Math.abs(radius + tube * least));
  // On a diagonal the two directions' sags add up.
  return evenChart(box, (Math.SQRT2 * width) / arcStep(reach, goal), (Math.SQRT2 * height) / arcStep(tube, goal));
}

/** For each interval of one direction, the worst across all the other direction's probes. */
class Needs {
  readonly sags: number[];
  /** As chords between unit normals. */
  readonly turns: number[];
  readonly lengths: number[];

  /** What an interval may have at no cost, as there is at least one step in all. */
  readonly leastSag: number;

  constructor(probes: readonly number[], tolerance: number) {
    this.leastSag = (0.25 * tolerance) / (probes.length - 1) ** 2;
    this.sags = probes.slice(1).fill(0);
    this.turns = this.sags.slice();
    this.lengths = this.sags.slice();
  }

  /** Between the probes at a and b of `rows`. */
  note(i: number, rows: Float64Array, a: number, b: number, gap: number, twist: number, rounding: number): void {
    const x = rows[b] - rows[a];
    const y = rows[b + 1] - rows[a + 1];
    const z = rows[b + 2] - rows[a + 2];
    const rise = Math.max(
      Math.abs(rows[a + 3] * x + rows[a + 4] * y + rows[a + 5] * z),
      Math.abs(rows[b + 3] * x + rows[b + 4] * y + rows[b + 5] * z),
    );
    // An arc leaves its tangent plane by four times its sag.
    this.sags[i] = Math.max(this.sags[i], Math.max(0, rise - rounding) / 4 + twist);
    const turn = Math.sqrt(dotOf(rows, a + 3, b + 3, a + 3, b + 3));
    if (gap > rounding && turn < FOLD) this.turns[i] = Math.max(this.turns[i], turn);
    this.lengths[i] = Math.max(this.lengths[i], gap);
  }

  steps({ tolerance, turn, finest }: Goal): number[] {
    return this.sags.map((sag, i) => {
      const forAngle = (2 * Math.asin(Math.min(1, this.turns[i] / 2))) / turn;
      return Math.max(Math.sqrt(sag / (AIM * tolerance)), Math.min(forAngle, (4 * this.lengths[i]) / finest || 0));
    });
  }
}

/** (a − b) · (c − d). */
function dotOf(rows: Float64Array, a: number, b: number, c: number, d: number): number {
  return (
    (rows[a] - rows[b]) * (rows[c] - rows[d]) +
    (rows[a + 1] - rows[b + 1]) * (rows[c + 1] - rows[d + 1]) +
    (rows[a + 2] - rows[b + 2]) * (rows[c + 2] - rows[d + 2])
  );
}

/** Notes the quads between two rows of probes. True if any has an area. */
function noteRow(rows: Float64Array, i: number, alongU: Needs, alongV: Needs, rounding: number): boolean {
  const columns = alongV.sags.length + 1;
  const row = (i % 2) * 6 * columns;
  const last = 6 * columns - row;
  let hasArea = false;
  let ac = Math.sqrt(dotOf(rows, last, row, last, row));
  for (let j = 1; j < columns; j++) {
    const b = last + 6 * j;
    const d = row + 6 * j;
    const a = b - 6;
    const c = d - 6;
    const bd = Math.sqrt(dotOf(rows, b, d, b, d));
    const ab = Math.sqrt(dotOf(rows, a, b, a, b));
    const cd = Math.sqrt(dotOf(rows, c, d, c, d));
    // The twist bends a quad's diagonal. It is shared out between the directions by their lengths.
    const twist =
      Math.max(0, Math.abs(dotOf(rows, c + 3, a + 3, b, a) + dotOf(rows, d + 3, b + 3, d, c)) - rounding) / 16;
    const ratio = ac + bd > 0 && ab + cd > 0 ? (ac + bd) / (ab + cd) : 1;
    const inU = (twist * twist) / Math.max(twist / ratio, alongV.leastSag);
    const inV = (twist * twist) / Math.max(twist * ratio, alongU.leastSag);
    if (j === 1) alongU.note(i - 1, rows, a, c, ac, inU, rounding);
    alongU.note(i - 1, rows, b, d, bd, inU, rounding);
    if (i === 1) alongV.note(j - 1, rows, a, b, ab, inV, rounding);
    alongV.note(j - 1, rows, c, d, cd, inV, rounding);
    if (!hasArea && Math.min(ac + bd, ab + cd) > 4 * rounding) {
      const squares = dotOf(rows, d, a, d, a) * dotOf(rows, c, b, c, b);
      hasArea = squares - dotOf(rows, d, a, c, b) ** 2 > 1e-14 * squares;
    }
    ac = bd;
  }
  return hasArea;
}

/** From a grid of probes. Undefined if the part has no area, or is no wider than `narrowest`. */
export function* probedChart(
  surface: Freeform,
  box: Rect,
  goal: Goal,
  rounding: number,
  narrowest: number = 0,
): Work<Chart | undefined> {
  if (surface instanceof Parallelogram) {
    const { domain, byU, byV } = surface;
    const width = (length(byU) * (box[1] - box[0])) / (domain[1] - domain[0]);
    const height = (length(byV) * (box[3] - box[2])) / (domain[3] - domain[2]);
    if (Math.min(width, height) <= Math.max(narrowest, 4 * rounding)) return undefined;
    return planeChart(box, Math.max(width, 1e-6 * height), Math.max(height, 1e-6 * width));
  }
  const probes = [surface.probes(0, box[0], box[1]), surface.probes(1, box[2], box[3])];
  const both = [new Needs(probes[0], goal.tolerance), new Needs(probes[1], goal.tolerance)];
  const columns = probes[1].length;
  const rows = new Float64Array(12 * columns);
  const writeRow = surface.rowWriter(probes[1]);
  const rowsBetweenPauses = Math.ceil(PROBES_BETWEEN_PAUSES / columns);
  let hasArea = false;
  for (let i = 0; i < probes[0].length; i++) {
    writeRow(probes[0][i], rows, (i % 2) * 6 * columns);
    if (i > 0 && noteRow(rows, i, both[0], both[1], rounding)) hasArea = true;
    if ((i + 1) % rowsBetweenPauses === 0) yield;
  }
  const width = sum(both[0].lengths);
  const height = sum(both[1].lengths);
  if (!hasArea || Math.min(width, height) <= narrowest) return undefined;

  const needs = [both[0].steps(goal), both[1].steps(goal)];
  const size = Math.max(width, height);
  const scaleOf = (axis: number, whole: number): Scale => {
    const { lengths } = both[axis];
    const own = needs[axis];
    // On a diagonal the two directions' sags add up.
    const room = Math.sqrt(1 - Math.min(0.5, sum(needs[1 - axis]) ** 2));
    const least = (1e-6 * whole) / size / own.length;
    return new Scale(
      probes[axis],
      own.map((need, i) => Math.max(need / room, (FLAT_STEPS * lengths[i]) / size, least)),
    );
  };
  return [scaleOf(0, width), scaleOf(1, height)];
}

function sum(values: readonly number[]): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}
