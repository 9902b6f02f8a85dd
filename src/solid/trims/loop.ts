import { dataOf, NurbsCurve } from '../../geometry/curve.js';
import { reverseCurve } from '../../geometry/operations/reverse.js';
import { lineSegment } from '../../geometry/primitives/conics.js';
import { distance } from '../../geometry/vectors.js';
import type { Cover, Uv } from './cover.js';
import { endOf, endToEnd, startOf } from './pieces.js';
import { probesOf } from './probes.js';

/** Of the domain. Smaller gaps are left to the mesher, which bridges them. */
export const SLACK = 1e-4;

/** Trims end to end on a cover. */
export class Loop {
  readonly cover: Cover;
  readonly curves: readonly NurbsCurve[];
  #polygon?: Uv[];

  constructor(cover: Cover, curves: readonly NurbsCurve[]) {
    this.cover = cover;
    this.curves = curves;
  }

  get start(): Uv {
    return startOf(this.curves[0]);
  }

  get end(): Uv {
    return endOf(this.curves[this.curves.length - 1]);
  }

  /** How often it goes around the surface, in u and in v. */
  get turns(): number[] {
    return this.cover.turnsBetween(this.start, this.end);
  }

  get polygon(): readonly Uv[] {
    this.#polygon ??= this.curves.flatMap((curve) =>
      dataOf(curve).weights.length === 2
        ? [startOf(curve), endOf(curve)]
        : probesOf(curve, curve.degree > 1 ? 16 : 1).map((t) => curve.point(t)),
    );
    return this.#polygon;
  }

  range(axis: number): [number, number] {
    const range: [number, number] = [Infinity, -Infinity];
    for (const uv of this.polygon) {
      range[0] = Math.min(range[0], uv[axis]);
      range[1] = Math.max(range[1], uv[axis]);
    }
    return range;
  }

  middle(axis: number): number {
    const [low, high] = this.range(axis);
    return (low + high) / 2;
  }

  /** The same place on the surface, so many periods on. */
  shifted(turns: readonly number[]): Loop {
    if (turns.every((count) => count === 0)) return this;
    const [byU, byV] = turns.map((count, axis) => count * this.cover.periods[axis]);
    const move = (curve: NurbsCurve): NurbsCurve =>
      new NurbsCurve({ ...curve.toJSON(), points: curve.points.map(([u, v]) => [u + byU, v + byV]) });
    return new Loop(this.cover, this.curves.map(move));
  }

  reversed(): Loop {
    return new Loop(this.cover, this.curves.map(reverseCurve).reverse());
  }

  /** Closed, with a line wherever a gap `needsBridge`. */
  bridged(needsBridge: (from: Uv, to: Uv) => boolean): Loop {
    const curves: NurbsCurve[] = [];
    for (let i = 0; i < this.curves.length; i++) {
      const from = endOf(this.curves[i]);
      const to = startOf(this.curves[(i + 1) % this.curves.length]);
      curves.push(this.curves[i]);
      if (this.cover.gap(from, to) > SLACK && needsBridge(from, to)) curves.push(lineSegment(from, to));
    }
    return new Loop(this.cover, curves);
  }
}

export function concatenate(loops: readonly Loop[]): Loop {
  return new Loop(
    loops[0].cover,
    loops.flatMap(({ curves }) => curves),
  );
}

/**
 * Moves each piece by whole periods to where the one before it ends, and adds the stretches along poles and borders
 * that files leave out. What comes out is closed, or is a ring around the surface.
 */
export function chain(cover: Cover, pieces: readonly NurbsCurve[], isProjected: boolean): Loop {
  const isOnOneBorder = (from: Uv, to: Uv): boolean =>
    cover.domains.some((domain, axis) =>
      domain.some((border) => [from, to].every((uv) => Math.abs(uv[axis] - border) <= SLACK * cover.width(axis))),
    );
  const isClosedSurface = cover.periods.some((period) => period > 0);
  const circuit = isClosedSurface && !isProjected ? circuitOf(cover, pieces) : undefined;
  if (circuit) return circuit;
  const curves = isProjected ? pieces : endToEnd(pieces, (a, b) => cover.gap(a, b), SLACK);
  if (!isClosedSurface) return new Loop(cover, curves).bridged(isOnOneBorder);

  // At a pole a loop may go on from anywhere, so it is chained from pole to pole.
  const poles = curves.map((curve) => cover.poleAt(cover.pointAt(startOf(curve))));
  const cuts = [...poles.keys()].filter((i) => poles[i]);
  if (cuts.length === 0) {
    const loop = withoutDoubleTurn(cover, curves);
    return loop.turns.some((count) => count !== 0) ? loop : loop.bridged(isOnOneBorder);
  }
  const twice = [...curves, ...curves];
  const stretches = cuts.map((from, i) => continued(cover, twice.slice(from, cuts[i + 1] ?? cuts[0] + curves.length)));
  const isLune = isProjected && cuts.length === 2 && poles[cuts[0]] !== poles[cuts[1]];
  const joined = isLune
    ? luneBetween(stretches[0], stretches[1])
    : concatenate(isProjected ? nearEachOther(stretches) : stretches);
  return joined.bridged(isOnOneBorder);
}

/**
 * The pieces in an order in which they close without a shift, if there is one. Some programs sort them by where they
 * meet in space, and so mix up the two sides of a seam.
 */
function circuitOf(cover: Cover, pieces: readonly NurbsCurve[]): Loop | undefined {
  const left = pieces.map((curve) => ({ curve, start: startOf(curve) })).reverse();
  const curves: NurbsCurve[] = [];
  for (let end: Uv = startOf(pieces[0]); left.length > 0; ) {
    let next = left.length - 1;
    while (next >= 0 && !(cover.gap(left[next].start, end) <= SLACK)) next--;
    if (next < 0) return undefined;
    const [{ curve }] = left.splice(next, 1);
    curves.push(curve);
    end = endOf(curve);
  }
  const loop = new Loop(cover, curves);
  return cover.gap(loop.start, loop.end) <= SLACK ? loop : undefined;
}

function nearEachOther(stretches: readonly Loop[]): Loop[] {
  const placed = stretches.slice(0, 1);
  for (const next of stretches.slice(1)) {
    placed.push(next.shifted(next.cover.turnsBetween(next.start, placed[placed.length - 1].end)));
  }
  return placed;
}

function continued(cover: Cover, curves: readonly NurbsCurve[]): Loop {
  return concatenate(nearEachOther(curves.map((curve) => new Loop(cover, [curve]))));
}

/** A full circle does not show which way it is meant to run, so both ends of a tube may run the same way. */
function withoutDoubleTurn(cover: Cover, curves: readonly NurbsCurve[]): Loop {
  const loop = continued(cover, curves);
  if (loop.turns.every((count) => Math.abs(count) < 2)) return loop;
  const isClosed = (curve: NurbsCurve): boolean =>
    distance(cover.pointAt(startOf(curve)), cover.pointAt(endOf(curve))) <= 10 * cover.rounding;
  const closed = curves.filter(isClosed).pop();
  return continued(
    cover,
    curves.map((curve) => (curve === closed ? reverseCurve(curve) : curve)),
  );
}

/** Two paths from pole to pole part a surface in two. The face is the part on their left, or all of it if they are one seam. */
function luneBetween(there: Loop, back: Loop): Loop {
  const { cover } = there;
  const axis = cover.periods[0] > 0 ? 0 : 1;
  const left = Math.sign(there.end[1 - axis] - there.start[1 - axis]) * (axis === 0 ? -1 : 1);
  const ahead = (left * (back.middle(axis) - there.middle(axis))) / cover.periods[axis];
  const turns = left * Math.ceil(SLACK - ahead);
  return concatenate([there, back.shifted(axis === 0 ? [turns, 0] : [0, turns])]);
}
