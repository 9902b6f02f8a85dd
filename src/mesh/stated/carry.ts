import { nearestBetween, squaredGap } from '../../solid/curves.js';
import { Freeform } from '../../solid/evaluate/freeform.js';
import type { Pole } from '../../solid/surfaces.js';
import { type Cell, type Follower, type Path, Step, Wall } from '../face/cell.js';
import { NODE, type Store, U, V, X, Y } from '../store.js';

/** A loop in (u, v), unwrapped. */
export interface Ring {
  readonly walls: Wall[];
  /** How often it goes around the surface in each direction, with the face on its left. */
  readonly turns: [number, number];
  /** Twice what it encloses, positive if the face is inside. */
  area: number;
  readonly box: [number, number, number, number];
}

/** A vertex is at a pole if it is nearer than this share of its steps. */
const AT_POLE = 0.02;

const uv = new Float64Array(2);
const values = new Float64Array(9);

/** For walls that are straight in (u, v). */
export const STRAIGHT: Follower = {
  follow({ cell: { store }, a, b }, _t, share, _point, out) {
    for (let axis = 0; axis < 2; axis++) {
      const from = store.parameter(a, axis);
      out[axis] = from + share * (store.parameter(b, axis) - from);
    }
  },
};

const BY_INVERSION: Follower = {
  follow(wall, t, share, point, out) {
    const { surface } = wall.cell;
    STRAIGHT.follow(wall, t, share, point, out);
    const u = out[0];
    const v = out[1];
    surface.invert(point[0], point[1], point[2], out, true);
    out[0] = nearestTurn(out[0], u, surface.periodU);
    out[1] = nearestTurn(out[1], v, surface.periodV);
    if (!(surface instanceof Freeform) || isAlong(wall, out[0], out[1], share)) return;
    // Near a pole, or far off the surface, inversion jumps about, and cutting a wall would never make it shorter.
    if (gapAt(surface, u, v, point) > 2 * gapAt(surface, out[0], out[1], point) + wall.cell.leeway) return;
    out[0] = u;
    out[1] = v;
  },
};

/** Whether a place is about as far from each end of a wall as its share says. */
function isAlong({ cell: { store, chart }, a, b }: Wall, u: number, v: number, share: number): boolean {
  if (!chart) return true;
  const { nodes } = store;
  const x = chart[0].stepAt(u);
  const y = chart[1].stepAt(v);
  const whole = store.stepsBetween(a, b);
  const fromA = Math.max(Math.abs(x - nodes[NODE * a + X]), Math.abs(y - nodes[NODE * a + Y]));
  const fromB = Math.max(Math.abs(x - nodes[NODE * b + X]), Math.abs(y - nodes[NODE * b + Y]));
  return fromA <= whole * (0.7 + 0.3 * share) && fromB <= whole * (1 - 0.3 * share);
}

function gapAt(surface: Freeform, u: number, v: number, point: Float64Array): number {
  surface.evaluate(u, v, values);
  return Math.sqrt(squaredGap(values, 0, point[0], point[1], point[2]));
}

export const POLE_PATH: Path = { kind: 'pole', curve: { evaluate() {} }, shortest: 0 };

export function nearestTurn(t: number, near: number, period: number): number {
  return period > 0 ? t + period * Math.round((near - t) / period) : t;
}

/** Gives an edge a vertex wherever it passes close by a pole, since a step cannot tell on which side. */
export function cutAtPoles(cell: Cell, first: Step): void {
  const { store, surface } = cell;
  for (const {
    position: [x, y, z],
  } of surface.poles) {
    for (let step: Step | undefined = first; step; step = step.next) {
      const chord = store.jointDistance(step.start, step.end);
      const toStart = Math.sqrt(squaredGap(store.joints, 3 * step.start, x, y, z));
      const toEnd = Math.sqrt(squaredGap(store.joints, 3 * step.end, x, y, z));
      if (step.path.kind === 'line' || toStart + toEnd > 1.2 * chord) continue;
      if (Math.min(toStart, toEnd) > 1e-3 * chord) {
        const t = nearestBetween(step.path.curve, x, y, z, step.from, step.to);
        const share = (t - step.from) / (step.to - step.from);
        if (share > 1e-3 && share < 1 - 1e-3) step = step.split(store, share);
      }
    }
  }
  for (let step: Step | undefined = first; step; step = step.next) {
    const chord = store.jointDistance(step.start, step.end);
    // A step from pole to pole does not say by which meridian.
    if (poleAt(cell, step.start, chord, 0) && poleAt(cell, step.end, chord, 0)) step = step.split(store, 0.5);
  }
}

/** The pole that a joint is at. `reach` is the length of the shorter step there. */
function poleAt({ store, surface, goal }: Cell, joint: number, reach: number, v: number): Pole | undefined {
  let found: Pole | undefined;
  for (const pole of surface.poles) {
    const gap = squaredGap(store.joints, 3 * joint, pole.position[0], pole.position[1], pole.position[2]);
    if (gap > Math.min(AT_POLE * reach, goal.tolerance) ** 2) continue;
    // Both poles of a torus without a hole are one point.
    if (!found || Math.abs(surface.domain[pole.side] - v) < Math.abs(surface.domain[found.side] - v)) found = pole;
  }
  return found;
}

/**
 * Carries a loop into (u, v), and makes its walls. `ways` has 1 or −1 for the way that it runs through each step.
 * Where it meets a pole, it gets a wall along that.
 */
export function carry(cell: Cell, steps: Step[], ways: number[]): Ring {
  const { store, surface } = cell;
  const { periodU, periodV } = surface;
  const sense = cell.sameSense ? 1 : -1;
  const jointBefore = (i: number): number => (ways[i] > 0 ? steps[i].start : steps[i].end);
  const hasPoles = surface.poles.length > 0;
  const poleBefore = (i: number, v: number): Pole | undefined => {
    const [step, last] = [steps[i], steps[(i || steps.length) - 1]];
    const reach = Math.min(store.jointDistance(step.start, step.end), store.jointDistance(last.start, last.end));
    return poleAt(cell, jointBefore(i), reach, v);
  };
  let first = 0;
  while (hasPoles && first + 1 < steps.length && poleBefore(first, 0)) first++;

  const ring: Ring = { walls: [], turns: [0, 0], area: 0, box: [Infinity, -Infinity, Infinity, -Infinity] };
  const invert = (joint: number, seeded: boolean): void =>
    surface.invert(store.joints[3 * joint], store.joints[3 * joint + 1], store.joints[3 * joint + 2], uv, seeded);
  invert(jointBefore(first), false);
  const [startU, startV] = [uv[0], uv[1]];
  const start = store.addNode(startU, startV, jointBefore(first));
  const nodes = [start];
  let last = start;
  const reach = (node: number, step: Step, way: number, follower: Follower): void => {
    ring.walls.push(new Wall(cell, follower, step, way > 0 ? last : node, way > 0 ? node : last, way * sense));
    nodes.push(node);
    last = node;
  };
  const addAtPole = (pole: Pole, along: number, joint: number): number => {
    const fixed = surface.domain[pole.side];
    const node = pole.side < 2 ? store.addNode(fixed, along, joint) : store.addNode(along, fixed, joint);
    store.free[node] = pole.side < 2 ? 2 : 1;
    return node;
  };

  let leaving: Pole | undefined;
  for (let count = 1; count <= steps.length; count++) {
    const i = (first + count - 1) % steps.length;
    const next = (i + 1) % steps.length;
    const joint = jointBefore(next);
    const isLast = count === steps.length;
    const pole = hasPoles && !isLast && !leaving ? poleBefore(next, store.parameter(last, 1)) : undefined;
    if (pole) {
      reach(addAtPole(pole, store.parameter(last, pole.side < 2 ? 1 : 0), joint), steps[i], ways[i], BY_INVERSION);
      leaving = pole;
      continue;
    }
    if (isLast) {
      uv[0] = startU;
      uv[1] = startV;
    } else invert(joint, !leaving);
    let u = nearestTurn(uv[0], store.parameter(last, 0), periodU);
    let v = nearestTurn(uv[1], store.parameter(last, 1), periodV);
    if (leaving) {
      const axis = leaving.side < 2 ? 1 : 0;
      const period = axis === 0 ? periodU : periodV;
      const from = store.parameter(last, axis);
      let to = axis === 0 ? u : v;
      // With the face on its left, a loop runs along each side of the domain in one direction only.
      const way = sense * (leaving.side === 1 || leaving.side === 2 ? 1 : -1);
      if (way * (to - from) < 1e-6 * period) to += way * period;
      if (axis === 0) u = to;
      else v = to;
      const at = store.jointOf[last];
      reach(addAtPole(leaving, to, at), new Step(POLE_PATH, 0, 1, at, at), 1, STRAIGHT);
      leaving = undefined;
    }
    if (isLast) {
      ring.turns[0] = periodU && sense * Math.round((u - startU) / periodU);
      ring.turns[1] = periodV && sense * Math.round((v - startV) / periodV);
    }
    const closes = isLast && !ring.turns[0] && !ring.turns[1];
    reach(closes ? start : store.addNode(u, v, joint), steps[i], ways[i], BY_INVERSION);
  }
  if (surface instanceof Freeform && surface.widestGap > cell.leeway) retrace(cell, surface, nodes);
  measure(ring, store, nodes, sense);
  return ring;
}

/**
 * Where a surface comes back close to itself, a loop may leave a corner on the wrong sheet, and jump to the right one
 * only later. From the far side of that jump, the way back finds the places that it missed.
 */
function retrace({ store, leeway }: Cell, surface: Freeform, nodes: readonly number[]): void {
  for (let i = nodes.length - 2; i > 0; i--) {
    const [node, next] = [nodes[i], nodes[i + 1]];
    if (store.free[node] | store.free[next]) continue;
    const point = store.joints.subarray(3 * store.jointOf[node]);
    const [u, v] = [store.parameter(node, 0), store.parameter(node, 1)];
    const gap = gapAt(surface, u, v, point);
    if (gap <= leeway) continue;
    for (let axis = 0; axis < 2; axis++) uv[axis] = store.parameter(next, axis);
    surface.invert(point[0], point[1], point[2], uv, true);
    if (!(2 * gapAt(surface, uv[0], uv[1], point) < gap)) continue;
    store.nodes[NODE * node + U] = nearestTurn(uv[0], u, surface.periodU);
    store.nodes[NODE * node + V] = nearestTurn(uv[1], v, surface.periodV);
  }
}

function measure(ring: Ring, store: Store, nodes: readonly number[], sense: number): void {
  const { box } = ring;
  const startU = store.parameter(nodes[0], 0);
  const startV = store.parameter(nodes[0], 1);
  for (let i = 1; i < nodes.length; i++) {
    const u = store.parameter(nodes[i], 0);
    const v = store.parameter(nodes[i], 1);
    const lastU = store.parameter(nodes[i - 1], 0);
    const lastV = store.parameter(nodes[i - 1], 1);
    ring.area += sense * ((lastU - startU) * (v - startV) - (lastV - startV) * (u - startU));
    box[0] = Math.min(box[0], u);
    box[1] = Math.max(box[1], u);
    box[2] = Math.min(box[2], v);
    box[3] = Math.max(box[3], v);
  }
}
