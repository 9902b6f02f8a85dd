// Lines of constant u or v that no coarse triangle should cross: creases, and knots at which a surface starts to bend.

import { pointAt, type Vec3 } from '../../geometry/points.js';
import { angleBetween } from '../../geometry/vectors.js';
import { curveEvaluator } from '../../solid/curves.js';
import type { Surface } from '../../solid/topology.js';
import type { Cell, Wall } from '../face/cell.js';
import { NODE, POINT } from '../store.js';
import { abruptKnots } from './abrupt-knots.js';
import { bowAt } from './wall-path.js';

export interface KnotLine {
  readonly axis: number;
  readonly at: number;
  /** A node that is no further from it lies on it. */
  readonly slack: number;
  /** At a crease, each hand has nodes of its own, this far from it, so that they get its own normals. Else 0. */
  readonly apart: number;
}

/** In radians. A lesser crease stays within the rounding of float32, on a surface that is divided for its bend. */
const CREASE = 2e-3;
/** With more creases in one direction, a surface counts as smooth. */
const MOST_CREASES = 128;
/** Of the narrower span at a knot. */
const SLACK = 1e-4;
/** Of the cell's range: the least by which float32 tells the two hands of a crease apart, and a crease's slack. */
const APART = 2e-7;
const CREASE_SLACK = 2e-6;
const LINES_ACROSS = [0.03, 0.41, 0.97];
const BISECTIONS = 24;

const values = new Float64Array(6);

/** The knots of one direction. Those of a spline are all that it has, and the others those between `from` and `to`. */
export function knotsOf(surface: Surface, axis: number, from: number, to: number): number[] {
  if (surface.kind === 'offset') return knotsOf(surface.basis, axis, from, to);
  if (surface.kind === 'spline') return [...new Set(axis === 0 ? surface.data.knotsU : surface.data.knotsV)];
  const hasCurve = surface.kind === (axis === 0 ? 'extrusion' : 'revolution');
  return hasCurve && 'curve' in surface && surface.curve.kind === 'spline'
    ? curveEvaluator(surface.curve).breaks(from, to)
    : [];
}

export function knotLinesOf({ surface, chart, isLoose }: Cell, given: Surface): KnotLine[] {
  return (chart ?? []).flatMap((scale, axis, both) => {
    const [[from, to], [low, high]] = [scale, both[1 - axis]].map(({ probes }) => [probes[0], probes.at(-1) as number]);
    // A closed surface repeats beyond its domain.
    const period = axis === 0 ? surface.periodU : surface.periodV;
    const all = knotsOf(given, axis, from, to).flatMap((knot) =>
      period ? [knot - period, knot, knot + period] : knot,
    );
    const least = 1e-7 * (to - from);
    const inner = all.filter((knot) => knot > from + least && knot < to - least).sort((a, b) => a - b);
    const knots = [from, ...inner.filter((knot, i) => i === 0 || knot - inner[i - 1] > least), to];
    const lines = knots
      .slice(1, -1)
      .map((at, i) => ({ axis, at, apart: 0, slack: SLACK * Math.min(at - knots[i], knots[i + 2] - at) }));

    const normalAt = (t: number, share: number): Vec3 => {
      const other = low + share * (high - low);
      surface.write(axis === 0 ? t : other, axis === 0 ? other : t, values, 0);
      return pointAt(values, 1);
    };
    const isCrease = ({ at, slack }: KnotLine): boolean =>
      LINES_ACROSS.some((share) => angleBetween(normalAt(at - slack, share), normalAt(at + slack, share)) > CREASE);
    // A loose face has been parted at its creases.
    const creases = isLoose ? [] : lines.filter(isCrease);
    const kept = new Set(creases.length > MOST_CREASES ? [] : creases);
    const steps = knots.map((knot) => scale.stepAt(knot));
    const abrupt = new Set(abruptKnots(knots, steps));
    return lines.flatMap((line) => {
      if (!kept.has(line)) return abrupt.has(line.at) ? [line] : [];
      return [{ ...line, slack: CREASE_SLACK * (to - from), apart: APART * (to - from) }];
    });
  });
}

/** −1 or 1, or 0 on the line. */
function sideOf({ store }: Cell, node: number, { axis, at, slack }: KnotLine): number {
  const offset = store.parameter(node, axis) - at;
  return Math.abs(offset) <= slack || store.free[node] === axis + 1 ? 0 : Math.sign(offset);
}

/** Gives the boundary a vertex wherever it passes from one side of the line to the other. */
export function cutWallsAt(cell: Cell, line: KnotLine): void {
  for (const wall of cell.walls.slice()) {
    const crosses = wall.runs !== 0 && sideOf(cell, wall.a, line) * sideOf(cell, wall.b, line) < 0;
    if (!crosses || !wall.step.canSplit(cell.store)) continue;
    const share = crossingOf(wall, line);
    if (share > SLACK && share < 1 - SLACK) wall.step.split(cell.store, share);
  }
}

function crossingOf(wall: Wall, { axis, at }: KnotLine): number {
  const [start, end] = [wall.a, wall.b].map((node) => wall.cell.store.parameter(node, axis) - at);
  let [low, high] = [0, 1];
  for (let turn = 0; turn < BISECTIONS; turn++) {
    const share = (low + high) / 2;
    if ((start + share * (end - start) + bowAt(wall, share)[axis]) * start > 0) low = share;
    else high = share;
  }
  return (low + high) / 2;
}

/** Parts the cell's triangles along the lines. Edges on its boundary stay whole, since other cells have them too. */
export function cutTrianglesAt(cell: Cell, lines: readonly KnotLine[]): void {
  const { store } = cell;
  let corners = Array.from(store.corners.subarray(cell.firstCorner, cell.endCorner));
  for (const line of lines) corners = cutAlong(cell, corners, line);
  for (const line of lines) if (line.apart > 0) partAlong(cell, corners, line);
  cell.firstCorner = store.cornerCount;
  for (let at = 0; at < corners.length; at += 3) store.addTriangle(corners[at], corners[at + 1], corners[at + 2]);
  cell.endCorner = store.cornerCount;
}

function cutAlong(cell: Cell, corners: readonly number[], line: KnotLine): number[] {
  const { store } = cell;
  const count = store.jointCount + store.nodeCount;
  // The nodes at a pole are one.
  const keyOf = (node: number): number => (store.free[node] ? store.jointOf[node] : store.jointCount + node);
  const nextOf = (corner: number): number => corners[corner % 3 === 2 ? corner - 2 : corner + 1];
  const sides = corners.map((node) => sideOf(cell, node, line));
  const crossing = new Map<number, number[]>();
  for (const [corner, node] of corners.entries()) {
    if (sides[corner] * sides[corner % 3 === 2 ? corner - 2 : corner + 1] >= 0) continue;
    const [a, b] = [keyOf(node), keyOf(nextOf(corner))];
    const key = Math.min(a, b) * count + Math.max(a, b);
    crossing.set(key, [...(crossing.get(key) ?? []), corner]);
  }
  const middles = new Map<number, number>();
  for (const uses of crossing.values()) {
    if (uses.length !== 2 || sides[uses[0]] === sides[uses[1]]) continue;
    const node = addCrossing(cell, corners[uses[0]], nextOf(uses[0]), line);
    for (const corner of uses) middles.set(corner, node);
  }

  const parted: number[] = [];
  for (let first = 0; first < corners.length; first += 3) {
    // At most two sides are cut. The one that ends in `a` is not.
    const k = [0, 1, 2].find((k) => middles.has(first + k) && !middles.has(first + ((k + 2) % 3))) ?? 0;
    const [a, b, c] = [0, 1, 2].map((turn) => corners[first + ((k + turn) % 3)]);
    const [ab, bc] = [middles.get(first + k), middles.get(first + ((k + 1) % 3))];
    if (ab === undefined) parted.push(a, b, c);
    else if (bc === undefined) parted.push(a, ab, c, ab, b, c);
    else if (store.stepsBetween(a, bc) < store.stepsBetween(ab, c)) parted.push(ab, b, bc, a, ab, bc, a, bc, c);
    else parted.push(ab, b, bc, a, ab, c, ab, bc, c);
  }
  return parted;
}

/** Replaces the nodes on a crease by one for each hand. The two share a joint, and so a position. */
function partAlong(cell: Cell, corners: number[], line: KnotLine): void {
  const { store } = cell;
  const copies = new Map<number, number>();
  for (let first = 0; first < corners.length; first += 3) {
    const sides = [0, 1, 2].map((k) => sideOf(cell, corners[first + k], line));
    const hand = Math.sign(sides[0] + sides[1] + sides[2]);
    for (let k = 0; k < 3 && hand !== 0; k++) {
      const node = corners[first + k];
      if (sides[k] !== 0 || store.free[node]) continue;
      const key = 2 * node + Number(hand > 0);
      if (!copies.has(key)) {
        const point = pointAt(store.nodes.subarray(NODE * node + POINT), 0);
        if (store.jointOf[node] < 0) store.jointOf[node] = store.addJoint(...point);
        const [u, v] = [0, 1].map((axis) =>
          axis === line.axis ? line.at + hand * line.apart : store.parameter(node, axis),
        );
        copies.set(key, cell.addNode(u, v, store.jointOf[node]));
      }
      corners[first + k] = copies.get(key) as number;
    }
  }
}

/** An edge to a pole is a meridian. */
function addCrossing(cell: Cell, a: number, b: number, { axis, at }: KnotLine): number {
  const { store } = cell;
  const share = (at - store.parameter(a, axis)) / (store.parameter(b, axis) - store.parameter(a, axis));
  const [from, to] = [store.free[a] ? b : a, store.free[b] ? a : b].map((node) => store.parameter(node, 1 - axis));
  const other = from + share * (to - from);
  return axis === 0 ? cell.addNode(at, other, -1) : cell.addNode(other, at, -1);
}
