import { checkLimit } from '../../base/checks.js';
import { type Bounds, boundsOf } from '../../geometry/bounds.js';
import type { CurveData } from '../../geometry/de-boor.js';
import { between } from '../../geometry/operations/split.js';
import { pointAt, type Vec3 } from '../../geometry/points.js';
import { type Segment, segmentsOf } from '../../geometry/segment.js';
import { closestOn } from '../../geometry/shape/closest-point.js';
import { MAX_HALVINGS } from '../../geometry/shape/halve.js';
import { distance } from '../../geometry/vectors.js';
import { boundByArc } from './arc-bound.js';
import type { Contact } from './contact.js';
import { approach, bulgeOf, closestOnChords, shareAt } from './segment-pair.js';

export interface CurveContact extends Contact {
  /** On the first curve and on the second. */
  readonly parameters: readonly [number, number];
}

/** Spans in a tree of boxes. */
interface Branch extends Bounds {
  readonly spans: readonly Segment[];
  readonly parts: readonly Branch[];
}

const MAX_PAIRS = 4_000_000;
/** Chords tell most pairs apart in fewer halvings, and cost less than arcs. */
const SIDE_BY_SIDE_DEPTH = 6;

/** Finds contacts of two curves: at least one wherever they meet, and one at each knot that is on the other curve. */
export class ContactSearch {
  readonly contacts: CurveContact[] = [];
  readonly #curves: readonly CurveData[];
  readonly #trees: readonly Branch[];
  readonly #tolerance: number;
  #pairs = 0;

  constructor(curves: readonly CurveData[], tolerance: number) {
    this.#curves = curves;
    this.#tolerance = tolerance;
    this.#trees = curves.map((curve) => branchOf(segmentsOf(curve)));
    this.#descend(this.#trees[0], this.#trees[1]);
  }

  /** The widest gap that samples show on the way from one contact to another. It stops at one that is above `enough`. */
  gapBetween(from: CurveContact, to: CurveContact, enough: number): number {
    const parts = this.#curves.map((curve, side) => {
      const [start, end] = [from.parameters[side], to.parameters[side]].sort((a, b) => a - b);
      return start < end ? between(curve, start, end) : undefined;
    });
    let widest = 0;
    for (const [side, part] of parts.entries()) {
      const other = parts[1 - side];
      for (const segment of part ? segmentsOf(part) : []) {
        // The ends count too, since the curve may jump there.
        for (let i = 0, count = segment.degree + 2; i <= count && widest <= enough; i++) {
          const [point] = segment.jet(((i + (count >> 1)) % (count + 1)) / count);
          widest = Math.max(widest, other ? closestOn(other, point).distance : distance(point, from.point) - from.gap);
        }
      }
    }
    return widest;
  }

  #descend(a: Branch, b: Branch): void {
    this.#count();
    for (let axis = 0; axis < 3; axis++) {
      if (Math.max(a.min[axis] - b.max[axis], b.min[axis] - a.max[axis]) > this.#tolerance) return;
    }
    if (a.spans.length > b.spans.length) for (const part of a.parts) this.#descend(part, b);
    else if (b.spans.length > 1) for (const part of b.parts) this.#descend(a, part);
    else this.#searchSpans([a.spans[0], b.spans[0]]);
  }

  #searchSpans(spans: readonly Segment[]): void {
    const tolerance = this.#tolerance;
    const ends: CurveContact[] = [];
    for (const [side, span] of spans.entries()) {
      const other = spans[1 - side];
      const all = this.#trees[side].spans;
      for (const [t, point] of [
        [span.start, span.first],
        [span.end, span.last],
      ] as [number, Vec3][]) {
        const part = between(this.#curves[1 - side], other.start, other.end);
        const nearest = closestOn(part, point);
        const at = t === all[0].start || t === all[all.length - 1].end ? 'end' : 'knot';
        // A span that is closed passes the point twice.
        for (const [u, gap] of [
          [nearest.parameter, nearest.distance],
          [other.start, distance(point, pointAt(part.points, 0))],
          [other.end, distance(point, pointAt(part.points, part.degree))],
        ]) {
          const parameters: [number, number] = side === 0 ? [t, u] : [u, t];
          const known = ends.some((end) => end.at === at && end.parameters.every((own, i) => own === parameters[i]));
          if (gap <= tolerance && !known) ends.push({ parameters, point, gap, at });
        }
      }
    }
    this.contacts.push(...ends);

    // Halving would follow an overlap in steps of the tolerance's root.
    const overlaps: number[][][] = [];
    for (const [i, from] of ends.entries()) {
      for (const to of ends.slice(0, i)) {
        const ranges = [0, 1].map((side) => [from.parameters[side], to.parameters[side]].sort((a, b) => a - b));
        if (ranges.some(([start, end]) => start === end) || this.gapBetween(from, to, tolerance) > tolerance) continue;
        overlaps.push(ranges);
      }
    }
    this.#halve(spans[0], spans[1], overlaps, 0);
  }

  #halve(a: Segment, b: Segment, overlaps: readonly number[][][], depth: number): void {
    this.#count();
    const tolerance = this.#tolerance;
    const [bulgeA, bulgeB] = [bulgeOf(a), bulgeOf(b)];
    const [onA, onB] = closestOnChords(a, b);
    if (distance(onA, onB) - bulgeA - bulgeB > tolerance) return;
    const isWithin = (segment: Segment, [start, end]: number[]): boolean =>
      segment.start >= start && segment.end <= end;
    if (overlaps.some(([s, t]) => isWithin(a, s) && isWithin(b, t))) return;
    const arc = depth >= SIDE_BY_SIDE_DEPTH ? boundByArc(a, b) : undefined;
    if (arc && arc.gap > tolerance) return;
    // Where the gap hardly varies, one contact stands for all.
    const isEven = arc && arc.spread < tolerance / 4 && isNearlyStraight(a, bulgeA) && isNearlyStraight(b, bulgeB);
    if (isEven && this.#tryContact(a, b, onA, onB)) return;

    const [splitsA, splitsB] = [bulgeA > tolerance / 16 && a.divisible, bulgeB > tolerance / 16 && b.divisible];
    // Not by `halves`, which would keep every part in memory.
    if ((splitsA || splitsB) && depth < 2 * MAX_HALVINGS) {
      if (splitsA && (bulgeA >= bulgeB || !splitsB))
        for (const half of a.split(0.5)) this.#halve(half, b, overlaps, depth + 1);
      else for (const half of b.split(0.5)) this.#halve(a, half, overlaps, depth + 1);
    } else this.#tryContact(a, b, onA, onB);
  }

  /** Starts from a point on each chord. */
  #tryContact(a: Segment, b: Segment, onA: Vec3, onB: Vec3): boolean {
    const [s, t, gap] = approach(a, b, shareAt(a, onA), shareAt(b, onB));
    if (gap > this.#tolerance) return false;
    this.contacts.push({ parameters: [a.parameter(s), b.parameter(t)], point: a.jet(s)[0], gap, at: 'inside' });
    return true;
  }

  #count(): void {
    checkLimit('pairs of parts', ++this.#pairs, MAX_PAIRS, 'the curves run close for long, so raise the tolerance');
  }
}

function isNearlyStraight({ first, last }: Segment, bulge: number): boolean {
  return bulge < 0.01 * distance(first, last);
}

function branchOf(spans: readonly Segment[]): Branch {
  const middle = spans.length >> 1;
  const parts = middle > 0 ? [branchOf(spans.slice(0, middle)), branchOf(spans.slice(middle))] : [];
  const corners = middle > 0 ? parts.flatMap(({ min, max }) => [...min, ...max]) : spans[0].points.flat();
  return { ...boundsOf(Float64Array.from(corners)), spans, parts };
}
