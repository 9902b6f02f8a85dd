import { findSpan } from '../../geometry/knots.js';
import type { Vec3 } from '../../geometry/points.js';
import type { SurfaceData } from '../../geometry/surface/de-boor.js';
import { distance } from '../../geometry/vectors.js';
import { squaredGap } from '../../solid/curves.js';
import { breaksBetween } from '../../solid/evaluate/basis.js';
import { isNarrow, Spline } from '../../solid/evaluate/spline.js';
import type { SurfaceEvaluator } from '../../solid/surfaces.js';
import type { Range } from '../../solid/topology.js';
import type { Uv } from './arc.js';

/** Normals that differ by more than this across a knot make a crease. */
const CREASE_ANGLE = 1e-3;
/** The same across a strip. */
const KINK_ANGLE = 0.05;
/** Relative: far below the crease angle, and above the rounding in files. */
const IN_LINE = 1e-6;

const values = new Float64Array(12);

export function pointOn(surface: SurfaceEvaluator, uv: Uv): Vec3 {
  surface.evaluate(uv[0], uv[1], values);
  return [values[0], values[1], values[2]];
}

/** The rectangles between the knots at which a surface has a crease, a jump or a pole. */
export function smoothParts(whole: Spline, gap: number): Spline[] {
  const { countU, countV, degreeU, degreeV } = whole.data;
  if (countU === degreeU + 1 && countV === degreeV + 1) return [whole];
  const us = withoutKinks(whole, 0, breaksOf(whole, 0, gap), gap);
  const vs = withoutKinks(whole, 1, breaksOf(whole, 1, gap), gap);
  if (us.length + vs.length === 2) return [whole];
  return us.flatMap((u) => vs.map((v) => new Spline(whole.data, [u[0], u[1], v[0], v[1]], whole)));
}

/**
 * The ranges between the breaks. Close knots can make a surface turn within a strip that is narrower than the gap.
 * That is a crease in all but name: the strip is left out, and its two sides are sewn.
 */
function withoutKinks(whole: Spline, axis: number, breaks: readonly number[], gap: number): Range[] {
  const { data, domain } = whole;
  const [knots, degree] = axis === 0 ? [data.knotsU, data.degreeU] : [data.knotsV, data.degreeV];
  const ranges: Range[] = [];
  for (let part = 1; part < breaks.length; part++) {
    const end = breaks[part];
    let start = breaks[part - 1];
    const inner = knots.length > 2 * degree + 2 ? breaksBetween(knots, degree, 0, start, end) : [];
    for (let i = 1; i + 1 < inner.length; i++) {
      const knot = inner[i];
      if (knot <= start || !(isNarrow(inner, i - 1) || isNarrow(inner, i))) continue;
      const across = whole.probes(1 - axis, domain[2 - 2 * axis], domain[3 - 2 * axis]);
      const differ = (a: number, b: number, at: number, limit: number): boolean =>
        across.some((other) => {
          whole.write(axis === 0 ? a : other, axis === 0 ? other : a, values, 0);
          whole.write(axis === 0 ? b : other, axis === 0 ? other : b, values, 6);
          return differenceOf(at) > limit;
        });
      const [low, high] = [start, end].map((limit) => {
        let reach = (limit - knot) / 2;
        while (knot + reach !== knot && differ(knot, knot + reach, 0, gap / 3)) reach /= 2;
        return knot + reach;
      });
      if (!differ(low, high, 3, KINK_ANGLE)) continue;
      ranges.push([start, low]);
      start = high;
    }
    ranges.push([start, end]);
  }
  return ranges;
}

function breaksOf(whole: Spline, axis: number, gap: number): number[] {
  const { data, domain: rect } = whole;
  const [knots, degree] = axis === 0 ? [data.knotsU, data.degreeU] : [data.knotsV, data.degreeV];
  const [from, to] = [rect[2 * axis], rect[2 * axis + 1]];
  if (knots.length === 2 * degree + 2) return [from, to];
  const across = whole.probes(1 - axis, rect[2 - 2 * axis], rect[3 - 2 * axis]);
  const breaks = [from];
  for (let at = degree + 1; knots[at] < to; at++) {
    const knot = knots[at];
    if (knot === knots[at - 1]) continue;
    const placeAt = (other: number): Uv => (axis === 0 ? [knot, other] : [other, knot]);
    const first = pointOn(whole, placeAt(across[0]));
    let isBreak = across.every((other, i) => i === 0 || distance(first, pointOn(whole, placeAt(other))) <= gap);
    const isRepeated = knots[at + degree - 1] === knot;
    if (!isBreak && (isRepeated ? !isSmoothAt(data, axis, knot) : mayStall(whole, axis, at))) {
      const before = new Spline(
        data,
        axis === 0 ? [from, knot, rect[2], rect[3]] : [rect[0], rect[1], from, knot],
        whole,
      );
      const after = new Spline(data, axis === 0 ? [knot, to, rect[2], rect[3]] : [rect[0], rect[1], knot, to], whole);
      for (let i = 0; i + 1 < across.length && !isBreak; i++) {
        const [u, v] = placeAt((across[i] + across[i + 1]) / 2);
        before.write(u, v, values, 0);
        after.write(u, v, values, 6);
        isBreak = differenceOf(0) > gap || differenceOf(3) > CREASE_ANGLE;
      }
    }
    if (isBreak) breaks.push(knot);
  }
  return [...breaks, to];
}

/**
 * Whether the net alone shows that there is no crease at a knot that is repeated `degree` times: all rows go straight on
 * there, in the same proportions. So it is at the knots of a circle that is swept or turned.
 */
export function isSmoothAt(data: SurfaceData, axis: number, knot: number): boolean {
  const { points, weights, countU, countV } = data;
  const knots = axis === 0 ? data.knotsU : data.knotsV;
  const degree = axis === 0 ? data.degreeU : data.degreeV;
  const row = findSpan(knots, degree, knot) - degree;
  if (knots[row] === knot) return false;
  const along = axis === 0 ? countV : 1;
  const across = axis === 0 ? 1 : countV;
  const first = row * along;
  let ratio = 0;
  for (let left = axis === 0 ? countV : countU, i = first; left > 0; left--, i += across) {
    for (let step = -along; step <= along; step += 2 * along) {
      if (Math.abs((weights[i + step] * weights[first]) / (weights[i] * weights[first + step]) - 1) > IN_LINE)
        return false;
    }
    const before = 3 * (i - along);
    const after = 3 * (i + along);
    const x = points[3 * i];
    const y = points[3 * i + 1];
    const z = points[3 * i + 2];
    const goes = squaredGap(points, after, x, y, z);
    const comes = squaredGap(points, before, x, y, z);
    // A row that is a pole has no say.
    if (comes + goes === 0) continue;
    ratio ||= Math.sqrt(goes / comes);
    const off = squaredGap(
      points,
      after,
      x + ratio * (x - points[before]),
      y + ratio * (y - points[before + 1]),
      z + ratio * (z - points[before + 2]),
    );
    if (!(off < IN_LINE * IN_LINE * goes)) return false;
  }
  return ratio > 0;
}

/** A simple knot has a crease only where rows of points coincide. */
function mayStall({ data: { points, countU, countV, degreeU, degreeV } }: Spline, axis: number, knot: number): boolean {
  const [degree, step, middle] =
    axis === 0 ? [degreeU, 3 * countV, 3 * (countV >> 1)] : [degreeV, 3, 3 * countV * (countU >> 1)];
  const gapAfter = (row: number): number => {
    const at = middle + row * step;
    return squaredGap(points, at + step, points[at], points[at + 1], points[at + 2]);
  };
  let [least, most] = [Infinity, 0];
  for (let row = knot - degree - 1; row < knot; row++) {
    least = Math.min(least, gapAfter(row));
    most = Math.max(most, gapAfter(row));
  }
  return !(least > 1e-12 * most);
}

function differenceOf(at: number): number {
  return Math.sqrt(squaredGap(values, at, values[at + 6], values[at + 7], values[at + 8]));
}
