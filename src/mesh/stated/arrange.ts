import { Plane } from '../../solid/evaluate/analytic.js';
import { Freeform } from '../../solid/evaluate/freeform.js';
import type { Cell, Step } from '../face/cell.js';
import { NODE } from '../store.js';
import type { Ring } from './carry.js';
import { cutOpen } from './cut-open.js';

/** Of a period: a face that passes a seam by no more than this ends there. */
const OVERHANG = 1e-4;

/**
 * Makes the rings of a face the boundary of one region in (u, v). Where only one side of them can be meant, those that
 * run the wrong way are turned. Gives whether all were.
 */
export function arrange(cell: Cell, rings: readonly Ring[]): boolean {
  const { periodU, periodV, poles, domain } = cell.surface;
  if (rings.length === 1 && rings[0].area > 0 && periodU + periodV === 0) return false;
  let turned = 0;
  const turn = (ring: Ring): void => {
    for (const wall of ring.walls) wall.runs = -wall.runs;
    ring.area = -ring.area;
    turned++;
  };
  const winding = rings.filter(({ turns }) => turns[0] || turns[1]);
  if (rings.length > 0 && winding.length === 0) {
    let outer = rings.reduce((a, b) => (Math.abs(b.area) > Math.abs(a.area) ? b : a));
    const stated = rings.reduce((a, b) => (b.area > a.area ? b : a));
    const isInDoubt = outer.area < 0 && doubtOf(cell, stated) + Math.max(0, stated.area) > -outer.area;
    if (isInDoubt) outer = stated;
    const isClosed = periodU + periodV > 0 && ((periodU > 0 && periodV > 0) || poles.length === 2);
    if (outer.area < 0 && !isInDoubt && (!isClosed || hasSeam(cell, outer))) turn(outer);
    // A loop that crosses itself at a pole may be carried once more around the surface, which `cutOpen` takes back.
    const isDoubled = isClosed && outer.area > 2 * (1 + OVERHANG) * (domain[1] - domain[0]) * (domain[3] - domain[2]);
    if (
      !isDoubled &&
      (outer.area >= 0 || isInDoubt) &&
      rings.every((ring) => ring === outer || shiftInto(cell, ring, outer))
    ) {
      for (const ring of rings) if (ring !== outer && ring.area > 0 && encloses(cell, outer, ring, 0, 0)) turn(ring);
      settle(cell, rings, outer);
      return turned === rings.length;
    }
  } else if (winding.length > 0 && !(periodU > 0 && periodV > 0)) {
    const axis = periodU > 0 ? 0 : 1;
    const across = 2 - 2 * axis;
    const wayOf = (ring: Ring): number => ring.turns[axis] * (axis === 0 ? 1 : -1);
    const [low, high] = winding.sort((a, b) => heightOf(cell, a, axis) - heightOf(cell, b, axis));
    const passesPole = winding.some(({ walls }) => walls.some(({ step }) => step.path.kind === 'pole'));
    if (winding.length === 2 && !passesPole) {
      if (wayOf(low) < 0) turn(low);
      if (wayOf(high) > 0) turn(high);
    } else if (winding.length === 1 && !passesPole && !Number.isFinite(domain[across + (wayOf(low) > 0 ? 1 : 0)]))
      turn(low);
  }
  cutOpen(cell);
  return turned > 0 && turned === rings.length;
}

/** Whether a ring meets itself around the surface. The face lies on both sides of a seam, so the ring is no hole. */
function hasSeam({ store, surface }: Cell, { walls }: Ring): boolean {
  const firsts = new Map<Step, number>();
  return walls.some(({ step, a }) => {
    const first = firsts.get(step) ?? a;
    firsts.set(step, first);
    // A step that is retraced in the same place is only a slit.
    return [surface.periodU, surface.periodV].some(
      (period, axis) => period > 0 && Math.abs(store.parameter(a, axis) - store.parameter(first, axis)) > period / 2,
    );
  });
}

/** How much a plane ring's area may be off for its chords. On a thin face, that can be more than all of it. */
function doubtOf({ store, surface, goal }: Cell, { walls }: Ring): number {
  if (!(surface instanceof Plane)) return 0;
  let doubt = 0;
  for (const { step } of walls) {
    if (step.path.kind !== 'curve') continue;
    const chord = store.jointDistance(step.start, step.end);
    doubt += 1.4 * chord * Math.min(goal.tolerance, chord / 5);
  }
  return doubt;
}

/** The mean of the other parameter, along a ring that goes around in this one. */
function heightOf({ store }: Cell, { walls }: Ring, axis: number): number {
  let [sum, width] = [0, 0];
  for (const { a, b, runs } of walls) {
    const step = runs * (store.parameter(b, axis) - store.parameter(a, axis));
    sum += (step * (store.parameter(a, 1 - axis) + store.parameter(b, 1 - axis))) / 2;
    width += step;
  }
  return sum / width;
}

/** Moves a hole by whole periods into the outer ring. False if it lies across a seam of that. */
function shiftInto(cell: Cell, hole: Ring, outer: Ring): boolean {
  const { periodU, periodV } = cell.surface;
  if (periodU + periodV === 0) return true;
  const [us, vs] = [periodU, periodV].map((period, axis) => {
    if (period === 0) return [0];
    const first = Math.ceil((outer.box[2 * axis] - hole.box[2 * axis]) / period - 1e-7);
    const last = Math.floor((outer.box[2 * axis + 1] - hole.box[2 * axis + 1]) / period + 1e-7);
    return Array.from({ length: Math.max(0, last - first + 1) }, (_, i) => (first + i) * period);
  });
  for (const du of us) {
    for (const dv of vs) {
      if (us.length * vs.length > 1 && !encloses(cell, outer, hole, du, dv)) continue;
      shift(cell, hole, du, dv);
      return true;
    }
  }
  return false;
}

function shift({ store }: Cell, { walls, box }: Ring, du: number, dv: number): void {
  if (du === 0 && dv === 0) return;
  // Each node ends one wall, in the direction of the ring.
  for (const { a, b, runs } of walls) {
    store.nodes[NODE * (runs > 0 ? b : a)] += du;
    store.nodes[NODE * (runs > 0 ? b : a) + 1] += dv;
  }
  for (let side = 0; side < 4; side++) box[side] += side < 2 ? du : dv;
}

/** By the middle of one wall of the hole. */
function encloses({ store }: Cell, outer: Ring, hole: Ring, du: number, dv: number): boolean {
  const probe = hole.walls[hole.walls.length >> 1];
  const u = du + (store.parameter(probe.a, 0) + store.parameter(probe.b, 0)) / 2;
  const v = dv + (store.parameter(probe.a, 1) + store.parameter(probe.b, 1)) / 2;
  let inside = false;
  for (const { a, b } of outer.walls) {
    const [au, av, bv] = [store.parameter(a, 0), store.parameter(a, 1), store.parameter(b, 1)];
    if (av > v !== bv > v && u < au + ((v - av) / (bv - av)) * (store.parameter(b, 0) - au)) inside = !inside;
  }
  return inside;
}

/** A closed spline may have a crease at its seam, so a face that ends there is kept to its own side. */
function settle(cell: Cell, rings: readonly Ring[], outer: Ring): void {
  const { surface } = cell;
  if (surface.periodU + surface.periodV === 0) return;
  const rect: [number, number, number, number] = [...surface.domain];
  for (let axis = 0; axis < 2; axis++) {
    const period = axis === 0 ? surface.periodU : surface.periodV;
    if (period === 0) continue;
    const by = -period * Math.floor((outer.box[2 * axis] - rect[2 * axis]) / period + OVERHANG);
    if (surface instanceof Freeform && outer.box[2 * axis + 1] + by <= rect[2 * axis + 1] + OVERHANG * period) {
      for (const ring of rings) shift(cell, ring, axis === 0 ? by : 0, axis === 0 ? 0 : by);
    } else {
      rect[2 * axis] = -Infinity;
      rect[2 * axis + 1] = Infinity;
    }
  }
  cell.rect = rect;
}
