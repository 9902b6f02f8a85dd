import { lastAtMost } from '../../base/search.js';
import { squaredGap } from '../../solid/curves.js';
import { type Cell, type Follower, type Path, Step, Wall } from '../face/cell.js';
import { type Chart, interpolate } from '../face/chart.js';
import { ACCEPTED } from '../face/judge.js';
import { squaredToSegment } from '../segments.js';
import { NODE, type Store, X, Y } from '../store.js';
import type { Side } from './side.js';

/** A side as part of an edge. */
export interface EdgeUse {
  readonly side: Side;
  /** Whether it runs from the edge's end to its start. */
  readonly backwards: boolean;
}

/** Another side's wish for steps is heeded where it is greater by this much. Less keeps a grid's rows aligned. */
const NOTICEABLY = 1.2;
/** Nodes on one joint are one node if they are this close in the chart, and else the two sides of a seam. */
const SAME_PLACE = 0.05;
/** Of a side's length: a place that is this near to a point is its place. */
const PRECISION = 3e-9;
/** Of a step. An even arc has 93 % of its sag there. */
const NEAR_MIDDLE = 0.13;
/** Of a wall: a new node keeps this far from its ends. */
const INSIDE = 1e-6;

const uv = new Float64Array(2);
const trial = new Float64Array(3);

/** Makes steps and walls for sides that are one curve in space, and so get the same vertices. */
export class EdgeMaker {
  readonly #store: Store;
  readonly #gap: number;
  /** For each joint at a corner, the nodes on it. */
  readonly #corners: { cell: Cell; node: number }[][] = [];

  constructor(store: Store, gap: number) {
    this.#store = store;
    this.#gap = gap;
  }

  /** Gives the first step. A `collapsed` edge is all one joint, as at a pole. */
  add(uses: readonly EdgeUse[], start: number, end: number, collapsed: boolean): Step {
    const store = this.#store;
    // The vertices are placed on the side that asks for the most.
    let leader = uses[0];
    let tolerance = Infinity;
    for (let i = 0; i < uses.length; i++) {
      if (uses[i].side.need > leader.side.need) leader = uses[i];
      tolerance = Math.min(tolerance, uses[i].side.cell.goal.tolerance);
    }
    const { side, backwards } = leader;
    const path: Path = { kind: collapsed ? 'pole' : 'curve', curve: side, shortest: this.#gap };
    const first = new Step(path, Number(backwards), Number(!backwards), start, end);
    for (let i = 0; i < uses.length; i++) {
      const use = uses[i];
      const from = Number(use.backwards);
      const to = 1 - from;
      const a = this.#cornerOf(use.side, from, start);
      const b = this.#cornerOf(use.side, to, end);
      const follower = new SideFollower(use, leader, this.#gap);
      const wall = new Wall(use.side.cell, follower, first, a, b, to - from);
      wall.from = from;
      wall.to = to;
      if (!collapsed) continue;
      const [width, height] = [X, Y].map((axis) =>
        Math.abs(store.nodes[NODE * a + axis] - store.nodes[NODE * b + axis]),
      );
      if (a !== b) store.free[a] = store.free[b] = width > height ? 1 : 2;
    }

    const needs = combinedNeeds(uses, leader);
    const total = needs[needs.length - 1];
    const count = Math.max(start === end && !collapsed ? 3 : 1, Math.ceil(total - 1e-3));
    for (let i = 1, step = first; i < count; i++) {
      const share = (backwards ? count - i : i) / count;
      const t = total > 0 ? interpolate(needs, side.shares, share * total) : share;
      step = step.split(store, (t - step.from) / (step.to - step.from));
    }
    const allowed = ACCEPTED * tolerance;
    for (let step: Step | undefined = first; step && !collapsed && !side.isStraight; ) {
      if (Math.abs(step.to - step.from) < 1e-12 || this.#fits(step, side, allowed)) step = step.next;
      else step.split(store, 0.5);
    }
    return first;
  }

  #cornerOf(side: Side, share: number, joint: number): number {
    const { nodes } = this.#store;
    const { cell } = side;
    const chart = cell.chart as Chart;
    side.place(share, uv);
    this.#corners[joint] ??= [];
    const others = this.#corners[joint];
    for (let i = 0; i < others.length; i++) {
      const at = NODE * others[i].node;
      if (
        others[i].cell === cell &&
        Math.abs(nodes[at + X] - chart[0].stepAt(uv[0])) < SAME_PLACE &&
        Math.abs(nodes[at + Y] - chart[1].stepAt(uv[1])) < SAME_PLACE
      )
        return others[i].node;
    }
    const node = cell.addNode(uv[0], uv[1], joint);
    others.push({ cell, node });
    return node;
  }

  /** Whether the leader is within the tolerance of a step: at its polyline's vertices, and once near the middle. */
  #fits({ from, to, start, end }: Step, side: Side, allowed: number): boolean {
    const { shares, points } = side;
    const { joints } = this.#store;
    const slack = start < this.#corners.length || end < this.#corners.length ? this.#gap : 0;
    const most = Math.max(allowed, 2 * slack) ** 2;
    const low = Math.min(from, to);
    const high = Math.max(from, to);
    const middle = (from + to) / 2;
    let offMiddle = Infinity;
    for (let i = lastAtMost(shares, low, 0, shares.length) + 1; shares[i] < high; i++) {
      if (squaredToSegment(points[3 * i], points[3 * i + 1], points[3 * i + 2], joints, 3 * start, 3 * end) > most)
        return false;
      offMiddle = Math.min(offMiddle, Math.abs(shares[i] - middle));
    }
    if (offMiddle < NEAR_MIDDLE * (high - low)) return true;
    side.evaluate(middle, trial);
    return !(squaredToSegment(trial[0], trial[1], trial[2], joints, 3 * start, 3 * end) > most);
  }
}

/** Finds the places on one side of an edge for those on its leader. */
class SideFollower implements Follower {
  readonly #side: Side;
  readonly #leader: Side;
  readonly #isOpposed: boolean;
  readonly #gap: number;
  /** Both faces often run through their edge at the same pace. That is tried first, until it fails. */
  #keepsPace = true;

  constructor(use: EdgeUse, leader: EdgeUse, gap: number) {
    this.#side = use.side;
    this.#leader = leader.side;
    this.#isOpposed = use.backwards !== leader.backwards;
    this.#gap = gap;
  }

  uvAt(share: number): [u: number, v: number] {
    this.#side.place(share, uv);
    return [uv[0], uv[1]];
  }

  follow(wall: Wall, t: number, _share: number, point: Float64Array, out: Float64Array): void {
    out[2] = this.#side === this.#leader ? t : this.#shareAt(wall, t, point);
    this.#side.place(out[2], out);
  }

  #shareAt({ from, to, step, cell }: Wall, t: number, point: Float64Array): number {
    const side = this.#side;
    const leader = this.#leader;
    const low = Math.min(from, to);
    const high = Math.max(from, to);
    const precision = PRECISION * side.length;
    const same = this.#isOpposed ? 1 - t : t;
    if (this.#keepsPace && same > low && same < high) {
      side.evaluate(same, trial);
      if (squaredGap(trial, 0, point[0], point[1], point[2]) <= precision * precision) return same;
      this.#keepsPace = false;
    }
    // Near the same share of the length, which keeps the search short and on the right turn of a loop.
    const along = interpolate(leader.shares, leader.lengths, t) / leader.length;
    const own = this.#isOpposed ? 1 - along : along;
    const slack = 0.02 * side.length + 4 * this.#gap;
    const first = Math.max(low, Math.min(interpolate(side.lengths, side.shares, own * side.length - slack), high));
    const last = Math.max(low, Math.min(interpolate(side.lengths, side.shares, own * side.length + slack), high));
    const found = side.project(point[0], point[1], point[2], first, last, Infinity, precision);
    if (found > low && found < high) return found;
    // The point is at an end of the wall, or across a gap from it. Its place has to lie within, and as near to that end.
    const [toStart, toEnd] = [step.start, step.end].map((joint) =>
      Math.sqrt(squaredGap(cell.store.joints, 3 * joint, point[0], point[1], point[2])),
    );
    const share = toStart + toEnd > 0 ? toStart / (toStart + toEnd) : 0.5;
    return from + Math.max(INSIDE, Math.min(share, 1 - INSIDE)) * (to - from);
  }
}

function combinedNeeds(uses: readonly EdgeUse[], leader: EdgeUse): readonly number[] {
  const { lengths, needs, length } = leader.side;
  // With a single stretch, the leader's wish is the greatest all along.
  if (uses.length === 1 || needs.length === 2) return needs;
  const own = needs.map((need, i) => (i > 0 ? need - needs[i - 1] : 0));
  for (const { side, backwards } of uses) {
    if (side === leader.side) continue;
    for (let i = 0, before = 0; i < needs.length; i++) {
      const share = backwards === leader.backwards ? lengths[i] / length : 1 - lengths[i] / length;
      const need = interpolate(side.lengths, side.needs, side.length * share);
      if (i > 0 && Math.abs(need - before) > NOTICEABLY * own[i]) own[i] = Math.abs(need - before);
      before = need;
    }
  }
  for (let i = 1; i < own.length; i++) own[i] += own[i - 1];
  return own;
}
