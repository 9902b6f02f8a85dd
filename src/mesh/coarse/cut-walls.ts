// Cuts that a mesh needs before its triangles can be divided by pattern.

import type { Work } from '../../base/pace.js';
import type { Cell, Step, Wall } from '../face/cell.js';
import type { Job } from '../job.js';
import { KINK } from './cut-edges.js';
import { cutTrianglesAt, type KnotLine } from './knot-lines.js';
import { bowAt, isStraight } from './wall-path.js';

/** Each round leaves a quarter of a fold's depth. */
const ROUNDS = 7;
/** Tangents are taken as secants over this share, which spares the walls that only touch, as at the end of a fillet. */
const SECANT = 0.01;
/** Those between the ends count too, since a wall may have a bump. */
const SHARES = [0, SECANT, 0.25, 0.5, 0.75, 1 - SECANT, 1];

/**
 * Triangulates, and halves the walls that bow out of their triangle across one of its other edges, until none does.
 * Finer triangles would fold there, and cover the rim of a hole.
 */
export function* triangulateWithoutFolds(job: Job, lines: ReadonlyMap<Cell, KnotLine[]>, least: number): Work {
  const seen = new Map<Cell, number>();
  const bows = new Map<Wall, Bows>();
  for (let round = 0; ; round++) {
    for (const share of job.triangulate()) yield round === 0 ? share : 1;
    const cuts = new Set<Step>();
    for (const cell of job.cells) {
      if (!job.isLive(cell) || seen.get(cell) === cell.rounds) continue;
      seen.set(cell, cell.rounds);
      markPoles(cell);
      const own = lines.get(cell);
      if (own?.length) cutTrianglesAt(cell, own);
      if (round < ROUNDS) findFolds(cell, bows, least, cuts);
      yield;
    }
    if (cuts.size === 0) return;
    for (const step of cuts) step.split(job.store, 0.5);
  }
}

/** Each triangle at a pole has a node of its own there, which is not yet marked as the walls' nodes are. */
function markPoles({ store: { free, jointOf, corners }, walls, firstCorner, endCorner }: Cell): void {
  const poles = new Map<number, number>();
  for (const { a, b } of walls) for (const node of [a, b]) if (free[node]) poles.set(jointOf[node], free[node]);
  for (let at = firstCorner; at < endCorner && poles.size > 0; at++)
    free[corners[at]] ||= poles.get(jointOf[corners[at]]) ?? 0;
}

/** How some of a wall's tangents differ from its chord, in (u, v) and from a to b. `end` is the node that b was. */
interface Bows {
  readonly end: number;
  readonly slopes: readonly (readonly number[])[];
}

function findFolds(cell: Cell, bows: Map<Wall, Bows>, least: number, cuts: Set<Step>): void {
  const { store } = cell;
  const { corners, nodeCount } = store;
  const walls = new Map<number, Wall>();
  const wallsAt = new Map<number, Wall[]>();
  for (const wall of cell.walls) {
    if (wall.runs === 0 || wall.step.path.kind === 'pole' || isStraight(wall)) continue;
    walls.set(wall.a * nodeCount + wall.b, wall).set(wall.b * nodeCount + wall.a, wall);
    for (const node of [wall.a, wall.b]) wallsAt.set(node, [...(wallsAt.get(node) ?? []), wall]);
  }
  const cut = ({ step }: Wall): void => {
    if (step.canSplit(store) && store.jointDistance(step.start, step.end) > least) cuts.add(step);
  };
  const slopesOf = (wall: Wall): Bows['slopes'] => {
    let known = bows.get(wall);
    if (known?.end !== wall.b) {
      const list = SHARES.map((share) => bowAt(wall, share));
      const slopes = list.slice(1).map((bow, i) => bow.map((t, k) => (t - list[i][k]) / (SHARES[i + 1] - SHARES[i])));
      known = { end: wall.b, slopes };
      bows.set(wall, known);
    }
    return known.slopes;
  };
  for (let at = cell.firstCorner; at < cell.endCorner && walls.size > 0; at++) {
    const first = at - ((at - cell.firstCorner) % 3);
    const node = corners[at];
    const ends = [corners[first + ((at - first + 1) % 3)], corners[first + ((at - first + 2) % 3)]];
    const sides = ends.map((end) => walls.get(node * nodeCount + end));
    if (!(sides[0] || sides[1]) || store.free[node] || store.free[ends[0]] || store.free[ends[1]]) continue;
    const chords = ends.map((end) => [0, 1].map((axis) => store.parameter(end, axis) - store.parameter(node, axis)));
    const area = crossOf(chords[0], chords[1]);
    // In a frame where the chords are at a right angle: how far each tangent turns towards the other chord.
    const turns = sides.map((wall, k) => {
      if (!wall) return 0;
      const sign = (k === 0) === (node === wall.a) ? 1 : -1;
      const turnOf = (slope: readonly number[]): number => {
        const across = sign * crossOf(chords[k], slope);
        const isBowed = Math.abs(across) > KINK * (chords[k][0] ** 2 + chords[k][1] ** 2);
        return isBowed ? Math.atan2(across, area + sign * crossOf(slope, chords[1 - k])) : 0;
      };
      const slopes = slopesOf(wall);
      const first = turnOf(slopes[node === wall.a ? 0 : slopes.length - 1]);
      // One that bows out of the triangle here comes back at its other end, and is in nothing's way by that.
      return first < 0 ? first : Math.max(...slopes.map(turnOf));
    });
    const opposite = walls.get(ends[0] * nodeCount + ends[1]);
    if (opposite && area > 0) {
      // An edge to the middle of that one may cut a wall only as deep as the wall's own halves do.
      const middle = bowAt(opposite, 0.5).map((bow, axis) => (chords[0][axis] + chords[1][axis]) / 2 + bow);
      const toMiddle = Math.atan2(crossOf(chords[0], middle), crossOf(middle, chords[1]));
      for (const [k, angle] of [toMiddle, Math.PI / 2 - toMiddle].entries())
        if (turns[k] > 0 && turns[k] < Math.PI / 2 && Math.tan(angle) < 0.55 * Math.tan(turns[k]))
          cut(sides[k] as Wall);
    }
    if (turns[0] + turns[1] <= Math.PI / 2) continue;
    const k = turns[0] > turns[1] ? 0 : 1;
    const wall = sides[k] as Wall;
    const inTheWay = (wallsAt.get(ends[1 - k]) ?? []).filter((other) => isInTheWay(other, wall));
    // A triangle that is inside out comes from walls that cross, and only the one in the way mends that.
    for (const each of area > 0 || inTheWay.length === 0 ? [wall, ...inTheWay] : inTheWay) cut(each);
  }
}

/** Whether the halves of a wall might cross the chord of another, as they would in a ring that is thinner than it sags. */
function isInTheWay(other: Wall, wall: Wall): boolean {
  const { store } = wall.cell;
  const from = (node: number): number[] => [0, 1].map((k) => store.parameter(node, k) - store.parameter(other.a, k));
  const [chord, a, b] = [other.b, wall.a, wall.b].map(from);
  const middle = bowAt(wall, 0.5).map((bow, k) => (a[k] + b[k]) / 2 + bow);
  return Math.abs(crossOf(chord, middle)) < 1.5 * Math.abs(crossOf(chord, bowAt(other, 0.5)));
}

function crossOf(a: readonly number[], b: readonly number[]): number {
  return a[0] * b[1] - a[1] * b[0];
}
