import type { Rect, SurfaceEvaluator } from '../../solid/surfaces.js';
import { NODE, POINT, type Store, U, V, X, Y } from '../store.js';
import type { Chart, Goal } from './chart.js';

/** A curve in space, along which all the faces there have the same vertices. */
export interface Path {
  /** `'pole'`: it is all one joint. `'cut'`: it was drawn across a face, and is no edge of the model. */
  readonly kind: 'line' | 'curve' | 'cut' | 'pole';
  readonly curve: { evaluate(t: number, out: Float64Array): void };
  /** Steps are not cut to less than this. */
  readonly shortest: number;
  /** The parameters of those of its ends whose vertices lie off it, and by how much. */
  readonly gaps?: readonly { readonly at: number; readonly width: number }[];
}

/** In gaps: a step from a vertex that lies off its path is not cut to less, since it can never be shorter than one. */
const SHORTEST_AT_GAP = 1.5;

/** How one face sees a path. */
export interface Follower {
  /** Writes u, v and the wall's own parameter for the path's point at t, which lies at this share of the wall's step. */
  follow(wall: Wall, t: number, share: number, point: Float64Array, out: Float64Array): void;
  /** Where the face has a trim of its own: u and v at the wall's own parameter. */
  uvAt?(own: number): [u: number, v: number];
}

const point = new Float64Array(6);
const found = new Float64Array(3);

/** The part of a path between two of its vertices. */
export class Step {
  readonly path: Path;
  readonly from: number;
  to: number;
  /** Joints. */
  readonly start: number;
  end: number;
  next: Step | undefined = undefined;
  /** The first of its walls. The others are its siblings. */
  wall: Wall | undefined = undefined;

  constructor(path: Path, from: number, to: number, start: number, end: number) {
    this.path = path;
    this.from = from;
    this.to = to;
    this.start = start;
    this.end = end;
  }

  canSplit(store: Store): boolean {
    const { kind, shortest, gaps } = this.path;
    let least = 2 * shortest;
    if (gaps)
      for (const { at, width } of gaps) if (at === this.from || at === this.to) least += SHORTEST_AT_GAP * width;
    return kind !== 'pole' && store.jointDistance(this.start, this.end) >= least;
  }

  /** Cuts it at a share, in all its faces. It keeps the first part, and gives the second. */
  split(store: Store, share: number): Step {
    const { path } = this;
    const t = this.from + share * (this.to - this.from);
    path.curve.evaluate(t, point);
    const joint = path.kind === 'pole' ? this.start : store.addJoint(point[0], point[1], point[2]);
    const second = new Step(path, t, this.to, joint, this.end);
    for (let wall = this.wall; wall; wall = wall.sibling) {
      const { cell } = wall;
      if (wall.runs === 0) continue;
      wall.follower.follow(wall, t, share, point, found);
      const node = cell.addNode(found[0], found[1], joint);
      if (path.kind === 'pole') store.free[node] = store.free[wall.a];
      const rest = new Wall(cell, wall.follower, second, node, wall.b, wall.runs);
      rest.from = found[2];
      rest.to = wall.to;
      wall.to = found[2];
      wall.b = node;
      cell.dirty = true;
    }
    second.next = this.next;
    this.next = second;
    this.to = t;
    this.end = joint;
    return second;
  }
}

/** A step as part of one cell's boundary. Making it adds it to both. */
export class Wall {
  readonly cell: Cell;
  readonly follower: Follower;
  readonly step: Step;
  readonly sibling: Wall | undefined;
  /** The nodes at the step's start and end, and what its follower calls those places. */
  a: number;
  b: number;
  from = 0.5;
  to = 0.5;
  /** 1 if the face lies to the left of the way from a to b in (u, v), and −1 if to the right. 0 once it is dropped. */
  runs: number;

  constructor(cell: Cell, follower: Follower, step: Step, a: number, b: number, runs: number) {
    this.cell = cell;
    this.follower = follower;
    this.step = step;
    this.a = a;
    this.b = b;
    this.runs = runs;
    this.sibling = step.wall;
    step.wall = this;
    cell.walls.push(this);
  }
}

/** What is triangulated at one go: a face, or a smooth part of a loose one. */
export class Cell {
  readonly store: Store;
  readonly face: number;
  readonly surface: SurfaceEvaluator;
  readonly goal: Goal;
  /** Its trims may overlap, and then what they enclose is kept. Stated edges are kept whole, however they cross. */
  readonly isLoose: boolean;
  /** Its surface is an affine map of (u, v), so any triangles will do. */
  readonly isFlat: boolean;
  sameSense = true;
  /** How far from its edge a wall's node may lie, so that it stays in step with the others. */
  leeway: number;
  /** Its nodes are held within this. */
  rect: Rect;
  chart: Chart | undefined = undefined;
  walls: Wall[] = [];
  /** Its range in the store's corners. */
  firstCorner = 0;
  endCorner = 0;
  /** Of a loose cell: two joints for each edge of a triangle that is on the boundary. */
  rim: number[] | undefined = undefined;
  /** Of a loose cell: whether one of its trim loops crosses itself. It is slow, so it is asked only on suspicion. */
  hasLobes: (() => boolean) | undefined = undefined;
  /** Whether it has to be triangulated again. */
  dirty = true;
  rounds = 0;
  /** Those in which its triangles asked for finer walls, and how many walls that may lead to. */
  cuttingRounds = 0;
  mostWalls = 0;
  /** Whether some of its triangles are beyond the tolerance. */
  fallsShort = false;
  /** Whether its stated edges cross, so that some of its triangles overlap. */
  isTangled = false;
  /** What `probe` last gave, and its u and v. */
  #probed: Float64Array | undefined = undefined;

  constructor(store: Store, face: number, surface: SurfaceEvaluator, goal: Goal, isLoose: boolean) {
    this.store = store;
    this.face = face;
    this.surface = surface;
    this.goal = goal;
    this.leeway = goal.tolerance / 2;
    this.isLoose = isLoose;
    this.isFlat = surface.isFlat === true;
    this.rect = surface.domain;
  }

  /** The point and the normal, until the next call. A node that is then added at the same place takes them over. */
  probe(u: number, v: number): Float64Array {
    this.#probed ??= new Float64Array(8).fill(Number.NaN);
    const probed = this.#probed;
    if (probed[6] !== u || probed[7] !== v) this.surface.write(u, v, probed, 0);
    probed[6] = u;
    probed[7] = v;
    return probed;
  }

  addNode(u: number, v: number, joint: number): number {
    const node = this.store.addNode(u, v, joint);
    if (this.chart) this.#complete(node, this.chart);
    return node;
  }

  /** A new node at a place of the chart. */
  addNodeIn(x: number, y: number, joint: number): number {
    const { store } = this;
    const chart = this.chart as Chart;
    const u = chart[0].parameterAt(x);
    const v = chart[1].parameterAt(y);
    const node = store.addNode(u, v, joint);
    store.nodes[NODE * node + X] = x;
    store.nodes[NODE * node + Y] = y;
    this.surface.write(u, v, store.nodes, NODE * node + POINT);
    return node;
  }

  /** From here on, its nodes are complete. */
  setChart(chart: Chart): void {
    const { labels } = this.store;
    this.chart = chart;
    for (const { a, b } of this.walls) labels[a] = labels[b] = 0;
    for (const { a, b } of this.walls) {
      if (labels[a]++ === 0) this.#complete(a, chart);
      if (labels[b]++ === 0) this.#complete(b, chart);
    }
  }

  #complete(node: number, chart: Chart): void {
    const { rect } = this;
    const { nodes } = this.store;
    const at = NODE * node;
    const u = Math.max(rect[0], Math.min(nodes[at + U], rect[1]));
    const v = Math.max(rect[2], Math.min(nodes[at + V], rect[3]));
    nodes[at + U] = u;
    nodes[at + V] = v;
    nodes[at + X] = chart[0].stepAt(u);
    nodes[at + Y] = chart[1].stepAt(v);
    const probed = this.#probed;
    if (probed?.[6] === u && probed[7] === v) for (let k = 0; k < 6; k++) nodes[at + POINT + k] = probed[k];
    else this.surface.write(u, v, nodes, at + POINT);
  }
}
