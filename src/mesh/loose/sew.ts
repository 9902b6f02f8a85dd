import type { Work } from '../../base/pace.js';
import { lastAtMost } from '../../base/search.js';
import { squaredGap } from '../../solid/curves.js';
import type { Step } from '../face/cell.js';
import { interpolate } from '../face/chart.js';
import type { Store } from '../store.js';
import { Corners } from './corners.js';
import { EdgeMaker, type EdgeUse } from './edge.js';
import type { Side } from './side.js';

/** Shares of the length at which two sides have to agree. The last two tell which way a closed one runs. */
const CHECKS = [0.5, 0.13, 0.87, 0.3, 0.7];
/** A vertex of the polyline serves if it is this near to such a share. */
const LEEWAY = 0.08;

const point = new Float64Array(6);

/** Sides that are one curve, between the joints of the first. */
interface Group {
  readonly uses: EdgeUse[];
  readonly start: number;
  readonly end: number;
}

/**
 * Gives every side an edge, shared with the sides that are within `gap` of it. A side is first cut wherever another's
 * corner lies on it, so edges that overlap in part, or circles that start at different places, are joined too.
 * Two that are left over between the same corners are joined across a `slit`.
 */
export function* sew(store: Store, sides: readonly Side[], gap: number, slit: number): Work<Step[]> {
  const corners = new Corners(store, gap);
  yield* corners.join(sides);
  const maker = new EdgeMaker(store, gap);
  const groups: Group[] = [];
  const { jointCount } = store;
  const byEnds = new Map<number, Group[]>();
  const keyOf = (start: number, end: number): number => Math.min(start, end) * jointCount + Math.max(start, end);
  const add = (side: Side, start: number, end: number): void => {
    const key = keyOf(start, end);
    const between = byEnds.get(key) ?? [];
    for (const group of between) {
      const direction = compare(group, side, start, gap);
      if (direction === 0) continue;
      group.uses.push({ side, backwards: direction < 0 });
      return;
    }
    const group = { uses: [{ side, backwards: false }], start, end };
    groups.push(group);
    between.push(group);
    byEnds.set(key, between);
  };

  for (let index = 0; index < sides.length; index++) {
    const side = sides[index];
    const start = corners.joints[2 * index];
    const end = corners.joints[2 * index + 1];
    if (start === end && isCollapsed(side, gap)) {
      maker.add([{ side, backwards: false }], start, end, true);
      continue;
    }
    const cuts = corners.on(side, start, end);
    const parts = cuts.length === 0 ? [side] : side.split(cuts.map(({ share }) => share));
    for (let i = 0; i < parts.length; i++)
      add(parts[i], i > 0 ? cuts[i - 1].joint : start, i < cuts.length ? cuts[i].joint : end);
    if (index % 4 === 3) yield;
  }

  const edges: Step[] = [];
  for (const group of groups) {
    const { uses, start, end } = group;
    if (uses.length === 1 && slit > gap) closeSlit(group, byEnds.get(keyOf(start, end)) as Group[], slit);
    if (uses.length > 0 && edges.push(maker.add(uses, start, end, false)) % 4 === 0) yield;
  }
  return edges;
}

/** Takes over the side of a later group that is alone too. */
function closeSlit(group: Group, between: readonly Group[], slit: number): void {
  for (let i = between.indexOf(group) + 1; i < between.length; i++) {
    const { uses, start } = between[i];
    if (uses.length !== 1 || uses[0].side.cell === group.uses[0].side.cell) continue;
    const direction = compare(group, uses[0].side, start, slit);
    if (direction === 0) continue;
    group.uses.push({ side: uses[0].side, backwards: direction < 0 });
    uses.length = 0;
    return;
  }
}

function isCollapsed({ points }: Side, gap: number): boolean {
  for (let at = 3; at < points.length; at += 3)
    if (squaredGap(points, at, points[0], points[1], points[2]) > 4 * gap * gap) return false;
  return true;
}

/** 1 if a side between the same joints is the group's curve and runs the same way, −1 if the other way, else 0. */
function compare(group: Group, side: Side, start: number, gap: number): number {
  const first = group.uses[0].side;
  if (first.isStraight && side.isStraight && group.start !== group.end) return group.start === start ? 1 : -1;
  const { lengths, shares, points, length } = first;
  const places: number[] = [];
  for (let check = 0; check < CHECKS.length; check++) {
    const along = CHECKS[check] * length;
    const vertex = lastAtMost(lengths, along + LEEWAY * length, 0, lengths.length);
    if (lengths[vertex] >= along - LEEWAY * length) for (let k = 0; k < 3; k++) point[k] = points[3 * vertex + k];
    else first.evaluate(interpolate(lengths, shares, along), point);
    places.push(side.project(point[0], point[1], point[2], 0, 1, gap, gap));
    if (side.miss > gap) return 0;
  }
  return (group.start === group.end ? places[3] < places[4] : group.start === start) ? 1 : -1;
}
