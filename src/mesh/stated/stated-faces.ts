import type { Work } from '../../base/pace.js';
import { Plane, Turned } from '../../solid/evaluate/analytic.js';
import type { Freeform } from '../../solid/evaluate/freeform.js';
import { faceEvaluator, type Rect } from '../../solid/surfaces.js';
import { edgeOf, type Face, type Topology } from '../../solid/topology.js';
import { Cell, type Step } from '../face/cell.js';
import { type Chart, type Goal, planeChart, probedChart, turnedChart } from '../face/chart.js';
import { FaceError, type Store } from '../store.js';
import { arrange } from './arrange.js';
import { carry, cutAtPoles, type Ring } from './carry.js';
import { lineBetween, sampleEdge } from './sample-edge.js';

/** A pass over more than these is worth a pause. */
export const MANY_WALLS = 1000;

/** A gap in a loop is bridged if it is below this share of the loop's length. */
const MAX_GAP = 0.02;
/** What the faces at an edge ask of it. */
const [FINER, BENT] = [1, 2];

/** Makes cells of the faces that state their edges. Each edge is sampled once, when its first face needs it. */
export class StatedFaces {
  /** For each edge, its first step. */
  readonly edges: (Step | null | undefined)[];
  readonly #store: Store;
  readonly #topology: Topology;
  readonly #goal: Goal;
  /** Beside a surface that curves both ways, steps are those of its grid, whose diagonals must fit. */
  readonly #finer: Goal;
  readonly #wishes: Uint8Array;
  /** For each edge, the sum of the ways that loops run through it. 0 between faces that agree. */
  readonly #balance: Int32Array;

  constructor(store: Store, topology: Topology, goal: Goal) {
    const { vertices, edges, faces } = topology;
    this.#store = store;
    this.#topology = topology;
    this.#goal = goal;
    this.#finer = { ...goal, tolerance: goal.tolerance / 2, turn: goal.turn * Math.SQRT1_2 };
    this.edges = new Array(edges.length);
    this.#wishes = new Uint8Array(edges.length);
    this.#balance = new Int32Array(edges.length);
    for (let at = 0; at < vertices.length; at += 3) store.addJoint(vertices[at], vertices[at + 1], vertices[at + 2]);
    for (const { surface, loops } of faces) {
      const wish = curvesBothWays(surface) ? FINER : 0;
      for (const loop of loops) {
        if ('vertex' in loop) continue;
        for (const use of loop) {
          this.#wishes[edgeOf(use)] |= loop.length < 3 ? wish | BENT : wish;
          this.#balance[edgeOf(use)] += use < 0 ? -1 : 1;
        }
      }
    }
  }

  /** A cell with no walls and no chart yet. */
  open(index: number): Cell {
    const face = this.#topology.faces[index];
    return new Cell(this.#store, index, faceEvaluator(this.#topology, face), this.#goal, false);
  }

  *addWalls(cell: Cell): Work {
    const face = this.#topology.faces[cell.face];
    cell.sameSense = face.sameSense;
    const loops = face.loops.filter((loop) => Array.isArray(loop));
    if (cell.surface.poles.length > 0) {
      for (const use of loops.flat()) {
        const first = this.#stepsOf(edgeOf(use));
        if (first) cutAtPoles(cell, first);
      }
    }
    const rings: Ring[] = [];
    for (const loop of loops) {
      const ring = this.#ringOf(cell, loop);
      if (ring && rings.push(ring) % 16 === 0) yield;
    }
    if (rings.length >= 16) yield;
    // If its loops agree with its neighbours', it is its sense that is wrong.
    if (arrange(cell, rings) && this.#agrees(face)) cell.sameSense = !cell.sameSense;
  }

  #agrees({ loops }: Face): boolean {
    return loops.every((loop) => 'vertex' in loop || loop.every((use) => this.#balance[edgeOf(use)] === 0));
  }

  #stepsOf(edge: number): Step | null {
    const known = this.edges[edge];
    if (known !== undefined) return known;
    const wish = this.#wishes[edge];
    const goal = wish & FINER ? this.#finer : this.#goal;
    const first = sampleEdge(this.#store, this.#topology, this.#topology.edges[edge], goal, wish & BENT ? 2 : 1);
    this.edges[edge] = first;
    return first;
  }

  #ringOf(cell: Cell, given: readonly number[]): Ring | undefined {
    const steps: Step[] = [];
    const ways: number[] = [];
    let isJoined = true;
    for (let i = 0; i < given.length; i++)
      isJoined &&= this.#endOf(given[i]) === this.#endOf(~given[(i + 1) % given.length]);
    const loop = isJoined ? given : this.#chained(given);
    const bridges: Step[] = [];
    for (let i = 0; i < loop.length; i++) {
      const use = loop[i];
      const from = steps.length;
      for (let step = this.#stepsOf(edgeOf(use)) ?? undefined; step; step = step.next) {
        steps.push(step);
        ways.push(use < 0 ? -1 : 1);
      }
      for (let a = from, b = steps.length - 1; use < 0 && a < b; a++, b--) {
        const step = steps[a];
        steps[a] = steps[b];
        steps[b] = step;
      }
      if (isJoined) continue;
      const [end, start] = [this.#endOf(use), this.#endOf(~loop[(i + 1) % loop.length])];
      if (end === start) continue;
      bridges.push(lineBetween(this.#store, end, start, this.#goal));
      steps.push(bridges[bridges.length - 1]);
      ways.push(1);
    }
    const lengthOf = (list: readonly Step[]): number =>
      list.reduce((sum, { start, end }) => sum + this.#store.jointDistance(start, end), 0);
    if (bridges.length > 0 && lengthOf(bridges) > MAX_GAP * lengthOf(steps))
      throw new FaceError('one of its loops is not closed');
    return steps.length > 0 ? carry(cell, steps, ways) : undefined;
  }

  #endOf(use: number): number {
    return use < 0 ? this.#topology.edges[~use].start : this.#topology.edges[use].end;
  }

  /** The edges in the order and the directions in which they meet. */
  #chained(given: readonly number[]): number[] {
    const [first, ...left] = given;
    const loop = [first];
    while (left.length > 0) {
      const end = this.#endOf(loop[loop.length - 1]);
      let [best, use, least] = [0, left[0], Infinity];
      // Among equals, the file's order and directions win.
      for (let i = 0; i < 2 * left.length && least > 0; i++) {
        const candidate = i < left.length ? left[i] : ~left[i - left.length];
        const gap = this.#store.jointDistance(end, this.#endOf(~candidate));
        if (gap < 0.1 * least) [best, use, least] = [i % left.length, candidate, gap];
        if (least < 0.01 * this.#goal.tolerance) break;
      }
      loop.push(use);
      left.splice(best, 1);
    }
    return loop;
  }
}

function curvesBothWays(surface: Face['surface']): boolean {
  if (surface.kind === 'offset') return curvesBothWays(surface.basis);
  if (surface.kind === 'spline') return surface.data.degreeU > 1 && surface.data.degreeV > 1;
  return surface.kind === 'sphere' || surface.kind === 'torus' || surface.kind === 'revolution';
}

/** Around its walls. Undefined if they enclose nothing. */
function boxOf({ store, walls, rect }: Cell): Rect | undefined {
  const box: [number, number, number, number] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const { a, b } of walls) {
    for (let axis = 0; axis < 2; axis++) {
      const from = store.parameter(a, axis);
      const to = store.parameter(b, axis);
      box[2 * axis] = Math.max(rect[2 * axis], Math.min(box[2 * axis], from, to));
      box[2 * axis + 1] = Math.min(rect[2 * axis + 1], Math.max(box[2 * axis + 1], from, to));
    }
  }
  return box[0] < box[1] && box[2] < box[3] ? box : undefined;
}

/** Gives a cell its chart, or says what is left to do for that. */
export function chartStated(cell: Cell, rounding: number): Work | undefined {
  const { surface, goal } = cell;
  const box = boxOf(cell);
  if (!box) throw new FaceError('it has no area');
  if (!(surface instanceof Plane || surface instanceof Turned)) return probe(cell, box, rounding);
  const chart = surface instanceof Plane ? planeChart(box) : turnedChart(surface, box, goal);
  if (cell.walls.length > MANY_WALLS) return afterPause(cell, chart);
  cell.setChart(chart);
  return undefined;
}

function* afterPause(cell: Cell, chart: Chart): Work {
  yield;
  cell.setChart(chart);
  yield;
}

function* probe(cell: Cell, box: Rect, rounding: number): Work {
  const chart = yield* probedChart(cell.surface as Freeform, box, cell.goal, rounding);
  if (!chart) throw new FaceError('it has no area');
  cell.setChart(chart);
}
