// Single points of splines, for the mesher. A module of its own, so that only its users load it.
// src/solid/evaluate/kernel.ts lays out the memory, and its neighbours do the same arithmetic in the same order.

import { add, both, second, subtract, times } from './pairs';

/** The point, Su, Sv and the unit normal. */
const RESULT: usize = 1024;
const NORMAL: usize = RESULT + 72;
/** For each B-spline that acts, its value and its slope. */
const ALONG_U: usize = 1280;
const ALONG_V: usize = 1792;
/** For each column of the patch at u: the homogeneous point, and its derivative by u. */
const COLUMNS: usize = 2304;

// What `ALONG_U` and `COLUMNS` hold.
let lastNet: usize = 0;
let lastU: f64 = 0;
let lastLow = 0;
let lastHigh = 0;
let firstU = 0;
let firstV = 0;

export function forget(): void {
  lastNet = 0;
}

/** Gives the index of the first B-spline that acts at t, within the spans from `low` to `high`. */
function basis(knots: usize, degree: i32, low: i32, high: i32, t: f64, out: usize): i32 {
  let span = low;
  for (let length = high + 1 - low; length > 1; ) {
    const half = length >>> 1;
    if (load<f64>(knots + 8 * (span + half)) <= t) span += half;
    length -= half;
  }
  store<f64>(out, 1);
  for (let level = 1; level <= degree; level++) {
    let carried: f64 = 0;
    let before: f64 = 0;
    for (let i = 0; i < level; i++) {
      const after = load<f64>(knots + 8 * (span + i + 1));
      const start = load<f64>(knots + 8 * (span + i + 1 - level));
      const share = load<f64>(out + 16 * i) / (after - start);
      store<f64>(out + 16 * i, carried + (after - t) * share);
      carried = (t - start) * share;
      store<f64>(out + 16 * i, f64(level) * (before - share), 8);
      before = share;
    }
    store<f64>(out + 16 * level, carried);
    store<f64>(out + 16 * level, f64(level) * before, 8);
  }
  return span - degree;
}

/** (z − the origin's z, 1). */
function depthOf(point: usize, origin: usize): v128 {
  return f64x2(load<f64>(point, 16) - load<f64>(origin, 16), 1);
}

function storeVector(out: usize, xy: v128, zw: v128): void {
  v128.store(out, xy);
  v128.store64_lane(out, zw, 0, 16);
}

/** The quotient rule, for the point (xy, zw) that has been divided by its weight. */
function storeSlope(out: usize, slopeXy: v128, slopeZw: v128, xy: v128, zw: v128, inverse: v128): void {
  const weight = both(second(slopeZw));
  storeVector(
    out,
    times(subtract(slopeXy, times(weight, xy)), inverse),
    times(subtract(slopeZw, times(weight, zw)), inverse),
  );
}

/** A curve is its points, its weights and its knots, one after another. */
export function curveAt(curve: usize, degree: i32, count: i32, low: i32, high: i32, t: f64): void {
  const first = basis(curve + 32 * count, degree, low, high, t, ALONG_V);
  const origin = curve + 24 * (load<f64>(ALONG_V) >= load<f64>(ALONG_V + 16 * degree) ? first : first + degree);
  let xy = both(0);
  let zw = xy;
  let slopeXy = xy;
  let slopeZw = xy;
  for (let i = 0; i <= degree; i++) {
    const weight = load<f64>(curve + 24 * count + 8 * (first + i));
    const value = both(load<f64>(ALONG_V + 16 * i) * weight);
    const slope = both(load<f64>(ALONG_V + 16 * i, 8) * weight);
    const point = curve + 24 * (first + i);
    const across = subtract(v128.load(point), v128.load(origin));
    const depth = depthOf(point, origin);
    xy = add(xy, times(value, across));
    zw = add(zw, times(value, depth));
    slopeXy = add(slopeXy, times(slope, across));
    slopeZw = add(slopeZw, times(slope, depth));
  }
  const total = both(second(zw));
  xy = f64x2.div(xy, total);
  zw = f64x2.div(zw, total);
  storeVector(RESULT, add(v128.load(origin), xy), add(v128.load64_splat(origin, 16), zw));
  storeSlope(RESULT + 24, slopeXy, slopeZw, xy, zw, f64x2.div(both(1), total));
}

function collapse(weights: usize, points: usize, degreeU: i32, degreeV: i32, countV: i32): void {
  const first = firstU * countV + firstV;
  const origin = points + 24 * first;
  for (let j = 0; j <= degreeV; j++) {
    let xy = both(0);
    let zw = xy;
    let slopeXy = xy;
    let slopeZw = xy;
    for (let i = 0, index = first + j; i <= degreeU; i++, index += countV) {
      const weight = load<f64>(weights + 8 * index);
      const value = both(load<f64>(ALONG_U + 16 * i) * weight);
      const slope = both(load<f64>(ALONG_U + 16 * i, 8) * weight);
      const across = subtract(v128.load(points + 24 * index), v128.load(origin));
      const depth = depthOf(points + 24 * index, origin);
      xy = add(xy, times(value, across));
      zw = add(zw, times(value, depth));
      slopeXy = add(slopeXy, times(slope, across));
      slopeZw = add(slopeZw, times(slope, depth));
    }
    v128.store(COLUMNS + 64 * j, xy);
    v128.store(COLUMNS + 64 * j, zw, 16);
    v128.store(COLUMNS + 64 * j, slopeXy, 32);
    v128.store(COLUMNS + 64 * j, slopeZw, 48);
  }
}

/** A net is its two degrees and its two counts, its points, its weights, and its knots in u and in v. */
export function surfaceAt(net: usize, lowU: i32, highU: i32, lowV: i32, highV: i32, u: f64, v: f64): void {
  const degreeU = i32(load<f64>(net));
  const degreeV = i32(load<f64>(net, 8));
  const countU = i32(load<f64>(net, 16));
  const countV = i32(load<f64>(net, 24));
  const points = net + 32;
  const weights = points + 24 * countU * countV;
  const knotsU = weights + 8 * countU * countV;
  const column = basis(knotsU + 8 * (countU + degreeU + 1), degreeV, lowV, highV, v, ALONG_V);
  const isSameRow = net === lastNet && u === lastU && lowU === lastLow && highU === lastHigh;
  if (!isSameRow) {
    firstU = basis(knotsU, degreeU, lowU, highU, u, ALONG_U);
    lastNet = net;
    lastU = u;
    lastLow = lowU;
    lastHigh = highU;
  }
  if (!isSameRow || column !== firstV) {
    firstV = column;
    collapse(weights, points, degreeU, degreeV, countV);
  }
  let xy = both(0);
  let zw = xy;
  let byUXy = xy;
  let byUZw = xy;
  let byVXy = xy;
  let byVZw = xy;
  for (let j = 0; j <= degreeV; j++) {
    const value = v128.load64_splat(ALONG_V + 16 * j);
    const slope = v128.load64_splat(ALONG_V + 16 * j, 8);
    const at = COLUMNS + 64 * j;
    xy = add(xy, times(value, v128.load(at)));
    zw = add(zw, times(value, v128.load(at, 16)));
    byUXy = add(byUXy, times(value, v128.load(at, 32)));
    byUZw = add(byUZw, times(value, v128.load(at, 48)));
    byVXy = add(byVXy, times(slope, v128.load(at)));
    byVZw = add(byVZw, times(slope, v128.load(at, 16)));
  }
  const inverse = both(1 / second(zw));
  const origin = points + 24 * (firstU * countV + firstV);
  xy = times(xy, inverse);
  zw = times(zw, inverse);
  storeVector(RESULT, add(v128.load(origin), xy), add(v128.load64_splat(origin, 16), zw));
  storeSlope(RESULT + 24, byUXy, byUZw, xy, zw, inverse);
  storeSlope(RESULT + 48, byVXy, byVZw, xy, zw, inverse);
}

/** The same with the normal. False if there is none. */
export function normalAt(net: usize, lowU: i32, highU: i32, lowV: i32, highV: i32, u: f64, v: f64, aspect: f64): bool {
  surfaceAt(net, lowU, highU, lowV, highV, u, v);
  const ux = load<f64>(RESULT + 24) * aspect;
  const uy = load<f64>(RESULT + 32) * aspect;
  const uz = load<f64>(RESULT + 40) * aspect;
  const vx = load<f64>(RESULT + 48);
  const vy = load<f64>(RESULT + 56);
  const vz = load<f64>(RESULT + 64);
  const x = uy * vz - uz * vy;
  const y = uz * vx - ux * vz;
  const z = ux * vy - uy * vx;
  const size = sqrt(x * x + y * y + z * z);
  const inverse = both(1 / size);
  storeVector(NORMAL, times(f64x2(x, y), inverse), times(both(z), inverse));
  return size > 1e-11 * (ux * ux + uy * uy + uz * uz + vx * vx + vy * vy + vz * vz);
}

/** Writes the point and the normal for each v of a list. False if one has no normal. */
export function rowAt(
  net: usize,
  lowU: i32,
  highU: i32,
  lowV: i32,
  highV: i32,
  u: f64,
  aspect: f64,
  vs: usize,
  count: i32,
  out: usize,
): bool {
  for (let j = 0, at = out; j < count; j++, at += 48) {
    if (!normalAt(net, lowU, highU, lowV, highV, u, load<f64>(vs + 8 * j), aspect)) return false;
    storeVector(at, v128.load(RESULT), v128.load(RESULT + 16));
    storeVector(at + 24, v128.load(NORMAL), v128.load(NORMAL + 16));
  }
  return true;
}
