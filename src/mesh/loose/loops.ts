import type { Work } from '../../base/pace.js';
import type { CurveData } from '../../geometry/de-boor.js';
import { repeatedKnots } from '../../geometry/knots.js';
import type { Vec3 } from '../../geometry/points.js';
import { signedArea } from '../../geometry/shape/plane.js';
import { distance } from '../../geometry/vectors.js';
import { subdivided } from '../../solid/evaluate/basis.js';
import type { Rect } from '../../solid/surfaces.js';
import { FaceError } from '../store.js';
import {
  type Arc,
  ArcWalker,
  boxAround,
  boxOf,
  lineArc,
  probeShares,
  reversed,
  splitAt,
  straightened,
  type Uv,
  uvAt,
  uvsAlong,
  wholeArc,
} from './arc.js';
import { Lobes } from './lobes.js';

/** A gap is bridged if it is below this share of its loop, in (u, v) or in space. */
const MAX_GAP = 0.05;
/** A loop lies in a larger one if this share of it does. The rest may stick out. */
const LEAST_SHARE_INSIDE = 0.25;
const PROBES = 16;
/** Rough areas nearer than this ratio do not tell which loop is the larger, so nearly all of one must lie in the other. */
const AREA_DOUBT = 0.85;
const MAX_DEPTH = 16;

/** In widths of the domain. Where a longer trim enters the domain, its parameter has too few digits left. */
const MAX_REACH = 1e7;

interface Loop {
  readonly arcs: Arc[];
  readonly area: number;
  readonly box: Rect;
  /** Made when first needed. */
  traces?: Trace[];
}

/** An arc at its probes. */
interface Trace {
  readonly walker: ArcWalker;
  readonly isStraight: boolean;
  readonly shares: readonly number[];
  readonly uvs: readonly Uv[];
}

/** The boundary of a face: its loops closed, and turned so that the face is on their left. */
export function* boundaryOf(
  trims: readonly (readonly CurveData[])[],
  domain: Rect,
  pointAt: (uv: Uv) => Vec3,
): Work<Arc[]> {
  if (trims.length === 0) {
    const corners: Uv[] = [
      [domain[0], domain[2]],
      [domain[1], domain[2]],
      [domain[1], domain[3]],
      [domain[0], domain[3]],
    ];
    return corners.map((corner, i) => lineArc(corner, corners[(i + 1) % 4]));
  }
  const loops: Loop[] = [];
  for (const [index, given] of trims.entries()) {
    const curves = given.map((curve) => straightened(curve, domain));
    const box = boxAround(curves.map((curve) => boxOf(wholeArc(curve))));
    const widthOf = (side: number): number => domain[side | 1] - domain[side & 2];
    if (box.some((t, side) => Math.abs(t - domain[side]) > MAX_REACH * widthOf(side)))
      throw new FaceError(`trim loop ${index} reaches too far beyond the domain to be cut off at its border`);
    const arcs = closeLoop(curves.flatMap(unbrokenArcs), index, pointAt);
    loops.push({ arcs, area: areaOf(arcs, box), box });
    yield;
  }
  const loopsAt = locatorOf(loops);
  const largest = loops.reduce((most, loop) => (Math.abs(loop.area) > Math.abs(most.area) ? loop : most));
  const hasRival = loops.some((loop) => loop !== largest && Math.abs(loop.area) > AREA_DOUBT * Math.abs(largest.area));
  const boundary: Arc[] = [];
  for (const loop of loops) {
    const isHole = loops.length > 1 && (loop !== largest || hasRival) && depthOf(loop, loopsAt) % 2 === 1;
    for (const arc of loop.arcs) boundary.push(loop.area > 0 !== isHole ? arc : reversed(arc));
    yield;
  }
  return boundary;
}

function traceOf(arc: Arc, fineness: number): Trace {
  const walker = new ArcWalker(arc);
  const isStraight = arc.curve.degree === 1;
  const shares = subdivided(probeShares(arc, 1), isStraight ? 1 : fineness);
  return { walker, isStraight, shares, uvs: shares.map((share) => walker.uvAt(share)) };
}

function tracesOf(loop: Loop): Trace[] {
  loop.traces ??= loop.arcs.map((arc) => traceOf(arc, 1));
  return loop.traces;
}

/** Roughly, but with the right sign, which for a thin crescent takes a fine polygon. */
function areaOf(arcs: readonly Arc[], box: Rect): number {
  let area = 0;
  for (let fineness = 1; fineness <= 64; fineness *= 8) {
    const polygon: Uv[] = [];
    for (let i = 0; i < arcs.length; i++) {
      if (!(fineness === 1 && addControlPoints(arcs[i], polygon)))
        for (const uv of traceOf(arcs[i], fineness).uvs) polygon.push(uv);
    }
    area = signedArea(polygon);
    if (Math.abs(area) > (0.2 / fineness ** 2) * (box[1] - box[0]) * (box[3] - box[2])) break;
  }
  return area;
}

/** False unless they are about the arc's shape: it is a whole polyline, or a whole polynomial of many spans. */
function addControlPoints({ curve: { degree, knots, points, weights }, from, to }: Arc, polygon: Uv[]): boolean {
  const count = weights.length;
  if (Math.min(from, to) !== knots[0] || Math.max(from, to) !== knots[count + degree]) return false;
  if (degree > 1 && (count < 6 * degree || weights.some((weight) => weight !== weights[0]))) return false;
  for (let i = 0; i < count; i++) {
    const at = 3 * (from < to ? i : count - 1 - i);
    polygon.push([points[at], points[at + 1]]);
  }
  return true;
}

/** Gives the loops whose boxes may hold a place. */
function locatorOf(loops: readonly Loop[]): (uv: Uv) => readonly Loop[] {
  if (loops.length < 16) return () => loops;
  const count = Math.ceil(Math.sqrt(loops.length));
  const all = boxAround(loops.map(({ box }) => box));
  const slotOf = (t: number, side: number): number =>
    Math.max(0, Math.min(Math.floor((count * (t - all[side])) / (all[side + 1] - all[side])) || 0, count - 1));
  const slots = Array.from({ length: count * count }, (): Loop[] => []);
  for (const loop of loops) {
    const [left, right, bottom, top] = loop.box.map((t, side) => slotOf(t, side & 2));
    for (let x = left; x <= right; x++) for (let y = bottom; y <= top; y++) slots[x * count + y].push(loop);
  }
  return ([u, v]) => slots[slotOf(u, 0) * count + slotOf(v, 2)];
}

/** How many loops it lies in. */
function depthOf(loop: Loop, loopsAt: (uv: Uv) => readonly Loop[]): number {
  const area = Math.abs(loop.area);
  const traces = tracesOf(loop);
  const probesInside = new Map<Loop, number>();
  for (let i = 0; i < PROBES; i++) {
    const place = ((i + 0.5) * traces.length) / PROBES;
    const uv = traces[Math.floor(place)].walker.uvAt(place % 1);
    for (const other of loopsAt(uv)) {
      if (other !== loop && Math.abs(other.area) > AREA_DOUBT * area && isInBox(uv, other.box) && encloses(other, uv))
        probesInside.set(other, (probesInside.get(other) ?? 0) + 1);
    }
  }
  const [outer, ...holes] = [...probesInside]
    .filter(
      ([other, count]) => count >= (AREA_DOUBT * Math.abs(other.area) > area ? LEAST_SHARE_INSIDE : 0.85) * PROBES,
    )
    .sort(([a], [b]) => Math.abs(b.area) - Math.abs(a.area));
  // Holes that overlap each other are both holes: only what is wholly inside a hole is an island.
  return outer ? 1 + holes.filter(([, count]) => count === PROBES).length : 0;
}

/** Whether a loop that `boundaryOf` accepts crosses itself, with more than this width on both sides of the crossing. */
export function crossesItself(curves: readonly CurveData[], pointAt: (uv: Uv) => Vec3, width: number): boolean {
  const polygon = closeLoop(curves.flatMap(unbrokenArcs), 0, pointAt).flatMap(uvsAlong);
  const after = (i: number): Uv => polygon[(i + 1) % polygon.length];
  const lowOf = (i: number): number => Math.min(polygon[i][0], after(i)[0]);
  const order = [...polygon.keys()].sort((a, b) => lowOf(a) - lowOf(b));
  let lobes: Lobes | undefined;
  for (const [rank, i] of order.entries()) {
    const [a, b] = [polygon[i], after(i)];
    for (let next = rank + 1; next < order.length && lowOf(order[next]) <= Math.max(a[0], b[0]); next++) {
      const j = order[next];
      const [c, d] = [polygon[j], after(j)];
      const [atC, atD] = [signedArea([a, b, c]), signedArea([a, b, d])];
      if (Math.abs(i - j) < 2 || atC === atD || atC * atD > 0 || signedArea([c, d, a]) * signedArea([c, d, b]) > 0)
        continue;
      const share = atC / (atC - atD);
      const crossing: Uv = [c[0] + share * (d[0] - c[0]), c[1] + share * (d[1] - c[1])];
      lobes ??= new Lobes(polygon.map(pointAt));
      if (lobes.narrowerAt(pointAt(crossing), Math.min(i, j), Math.max(i, j)) > width) return true;
    }
  }
  return false;
}

function unbrokenArcs(curve: CurveData): Arc[] {
  const { knots, degree } = curve;
  if (knots.length === 2 * degree + 2) return [wholeArc(curve)];
  return splitAt(wholeArc(curve), repeatedKnots(knots, degree + 1));
}

/** Turns the curves that run backwards, and bridges the gaps. */
function closeLoop(given: readonly Arc[], index: number, pointAt: (uv: Uv) => Vec3): Arc[] {
  if (given.every((arc, i) => isSame(uvAt(arc, 1), uvAt(given[(i + 1) % given.length], 0)))) return [...given];
  const box = boxAround(given.map(boxOf));
  const gap = (a: Uv, b: Uv): number =>
    Math.hypot((a[0] - b[0]) / (box[1] - box[0] || 1), (a[1] - b[1]) / (box[3] - box[2] || 1));
  const arcs = [...given];
  const reach = (uv: Uv): number => Math.min(gap(uv, uvAt(given[1], 0)), gap(uv, uvAt(given[1], 1)));
  if (arcs.length > 2 && reach(uvAt(arcs[0], 0)) < 0.1 * reach(uvAt(arcs[0], 1))) arcs[0] = reversed(arcs[0]);
  for (let i = 1; i < arcs.length; i++) {
    const end = uvAt(arcs[i - 1], 1);
    // Where a curve is no longer than the gaps, its direction cannot be told, and does not matter.
    if (gap(end, uvAt(arcs[i], 1)) < 0.1 * gap(end, uvAt(arcs[i], 0))) arcs[i] = reversed(arcs[i]);
  }

  return arcs.flatMap((arc, i) => {
    const [end, start] = [uvAt(arc, 1), uvAt(arcs[(i + 1) % arcs.length], 0)];
    if (gap(end, start) <= 1e-13) return [arc];
    const bridge = lineArc(end, start);
    const lengthOf = (part: Arc): number =>
      uvsAlong(part)
        .map(pointAt)
        .reduce((sum, point, at, all) => sum + distance(point, all[at - 1] ?? point), 0);
    // Along a pole, a long way in (u, v) is none in space.
    if (
      gap(end, start) > MAX_GAP &&
      lengthOf(bridge) > (MAX_GAP / 4) * arcs.reduce((sum, part) => sum + lengthOf(part), 0)
    ) {
      throw new FaceError(
        `trims[${index}] is not closed: it stops at (${end.join(', ')}) and goes on at (${start.join(', ')})`,
      );
    }
    return [arc, bridge];
  });
}

function isSame(a: Uv, b: Uv): boolean {
  return a[0] === b[0] && a[1] === b[1];
}

function isInBox([u, v]: Uv, box: Rect): boolean {
  return u >= box[0] && u <= box[1] && v >= box[2] && v <= box[3];
}

function encloses(loop: Loop, uv: Uv): boolean {
  let crossings = 0;
  const traces = tracesOf(loop);
  let last = traces[traces.length - 1].uvs.at(-1) as Uv;
  for (const trace of traces) {
    const { shares, uvs } = trace;
    for (let i = 1; i < uvs.length; i++) {
      crossings += crossingsOf(trace, shares[i - 1], shares[i], last, uvs[i], uv, 0);
      last = uvs[i];
    }
  }
  return crossings % 2 === 1;
}

/** Of the ray from a place towards greater u. Near that place, the arc is followed more closely than by its chord. */
function crossingsOf(trace: Trace, from: number, to: number, a: Uv, b: Uv, uv: Uv, depth: number): number {
  const u = uv[0];
  const v = uv[1];
  if (!trace.isStraight && depth < MAX_DEPTH && (a[0] - u) * (b[0] - u) + (a[1] - v) * (b[1] - v) < 0) {
    const share = (from + to) / 2;
    const middle = trace.walker.uvAt(share);
    return (
      crossingsOf(trace, from, share, a, middle, uv, depth + 1) +
      crossingsOf(trace, share, to, middle, b, uv, depth + 1)
    );
  }
  return Number(a[1] > v !== b[1] > v && u < a[0] + ((v - a[1]) / (b[1] - a[1])) * (b[0] - a[0]));
}
