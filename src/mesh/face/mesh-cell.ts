import type { Work } from '../../base/pace.js';
import { pointAt, type Vec3 } from '../../geometry/points.js';
import { cross, length, subtract } from '../../geometry/vectors.js';
import { FaceError, NODE, POINT, type Store, X, Y } from '../store.js';
import type { Cell, Wall } from './cell.js';
import { AIM, type Chart } from './chart.js';
import { fillConvex } from './convex.js';
import { FRAME, nextEdge } from './delaunay.js';
import { gridOf } from './grid.js';
import { ACCEPTED, Judge } from './judge.js';
import { hasNoArea, Refiner } from './refine.js';
import { Triangulation } from './triangulation.js';

const ROUNDS_TO_UNTANGLE = 6;
/** In so many rounds, a cell may cut its walls: for a goal that is strict, and for one that spares fine detail. */
const ROUNDS_FOR_TILT = [24, 3];
const ROUNDS_FOR_DISTANCE = [60, 12];
/** In the chart: a wall may be this much longer than the grid's steps. */
const LONGEST_WALL = 1.5;
const BETWEEN_PAUSES = 1024;

/** Triangulates the cells of one mesh, one at a time. */
export class CellMesher {
  readonly #store: Store;
  readonly #mesh: Triangulation;
  readonly #judge: Judge;
  readonly #refiner: Refiner;
  readonly #rim: number[] = [];
  #rimCount = 0;

  constructor(store: Store) {
    this.#store = store;
    this.#mesh = new Triangulation(store);
    this.#judge = new Judge(store);
    this.#refiner = new Refiner(store, this.#mesh, this.#judge);
  }

  /** Cuts the walls that are too long for the cell's surface. Doing so for all cells first saves most second rounds. */
  fitWalls(cell: Cell): void {
    if (cell.isFlat) return;
    this.#judge.begin(cell);
    const [x, y] = cell.chart as Chart;
    const most = 8 * cell.walls.length + 8 * (x.length + y.length) * Math.sqrt(cell.walls.length) + 200;
    for (let i = 0; i < cell.walls.length && cell.walls.length < most; i++) {
      for (let turn = 0; turn < 4; turn++) {
        const count = Math.ceil(this.#piecesOf(cell.walls[i]) - 1e-6);
        if (!(count > 1)) break;
        for (let left = count, { step } = cell.walls[i]; left > 1; left--) step = step.split(this.#store, 1 / left);
      }
    }
  }

  /** Does a cell at once if it is simple enough. */
  tryShortcut(cell: Cell): boolean {
    if (!cell.isFlat || cell.walls.length < 3 || !fillConvex(cell)) return false;
    cell.dirty = cell.isTangled = false;
    return true;
  }

  /** One round. If it cuts steps, the cell stays dirty, and the cells beyond them become so. */
  *round(cell: Cell): Work {
    const store = this.#store;
    const mesh = this.#mesh;
    const { cuts } = this.#refiner;
    const { nodeCount } = store;
    const { walls } = cell;
    if (cuts.size > 0) cuts.clear();
    cell.dirty = false;
    cell.endCorner = cell.firstCorner;
    cell.rim = undefined;
    if (cell.rounds++ === 0) cell.mostWalls = 8 * walls.length + 1000;
    if (walls.length === 0) return;

    const isLarge = walls.length > BETWEEN_PAUSES;
    if (isLarge) yield;
    this.#begin(cell);
    if (isLarge) yield;
    // In ever smaller strides along the boundary, which keeps both the walks and the flips few.
    for (let stride = 1 << (31 - Math.clz32(this.#rimCount)); stride > 0; stride >>= 1) {
      for (let at = stride; at < this.#rimCount; ) {
        at = this.#addRim(at, stride);
        if (at < this.#rimCount) yield;
      }
    }
    const grid = gridOf(cell);
    for (let at = 0; at < grid.length; at += 2 * BETWEEN_PAUSES) {
      if (at > 0) yield;
      this.#addGrid(cell, grid, at);
    }
    for (let at = 0; at < walls.length; at += BETWEEN_PAUSES) {
      if (at > 0) yield;
      this.#addWalls(walls, at);
    }
    if (mesh.crossing.size > 0 && cell.rounds <= ROUNDS_TO_UNTANGLE) this.#halve(mesh.crossing);
    if (cuts.size === 0) {
      if (isLarge) yield;
      const isSimple = mesh.fill();
      if (isLarge) yield;
      if (!isSimple && cell.hasLobes?.()) mesh.keepOdd();
      cell.isTangled = !isSimple && !cell.isLoose && this.#isTangled(cell);
      if (!cell.isFlat) {
        const kind = cell.goal.finest > 0 ? 1 : 0;
        const mayCut = cell.cuttingRounds < ROUNDS_FOR_DISTANCE[kind] && (kind === 0 || walls.length < cell.mostWalls);
        this.#refiner.begin(cell, mayCut, cell.cuttingRounds < ROUNDS_FOR_TILT[kind]);
        while (this.#refiner.advance(BETWEEN_PAUSES)) yield;
        cell.fallsShort = this.#refiner.fellShort || (kind === 0 && !mayCut);
        if (cuts.size > 0) cell.cuttingRounds++;
      }
    }
    if (cuts.size === 0) {
      this.#emit(cell);
      // A face between two curves has no area while each of them is one step.
      if (cell.endCorner > cell.firstCorner || cell.rounds > 2) return;
      this.#halve(walls);
    }
    store.nodeCount = nodeCount;
    for (const [step, share] of cuts) step.split(store, share);
  }

  /** For a second try at a cell that failed. False if there is nothing to make finer. */
  makeFiner(cell: Cell): boolean {
    const { cuts } = this.#refiner;
    cuts.clear();
    this.#halve(cell.walls);
    for (const step of cuts.keys()) step.split(this.#store, 0.5);
    return cuts.size > 0;
  }

  #halve(walls: Iterable<Wall>): void {
    for (const { step, cell } of walls) {
      const isExact = step.path.kind === 'line' && (cell.isFlat || cell.surface.tube !== undefined);
      if (!isExact && step.canSplit(this.#store)) this.#refiner.cuts.set(step, 0.5);
    }
  }

  #piecesOf({ cell, step, a, b }: Wall): number {
    const store = this.#store;
    const { kind } = step.path;
    const steps = store.stepsBetween(a, b);
    if (kind === 'pole') return steps;
    if (kind === 'cut' && steps > 1.01) return steps;
    if (!step.canSplit(store)) return 1;
    const { tolerance, turn, finest } = cell.goal;
    const isTurned = cell.surface.tube !== undefined;
    if (!isTurned && steps > LONGEST_WALL)
      return Math.min(steps, (8 * store.jointDistance(step.start, step.end)) / finest);
    const sag = Math.abs(this.#judge.sag(a, b));
    if (sag > ACCEPTED * tolerance) return Math.min(Math.sqrt(sag / (AIM * tolerance)), Math.max(2, steps));
    const cosine = store.free[a] | store.free[b] ? 1 : this.#judge.cosine(a, b);
    // Across a crease, no step is short enough.
    return cosine < 1 - 0.55 * turn * turn && steps > 0.25 ? Math.acos(Math.max(cosine, -1)) / turn : 1;
  }

  /** Lists the nodes of the boundary, and starts the triangulation with the first. */
  #begin({ walls }: Cell): void {
    const { labels, nodes } = this.#store;
    const rim = this.#rim;
    let count = 0;
    for (const { a, b } of walls) labels[a] = labels[b] = -1;
    for (const { a, b } of walls) {
      if (labels[a] < 0) rim[count++] = a;
      labels[a] = 0;
      if (labels[b] < 0) rim[count++] = b;
      labels[b] = 0;
    }
    const x = nodes[NODE * rim[0] + X];
    const y = nodes[NODE * rim[0] + Y];
    let reach = 1e-6;
    for (let i = 1; i < count; i++)
      reach = Math.max(reach, Math.abs(nodes[NODE * rim[i] + X] - x), Math.abs(nodes[NODE * rim[i] + Y] - y));
    if (!Number.isFinite(reach + x + y)) throw new FaceError('its boundary cannot be placed on its surface');
    this.#rimCount = count;
    this.#mesh.reset(x, y, reach);
    this.#mesh.addNode(rim[0], 0);
  }

  #addRim(from: number, stride: number): number {
    const rim = this.#rim;
    const end = Math.min(this.#rimCount, from + 2 * stride * BETWEEN_PAUSES);
    let at = from;
    for (; at < end; at += 2 * stride) this.#mesh.addNode(rim[at], this.#store.labels[rim[at - stride]]);
    return at;
  }

  #addGrid(cell: Cell, grid: readonly number[], from: number): void {
    const mesh = this.#mesh;
    for (let at = from; at < Math.min(grid.length, from + 2 * BETWEEN_PAUSES); at += 2)
      mesh.addNode(cell.addNodeIn(grid[at], grid[at + 1], -1), mesh.vertexCount - 1);
  }

  #addWalls(walls: readonly Wall[], from: number): void {
    for (let at = from; at < Math.min(walls.length, from + BETWEEN_PAUSES); at++) this.#mesh.addWall(walls[at]);
  }

  /** Whether what its walls enclose the wrong way, or twice, is more than their chords explain. */
  #isTangled({ walls, goal }: Cell): boolean {
    const store = this.#store;
    const { nodes, corners, windings, edgeCount } = this.#mesh;
    const pointOf = (edge: number): Vec3 => pointAt(store.nodes.subarray(NODE * nodes[corners[edge]] + POINT), 0);
    let area = 0;
    for (let edge = 0; edge < edgeCount; edge += 3) {
      if (windings[edge / 3] === 0 || windings[edge / 3] === 1) continue;
      const first = pointOf(edge);
      area += length(cross(subtract(pointOf(edge + 1), first), subtract(pointOf(edge + 2), first))) / 2;
    }
    return area > goal.tolerance * walls.reduce((sum, { step }) => sum + store.jointDistance(step.start, step.end), 0);
  }

  #emit(cell: Cell): void {
    const store = this.#store;
    const { nodes, corners, windings, twins, slivers, edgeCount } = this.#mesh;
    const rim: number[] = [];
    cell.firstCorner = store.cornerCount;
    for (let edge = 0; edge < edgeCount; edge += 3) {
      const winding = windings[edge / 3];
      if (winding === 0 || corners[edge] < FRAME) continue;
      const a = nodes[corners[edge]];
      const b = nodes[corners[edge + 1]];
      const c = nodes[corners[edge + 2]];
      if (!cell.isLoose) this.#addTriangles(cell, a, b, c, winding);
      else if (winding > 0) {
        this.#addTriangles(cell, a, b, c, 1);
        for (let own = edge; own < edge + 3; own++) {
          if (windings[(twins[own] / 3) | 0] > 0) continue;
          rim.push(store.jointOf[nodes[corners[own]]], store.jointOf[nodes[corners[nextEdge(own)]]]);
        }
      }
    }
    // With these, the rim of the triangles is just the stated boundary, so the solid stays closed.
    for (let at = 0; at < slivers.length && !cell.isLoose; at += 4) {
      const [a, b, c] = [0, 1, 2].map((k) => store.jointOf[slivers[at + k]]);
      if (store.jointDistance(a, b) * store.jointDistance(b, c) * store.jointDistance(c, a) > 0)
        this.#addTriangles(cell, slivers[at], slivers[at + 1], slivers[at + 2], slivers[at + 3]);
    }
    cell.endCorner = store.cornerCount;
    if (cell.isLoose) cell.rim = rim;
  }

  #addTriangles(cell: Cell, a: number, b: number, c: number, winding: number): void {
    const store = this.#store;
    if (hasNoArea(store, a, b, c)) return;
    const { free } = store;
    const first = free[a] ? this.#ownNode(cell, a, b, c) : a;
    const second = free[b] ? this.#ownNode(cell, b, c, a) : b;
    const third = free[c] ? this.#ownNode(cell, c, a, b) : c;
    for (let copy = 0; copy < winding; copy++) store.addTriangle(first, second, third);
    for (let copy = 0; copy > winding; copy--) store.addTriangle(first, third, second);
  }

  /** Each triangle at a pole gets its own vertex there, with the normal and the uv of its own meridian. */
  #ownNode(cell: Cell, node: number, b: number, c: number): number {
    const judge = this.#judge;
    return cell.addNodeIn(judge.among(X, node, b, c), judge.among(Y, node, b, c), this.#store.jointOf[node]);
  }
}
