import { type Assume, brokenFile } from '../../base/errors.js';
import type { NurbsCurve } from '../../geometry/curve.js';
import { joinCurves } from '../../geometry/operations/join.js';
import { lineSegment } from '../../geometry/primitives/conics.js';
import { signedArea } from '../../geometry/shape/plane.js';
import { changeRows } from '../../geometry/surface/operations.js';
import { type NurbsSurface, withTrims } from '../../geometry/surface/surface.js';
import type { Cover, Uv } from './cover.js';
import { concatenate, Loop, SLACK } from './loop.js';

/** How often a face may go around its surface, as a thread does. */
const MAX_TURNS = 200;
/** Of a period: files print a full turn to as few as four digits. */
const SEAM_SLACK = 1e-3;

/**
 * The face whose loops close in (u, v), as `NurbsSurface` needs them to. In a file they may cross a seam, or close
 * only around it. With `keepsBorder` they are all holes.
 */
export function faceWithin(cover: Cover, loops: readonly Loop[], keepsBorder: boolean, assume: Assume): NurbsSurface {
  if (cover.periods[0] + cover.periods[1] === 0 && !keepsBorder) return trimmed(cover.surface, loops);
  const rings = loops.filter(({ turns }) => turns.some((count) => count !== 0));
  const closed = loops.filter((loop) => !rings.includes(loop));
  if (rings.length === 0 && !keepsBorder) return aroundSeams(cover, closed, assume);

  // These faces go all around, so they are cut at the seam, and a hole across it is needed on both sides.
  const margin = closed.some((hole) => [0, 1].some((axis) => turnsOver(hole, axis).length > 1)) ? 1 : 0;
  if (rings.length === 0)
    return trimmed(cover.surface, [borderOf(cover, margin), ...closed.flatMap((hole) => copiesOf(hole, [0, 1]))]);
  const axis = rings[0].turns[0] !== 0 ? 0 : 1;
  if (rings.length > 2 || rings.some(({ turns }) => Math.abs(turns[axis]) !== 1 || turns[1 - axis] !== 0)) {
    throw brokenFile('its boundaries wind around its surface in a way that encloses no single band');
  }
  const band = intoFirstPeriod(bandBetween(rings, axis, margin, assume), 1 - axis);
  const holes = closed.flatMap((hole) => copiesOf(movedInto(hole, band, [1 - axis]), [axis]));
  return trimmed(continuedUnder(cover, [band], [1 - axis]), [band, ...holes]);
}

function trimmed(surface: NurbsSurface, loops: readonly Loop[]): NurbsSurface {
  return withTrims(
    surface,
    loops.map(({ curves }) => curves),
  );
}

/** A face across the seam gets a surface that goes on under it. */
function aroundSeams(cover: Cover, loops: readonly Loop[], assume: Assume): NurbsSurface {
  const [largest, ...others] = [...loops].sort(
    (a, b) => Math.abs(signedArea(b.polygon)) - Math.abs(signedArea(a.polygon)),
  );
  const outer = intoFirstPeriod(intoFirstPeriod(largest, 0), 1);
  const holes = others.map((loop) => movedInto(loop, outer, [0, 1]));
  const ranges = [0, 1].map((axis) => outer.range(axis));
  // Where the outer loop meets itself in a seam, a hole may lie across that.
  const crossed = [0, 1].filter((axis) => {
    const [[low, high], period] = [ranges[axis], cover.periods[axis]];
    const sticksOut = (hole: Loop): boolean =>
      hole.range(axis).some((t) => Math.max(low - t, t - high) > SEAM_SLACK * period);
    return period > 0 && Math.abs(high - low - period) < SEAM_SLACK * period && holes.some(sticksOut);
  });
  const enclosed = Math.abs(signedArea(outer.polygon)) / ranges.reduce((area, [low, high]) => area * (high - low), 1);
  if (crossed.length > 0 && enclosed > 1 - SEAM_SLACK) {
    const band = rectangle(
      cover,
      ranges.map((range, axis) => (crossed.includes(axis) ? widened(cover, axis, 1) : range)),
    );
    const others = [0, 1].filter((axis) => !crossed.includes(axis));
    return trimmed(continuedUnder(cover, [band], others), [band, ...holes.flatMap((hole) => copiesOf(hole, crossed))]);
  }
  if (crossed.length > 0) assume('one of its holes lies across the seam of its outer boundary, and may be cut wrongly');
  return trimmed(continuedUnder(cover, [outer, ...holes], [0, 1]), [outer, ...holes]);
}

function along(axis: number, value: number, other: number = 0): number[] {
  return axis === 0 ? [value, other] : [other, value];
}

/** In periods from the start of the domain. */
function turnsTo(t: number, cover: Cover, axis: number): number {
  return (t - cover.domains[axis][0]) / cover.periods[axis];
}

function intoFirstPeriod(loop: Loop, axis: number): Loop {
  if (loop.cover.periods[axis] === 0) return loop;
  return loop.shifted(along(axis, -Math.floor(turnsTo(loop.range(axis)[0], loop.cover, axis) + SLACK)));
}

function movedInto(hole: Loop, outer: Loop, axes: readonly number[]): Loop {
  const turns = hole.cover.periods.map((period, axis) => {
    const [[low, high], middle] = [outer.range(axis), hole.middle(axis)];
    return period === 0 || !axes.includes(axis) || (middle >= low && middle <= high)
      ? 0
      : Math.ceil((low - middle) / period);
  });
  return hole.shifted(turns);
}

/** The shifts with which a loop reaches into the domain. */
function turnsOver(loop: Loop, axis: number, margin: number = 0): number[] {
  if (loop.cover.periods[axis] === 0) return [0];
  const [low, high] = loop.range(axis).map((t) => turnsTo(t, loop.cover, axis));
  const [first, last] = [Math.floor(SLACK - high) + 1 - margin, Math.ceil(1 - SLACK - low) - 1 + margin];
  checkTurns(last - first);
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}

function copiesOf(loop: Loop, axes: readonly number[]): Loop[] {
  return axes.reduce(
    (copies, axis) => copies.flatMap((copy) => turnsOver(copy, axis).map((count) => copy.shifted(along(axis, count)))),
    [loop],
  );
}

function widened(cover: Cover, axis: number, margin: number): number[] {
  const [start, end] = cover.domains[axis];
  return [start - margin * cover.periods[axis], end + margin * cover.periods[axis]];
}

function borderOf(cover: Cover, margin: number): Loop {
  return rectangle(cover, [widened(cover, 0, margin), widened(cover, 1, margin)]);
}

function rectangle(cover: Cover, [[left, right], [bottom, top]]: readonly (readonly number[])[]): Loop {
  const corners: Uv[] = [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ];
  return new Loop(
    cover,
    corners.map((corner, i) => lineSegment(corner, corners[(i + 1) % 4])),
  );
}

/** One loop along both rings, or along one and a border. It closes on the seam, or beyond it. */
function bandBetween([first, given]: readonly Loop[], axis: number, margin: number, assume: Assume): Loop {
  const { cover } = first;
  const across = 1 - axis;
  const left = first.turns[axis] * (axis === 0 ? 1 : -1);
  let second = given;
  if (!given) {
    const [[start, end], border] = [cover.domains[axis], borderBeyond(first, across, left, assume)];
    second = new Loop(cover, [lineSegment(along(axis, start, border), along(axis, end, border))]);
  } else if (cover.periods[across] > 0) {
    // Two rings part a torus in two, and the face is on the left.
    const ahead = (left * (given.middle(across) - first.middle(across))) / cover.periods[across];
    second = given.shifted(along(across, left * Math.ceil(SLACK - ahead)));
  }
  const [there, back] = [first, second].map((ring) => {
    const forward = ring.turns[axis] > 0 ? ring : ring.reversed();
    return concatenate(turnsOver(forward, axis, margin).map((count) => forward.shifted(along(axis, count))));
  });
  return concatenate([there, back.reversed()]).bridged(() => true);
}

/** A lone ring closes with a pole, as on a cone. Where that does not decide it, the face is on its left. */
function borderBeyond(ring: Loop, across: number, left: number, assume: Assume): number {
  const { cover } = ring;
  const isApart = (border: number): boolean =>
    ring.range(across).some((t) => Math.abs(t - border) > SLACK * cover.width(across));
  const borders = cover.domains[across].filter(isApart);
  const poles = borders.filter((border) => cover.poles.some(({ axis, value }) => axis === across && value === border));
  if (borders.length === 1 || poles.length === 1) return poles[0] ?? borders[0];
  assume('its one boundary goes around its surface, so the face is taken to lie on the left of it');
  return cover.domains[across][left > 0 ? 1 : 0];
}

function continuedUnder(cover: Cover, loops: readonly Loop[], axes: readonly number[]): NurbsSurface {
  return axes.reduce((surface, axis) => {
    if (cover.periods[axis] === 0) return surface;
    const reach = loops.reduce((most, loop) => Math.max(most, loop.range(axis)[1]), -Infinity);
    const count = Math.ceil(turnsTo(reach, cover, axis) - SLACK);
    checkTurns(count);
    // Nothing is merged at the seam, so that all rows get the same knots.
    const repeat = (row: NurbsCurve): NurbsCurve => joinCurves(new Array(count).fill(row), -1, row.domain[0]);
    return count > 1 ? changeRows(surface, axis === 0 ? 'u' : 'v', repeat) : surface;
  }, cover.surface);
}

function checkTurns(count: number): void {
  if (!(count <= MAX_TURNS)) throw brokenFile(`its boundary goes around its surface more than ${MAX_TURNS} times`);
}
