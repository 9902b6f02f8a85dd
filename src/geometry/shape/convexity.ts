import { dataOf, type NurbsCurve } from '../curve.js';
import type { CurveData } from '../de-boor.js';
import { bezierSpans } from '../operations/split.js';
import { type PointsInput, readPoints } from '../points.js';
import { halve, MAX_HALVINGS } from './halve.js';
import { intoPlane, roundingOf } from './plane.js';

const label = (index: number): string => `points[${index}]`;

/**
 * Whether a plane polygon, such as `curve.points`, is part of the boundary of a convex region and runs along it at
 * most once. It may be open or closed, and have repeated or collinear points. Dents within rounding do not count.
 */
export function isPolygonConvex(points: PointsInput): boolean {
  const xyz = readPoints(points);
  return isConvex(intoPlane(xyz, label), roundingOf(xyz));
}

/**
 * Whether a plane curve is convex, in the sense of {@link isPolygonConvex}. A convex control polygon is enough for
 * that, but is not needed. A jump counts as a straight line.
 */
export function isCurveConvex(curve: NurbsCurve): boolean {
  const data = dataOf(curve);
  const plane = { ...data, points: intoPlane(data.points, label) };
  const tolerance = roundingOf(data.points);
  if (isConvex(plane.points, tolerance)) return true;

  // A segment with a convex polygon that turns little turns just as that polygon does, so the polygon can stand in.
  const outline: number[] = [];
  const trace = (segment: CurveData, depth: number): void => {
    const { points, degree } = segment;
    if (depth === MAX_HALVINGS || farthestFromChord(points, 0, degree)[1] <= tolerance) {
      outline.push(...points.subarray(0, 3), ...points.subarray(-3));
    } else if (followsChord(points, tolerance) && isConvex(points, tolerance)) outline.push(...points);
    else for (const half of halve(segment)) trace(half, depth + 1);
  };
  for (const segment of bezierSpans(plane)) trace(segment, 0);
  return isConvex(Float64Array.from(outline), 2 * tolerance);
}

/** Closed by its chord, a convex polygon turns one way throughout, and by one full turn. */
function isConvex(points: Float64Array, tolerance: number): boolean {
  const corners = significantCorners(points, tolerance);
  let turning = 0;
  let left = false;
  let right = false;
  for (const [i, corner] of corners.entries()) {
    const before = 3 * corners[(i + corners.length - 1) % corners.length];
    const after = 3 * corners[(i + 1) % corners.length];
    const inX = points[3 * corner] - points[before];
    const inY = points[3 * corner + 1] - points[before + 1];
    const outX = points[after] - points[3 * corner];
    const outY = points[after + 1] - points[3 * corner + 1];
    const area = inX * outY - inY * outX;
    const noise = tolerance * Math.max(Math.hypot(inX, inY), Math.hypot(outX, outY));
    left ||= area > noise;
    right ||= area < -noise;
    turning += Math.abs(Math.atan2(area, inX * outX + inY * outY));
  }
  return !(left && right) && turning < 2.5 * Math.PI;
}

/** The indices that Douglas–Peucker keeps of the closed polygon. The others have directions that are mere rounding. */
function significantCorners(points: Float64Array, tolerance: number): number[] {
  const count = points.length / 3;
  const corners: number[] = [];
  const ends = [count];
  for (let from = 0; from < count; ) {
    const to = ends[ends.length - 1];
    const [farthest, distance] = farthestFromChord(points, from, to);
    if (distance > tolerance) ends.push(farthest);
    else {
      corners.push(from);
      from = to;
      ends.pop();
    }
  }
  return corners;
}

/**
 * Among the points between `from` and `to`, which wraps around: the farthest from that segment, and how far.
 * Going back along the segment counts as leaving it, at the point where the way turned.
 */
function farthestFromChord(points: Float64Array, from: number, to: number): [index: number, distance: number] {
  const end = (3 * to) % points.length;
  const chordX = points[end] - points[3 * from];
  const chordY = points[end + 1] - points[3 * from + 1];
  const square = chordX * chordX + chordY * chordY;
  let farthest = from;
  let most = 0;
  let leader = from;
  let lead = 0;
  for (let i = from + 1; i < to; i++) {
    const x = points[3 * i] - points[3 * from];
    const y = points[3 * i + 1] - points[3 * from + 1];
    const along = square > 0 ? Math.max(0, Math.min(1, (x * chordX + y * chordY) / square)) : 0;
    const distance = (x - along * chordX) ** 2 + (y - along * chordY) ** 2;
    if (along > lead) [leader, lead] = [i, along];
    const retreat = (lead - along) ** 2 * square;
    if (Math.max(distance, retreat) > most) [farthest, most] = distance >= retreat ? [i, distance] : [leader, retreat];
  }
  return [farthest, Math.sqrt(most)];
}

/** Whether no leg goes back along the chord. */
function followsChord(points: Float64Array, tolerance: number): boolean {
  const end = points.length - 3;
  const chordX = points[end] - points[0];
  const chordY = points[end + 1] - points[1];
  const chord = Math.hypot(chordX, chordY);
  for (let at = 0; at < end; at += 3) {
    const advance = (points[at + 3] - points[at]) * chordX + (points[at + 4] - points[at + 1]) * chordY;
    if (advance < -tolerance * chord) return false;
  }
  return chord > tolerance;
}
