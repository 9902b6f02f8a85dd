import type { Rect } from '../../solid/surfaces.js';
import { type Cell, type Path, Step, Wall } from '../face/cell.js';
import { FaceError, NODE } from '../store.js';
import { nearestTurn, POLE_PATH, STRAIGHT } from './carry.js';

/** The sides of a rectangle anticlockwise from its lowest corner. */
const AROUND = [2, 1, 3, 0];
/** Of a period or of the domain. Places of one vertex that are further apart are where the surface touches itself. */
const SAME_PLACE = 1e-3;

/** A part of a side of the rectangle, by its rising parameter. A joint of −1 is a corner. */
interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly start: number;
  readonly end: number;
  /** How often the boundary runs along it anticlockwise. */
  runs: number;
}

const point = new Float64Array(6);
const found = new Float64Array(3);

/**
 * For a face that goes around its surface, or is all of it but holes. The surface is cut open to a rectangle, and the
 * loops are closed along its sides: along the cuts, and along poles.
 */
export function cutOpen(cell: Cell): void {
  const { surface } = cell;
  dropSeamsAndPoles(cell);
  alignEnds(cell);
  const periods = [surface.periodU, surface.periodV];
  const rect: [number, number, number, number] = [...surface.domain];
  for (const axis of [0, 1]) {
    if (periods[axis] === 0) continue;
    rect[2 * axis] = cutAlong(cell, axis, periods[axis]);
    rect[2 * axis + 1] = rect[2 * axis] + periods[axis];
  }
  cell.rect = [...rect];
  for (const side of [0, 1, 2, 3]) {
    if (Number.isFinite(rect[side])) continue;
    if (cell.walls.length === 0) throw new FaceError('its surface has no end, and it has no boundary');
    const values = cell.walls.flatMap(({ a, b }) => [a, b].map((node) => cell.store.parameter(node, side >> 1)));
    const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
    // A rim at 0 differs from it by rounding, which is no margin.
    const margin = high - low + 1e-3 * Math.abs(high) + cell.goal.tolerance;
    rect[side] = side % 2 === 0 ? low - margin : high + margin;
  }
  close(cell, rect, stretchesOf(cell, rect));
}

function dropSeamsAndPoles(cell: Cell): void {
  for (const wall of cell.walls) {
    if (wall.step.path.kind === 'pole') wall.runs = 0;
    for (let other = wall.sibling; other && wall.runs !== 0; other = other.sibling)
      if (other.cell === cell && other.runs === -wall.runs) other.runs = wall.runs = 0;
  }
  cell.walls = cell.walls.filter(({ runs }) => runs !== 0);
}

/**
 * Where a seam ended, the walls on its two hands now meet. Their vertex was found on the surface once from each hand,
 * and the two places differ by more than whole periods unless the search is exact.
 */
function alignEnds({ store, surface, walls }: Cell): void {
  const { domain } = surface;
  const periods = [surface.periodU, surface.periodV];
  const firsts = new Map<number, number>();
  const align = (node: number): void => {
    if (store.free[node]) return;
    const first = firsts.get(store.jointOf[node]) ?? node;
    firsts.set(store.jointOf[node], first);
    if (first === node) return;
    const place = periods.map((period, axis) =>
      nearestTurn(store.parameter(first, axis), store.parameter(node, axis), period),
    );
    const isNear = (t: number, axis: number): boolean =>
      Math.abs(t - store.parameter(node, axis)) <
      SAME_PLACE * (periods[axis] || domain[2 * axis + 1] - domain[2 * axis]);
    if (place.every(isNear)) store.nodes.set(place, NODE * node);
  };
  for (const { a, b } of walls) {
    align(a);
    align(b);
  }
}

/** Cuts where the vertices leave most room, and moves all walls into the period that starts there. */
function cutAlong(cell: Cell, axis: number, period: number): number {
  const { store, walls } = cell;
  const origin = cell.surface.domain[2 * axis];
  const turnOf = (t: number, from: number): number => Math.floor((t - from) / period);
  const places: number[] = [];
  for (const { a, b, runs } of walls) {
    const t = store.parameter(runs > 0 ? a : b, axis);
    places.push(t - period * turnOf(t, origin));
  }
  places.sort((a, b) => a - b);
  let cut = origin;
  for (let i = 0, widest = 0; i < places.length; i++) {
    const gap = (places[i + 1] ?? places[0] + period) - places[i];
    // Off the middle, where a vertex of another ring is likely to be.
    if (gap > 1.01 * widest) [cut, widest] = [places[i] + 0.47 * gap, gap];
  }

  const onCut = new Set<number>();
  for (const wall of walls.slice()) {
    const [from, to] = [store.parameter(wall.a, axis), store.parameter(wall.b, axis)];
    if (turnOf(from, cut) === turnOf(to, cut)) continue;
    const target = cut + period * turnOf(Math.max(from, to), cut);
    wall.step.split(store, crossingOf(wall, axis, from - target, to - target, target));
    store.nodes[NODE * wall.b + axis] = target;
    onCut.add(wall.b);
  }

  const moved = new Map<number, number>();
  const move = (node: number, turn: number): number => {
    const isOnCut = onCut.has(node);
    if (turn === 0 && !isOnCut) return node;
    let copy = isOnCut ? undefined : moved.get(node);
    if (copy !== undefined) return copy;
    copy = store.addNode(store.parameter(node, 0), store.parameter(node, 1), store.jointOf[node]);
    const t = store.parameter(node, axis) - turn * period;
    store.nodes[NODE * copy + axis] = isOnCut ? (t > cut + period / 2 ? cut + period : cut) : t;
    store.free[copy] = store.free[node];
    moved.set(node, copy);
    return copy;
  };
  for (const wall of walls) {
    const turn = turnOf((store.parameter(wall.a, axis) + store.parameter(wall.b, axis)) / 2, cut);
    wall.a = move(wall.a, turn);
    wall.b = move(wall.b, turn);
  }
  return cut;
}

/** The share of a wall's step at which a parameter has the target value, by regula falsi. */
function crossingOf(wall: Wall, axis: number, atStart: number, atEnd: number, target: number): number {
  const { step } = wall;
  let [low, high, atLow, atHigh, share] = [0, 1, atStart, atEnd, 0.5];
  for (let turn = 0; turn < 24; turn++) {
    share = low + (high - low) * (turn % 4 === 3 ? 0.5 : atLow / (atLow - atHigh));
    const t = step.from + share * (step.to - step.from);
    step.path.curve.evaluate(t, point);
    wall.follower.follow(wall, t, share, point, found);
    const miss = found[axis] - target;
    if (Math.abs(miss) < 1e-6 * Math.abs(atEnd - atStart)) break;
    if (miss > 0 === atLow > 0) [low, atLow] = [share, miss];
    else [high, atHigh] = [share, miss];
  }
  return share;
}

/** For each side, its stretches between the places where walls end. */
function stretchesOf({ store, walls, surface }: Cell, rect: Rect): Stretch[][] {
  const ends: { at: number; joint: number; change: number }[][] = [[], [], [], []];
  const note = (node: number, change: number): void => {
    for (let side = 0; side < 4; side++) {
      const axis = side >> 1;
      const counts = (axis === 0 ? surface.periodU : surface.periodV) > 0 || store.free[node] === 2 - axis;
      if (counts && store.parameter(node, axis) === rect[side])
        ends[side].push({ at: store.parameter(node, 1 - axis), joint: store.jointOf[node], change });
    }
  };
  const [width, height] = [rect[1] - rect[0], rect[3] - rect[2]];
  let area = 0;
  for (const { a, b, runs } of walls) {
    note(a, -runs);
    note(b, runs);
    const [au, av] = [store.parameter(a, 0) - rect[0], store.parameter(a, 1) - rect[2]];
    area += runs * (au * (store.parameter(b, 1) - rect[2]) - av * (store.parameter(b, 0) - rect[0]));
  }

  const sides: Stretch[][] = [[], [], [], []];
  let runs = 0;
  for (const side of AROUND) {
    const rises = side === 2 || side === 1;
    const along = side < 2 ? 2 : 0;
    const stops = [
      { at: rect[along], joint: -1, change: 0 },
      ...ends[side].sort((a, b) => a.at - b.at),
      { at: rect[along + 1], joint: -1, change: 0 },
    ];
    for (let k = 1; k < stops.length; k++) {
      const i = rises ? k : stops.length - k;
      const [low, high] = [stops[i - 1], stops[i]];
      sides[side][i - 1] = { from: low.at, to: high.at, start: low.joint, end: high.joint, runs };
      if (side % 2 === 1) area += runs * (high.at - low.at) * (side === 1 ? width : height);
      runs += (rises ? high : low).change;
    }
  }
  // Going once more around the rectangle adds all of it, and the face is some of it.
  const more = 1 - Math.ceil(area / (2 * width * height));
  for (const stretch of sides.flat()) stretch.runs += more;
  return sides;
}

function close(cell: Cell, rect: Rect, sides: readonly Stretch[][]): void {
  const { store, surface } = cell;
  const periods = [surface.periodU, surface.periodV];
  const poleOn = (side: number) => surface.poles.find((pole) => pole.side === side);
  const placeOn = (side: number, t: number): [number, number] => (side < 2 ? [rect[side], t] : [t, rect[side]]);
  const corners = new Map<number, number>();
  const cornerAt = (side: number, other: number): number => {
    const pole = poleOn(side) ?? poleOn(other);
    const [sideU, sideV] = [Math.min(side, other), Math.max(side, other)];
    const key = pole ? -1 - pole.side : (periods[0] ? 0 : sideU) + 2 * (periods[1] ? 2 : sideV);
    let joint = corners.get(key) ?? (pole && sides[pole.side][0].end) ?? -1;
    if (joint < 0) {
      surface.write(rect[sideU], rect[sideV], point, 0);
      joint = store.addJoint(point[0], point[1], point[2]);
    }
    corners.set(key, joint);
    return joint;
  };
  const addNode = (side: number, t: number, joint: number): number => {
    const node = store.addNode(...placeOn(side, t), joint);
    const pole = surface.poles.find((each) => store.parameter(node, each.side >> 1) === rect[each.side]);
    if (pole) store.free[node] = pole.side < 2 ? 2 : 1;
    return node;
  };

  for (let side = 0; side < 4; side++) {
    const isCut = periods[side >> 1] > 0;
    if (isCut && side % 2 === 1) continue;
    const along = side < 2 ? 2 : 0;
    const curve = { evaluate: (t: number, out: Float64Array) => surface.write(...placeOn(side, t), out, 0) };
    const path: Path = poleOn(side) ? POLE_PATH : { kind: 'cut', curve, shortest: 1e-3 * cell.goal.tolerance };
    for (const { from, to, start, end, runs } of sides[side]) {
      if (runs === 0 || from === to) continue;
      if (!Number.isFinite(surface.domain[side])) throw new FaceError('its loops leave it open towards infinity');
      const [first, last] = [start < 0 ? cornerAt(side, along) : start, end < 0 ? cornerAt(side, along + 1) : end];
      const step = new Step(path, from, to, first, last);
      for (const own of isCut ? [side, side + 1] : [side]) {
        const way = own === 2 || own === 1 ? runs : -runs;
        new Wall(cell, STRAIGHT, step, addNode(own, from, first), addNode(own, to, last), way);
      }
    }
  }
}
