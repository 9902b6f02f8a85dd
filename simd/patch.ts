// Points and normals on rows of patches: the twin of `PatchRow`. Here a pair is one value at two places of the row.

import {
  add,
  both,
  HELD,
  RUN_BYTES,
  RUN_DEGREE,
  RUN_DEGREE_ACROSS,
  RUN_END,
  RUN_FIRST,
  RUN_ROW,
  RUN_START,
  RUN_STEP,
  RUN_TERMS,
  STRETCH,
  step,
  subtract,
  TERM_BYTES,
  times,
  VERTEX_BYTES,
} from './pairs';

/** The start of the memory is the kernels' own. For each power of t, it gets the value at s and its derivative by s. */
const ROW: usize = 64;
/** What is held for each pair, after its t. From AXES on: a coordinate and its part of both tangents, for each axis. */
const HELD_BYTES: usize = 224;
const WEIGHT_BY_S: usize = 16;
const WEIGHT_BY_T: usize = 32;
const INVERSE: usize = 48;
const WEIGHT: usize = 64;
const AXES: usize = 80;
/** That of the normal takes the place of t. */
const LENGTH: usize = 0;
const SINGULAR: f64 = 1e-7;
/** Beyond these bounds the square of a normal leaves float64. */
const TINY: f64 = 1e-139;
const HUGE: f64 = 1e139;

/**
 * Writes the vertices of the runs end to end. A normal that needs more care than this kernel takes becomes NaN.
 * Returns whether there is one.
 */
export function sampleRows(runs: usize, runCount: i32, positions: usize, normals: usize): bool {
  let out: usize = 0;
  let sound = true;
  for (let run = runs, last = runs + RUN_BYTES * runCount; run < last; run += RUN_BYTES) {
    const patch = load<u32>(run, RUN_TERMS);
    const degree = load<u32>(run, RUN_DEGREE);
    const first = load<i32>(run, RUN_FIRST);
    const count = load<i32>(run, RUN_END) - first;
    const s = load<f64>(run, RUN_ROW);
    inline.always(collapse(patch + TERM_BYTES, load<u32>(run, RUN_DEGREE_ACROSS), degree, both(s)));
    const start = load<f64>(run, RUN_START);
    const stepOfT = load<f64>(run, RUN_STEP);
    for (let done = 0; done < count; done += STRETCH) {
      const length = min(STRETCH, count - done);
      if (!writeRow(patch, degree, s, start, stepOfT, first + done, length, positions + out, normals + out))
        sound = false;
      out += VERTEX_BYTES * length;
    }
  }
  return !sound;
}

function collapse(terms: usize, degreeU: u32, degreeV: u32, s: v128): void {
  const stride = TERM_BYTES * (degreeV + 1);
  for (let column: usize = 0; column < stride; column += TERM_BYTES) {
    let term = terms + degreeU * stride + column;
    let xy = v128.load(term);
    let zw = v128.load(term, 16);
    let slopeXy = both(0);
    let slopeZw = both(0);
    for (let power = degreeU; power > 0; power--) {
      term -= stride;
      slopeXy = step(slopeXy, s, xy);
      slopeZw = step(slopeZw, s, zw);
      xy = step(xy, s, v128.load(term));
      zw = step(zw, s, v128.load(term, 16));
    }
    v128.store(ROW + 2 * column, xy);
    v128.store(ROW + 2 * column, zw, 16);
    v128.store(ROW + 2 * column, slopeXy, 32);
    v128.store(ROW + 2 * column, slopeZw, 48);
  }
}

function slopeAtCentre(constant: usize, linear: usize, pole: f64): f64 {
  const own = pole - load<f64>(linear, 24);
  const x = load<f64>(linear) + own * load<f64>(constant);
  const y = load<f64>(linear, 8) + own * load<f64>(constant, 8);
  const z = load<f64>(linear, 16) + own * load<f64>(constant, 16);
  return sqrt(x * x + y * y + z * z);
}

/** Returns whether all normals are sound. */
function writeRow(
  patch: usize,
  degree: u32,
  s: f64,
  start: f64,
  stepOfT: f64,
  first: i32,
  count: i32,
  positions: usize,
  normals: usize,
): bool {
  const poles = i32(load<f64>(patch, 24));
  const poleS = f64(poles / 3 - 1);
  const poleT = f64((poles % 3) - 1);
  const terms = patch + TERM_BYTES;
  const singular =
    SINGULAR *
    inline.always(slopeAtCentre(terms, terms + TERM_BYTES * (degree + 1), poleS)) *
    inline.always(slopeAtCentre(terms, terms + TERM_BYTES, poleT));
  if (degree === 3 && poleS === 0 && poleT === 0) holdCubic(patch, start, stepOfT, first, count);
  else holdAny(patch, degree, poleS, poleT, s, start, stepOfT, first, count);
  return inline.always(writeHeld(singular, count, positions, normals));
}

/**
 * Returns whether all normals are sound. Roots and quotients are slow: in a short loop, those of several pairs overlap.
 */
function writeHeld(least: f64, count: i32, positions: usize, normals: usize): bool {
  const one = both(1);
  let shortest = both(Infinity);
  let total = both(0);
  let heaviest = both(0);
  for (let i = 0, held = HELD, out: usize = 0; i < count; i += 2, held += HELD_BYTES, out += 2 * VERTEX_BYTES) {
    const ux = v128.load(held, AXES + 16);
    const uy = v128.load(held, AXES + 64);
    const uz = v128.load(held, AXES + 112);
    const vx = v128.load(held, AXES + 32);
    const vy = v128.load(held, AXES + 80);
    const vz = v128.load(held, AXES + 128);
    const x = subtract(times(uy, vz), times(uz, vy));
    const y = subtract(times(uz, vx), times(ux, vz));
    const z = subtract(times(ux, vy), times(uy, vx));
    const length = f64x2.sqrt(add(add(times(x, x), times(y, y)), times(z, z)));
    v128.store(held, length, LENGTH);
    shortest = f64x2.pmin(length, shortest);
    total = add(total, length);
    heaviest = f64x2.pmax(v128.load(held, WEIGHT), heaviest);
    const scale = f64x2.div(one, length);
    inline.always(
      storeVertices(
        positions + out,
        v128.load(held, AXES),
        v128.load(held, AXES + 48),
        v128.load(held, AXES + 96),
        i + 1 < count,
      ),
    );
    inline.always(storeVertices(normals + out, times(x, scale), times(y, scale), times(z, scale), i + 1 < count));
  }
  const square = times(heaviest, heaviest);
  const isLong = f64x2.gt(shortest, step(both(least), times(square, square), both(TINY)));
  return i64x2.all_true(v128.and(isLong, f64x2.lt(total, both(HUGE)))) || markUnsound(least, count, normals);
}

/** Returns whether it has found none. */
function markUnsound(least: f64, count: i32, normals: usize): bool {
  let allSound = true;
  for (let i = 0; i < count; i++) {
    const held = HELD + HELD_BYTES * (i >> 1) + 8 * (i & 1);
    const length = load<f64>(held, LENGTH);
    const square = load<f64>(held, WEIGHT) * load<f64>(held, WEIGHT);
    if (length > least * (square * square) + TINY && length < HUGE) continue;
    store<f64>(normals + VERTEX_BYTES * i, f64.NaN);
    allSound = false;
  }
  return allSound;
}

function holdAny(
  patch: usize,
  degree: u32,
  poleS: f64,
  poleT: f64,
  s: f64,
  start: f64,
  stepOfT: f64,
  first: i32,
  count: i32,
): void {
  const top = ROW + 2 * TERM_BYTES * degree;
  for (let i = 0; i < count; i += 2) {
    const t = add(both(start), times(both(stepOfT), f64x2(f64(first + i), f64(first + min(i + 1, count - 1)))));
    let xt = v128.load64_splat(top);
    let yt = v128.load64_splat(top, 8);
    let zt = v128.load64_splat(top, 16);
    let wt = v128.load64_splat(top, 24);
    let at = top - 64;
    let x = step(xt, t, v128.load64_splat(at));
    let y = step(yt, t, v128.load64_splat(at, 8));
    let z = step(zt, t, v128.load64_splat(at, 16));
    let w = step(wt, t, v128.load64_splat(at, 24));
    let xs = step(v128.load64_splat(top, 32), t, v128.load64_splat(at, 32));
    let ys = step(v128.load64_splat(top, 40), t, v128.load64_splat(at, 40));
    let zs = step(v128.load64_splat(top, 48), t, v128.load64_splat(at, 48));
    let ws = step(v128.load64_splat(top, 56), t, v128.load64_splat(at, 56));
    while (at > ROW) {
      at -= 64;
      xt = step(xt, t, x);
      yt = step(yt, t, y);
      zt = step(zt, t, z);
      wt = step(wt, t, w);
      x = step(x, t, v128.load64_splat(at));
      y = step(y, t, v128.load64_splat(at, 8));
      z = step(z, t, v128.load64_splat(at, 16));
      w = step(w, t, v128.load64_splat(at, 24));
      xs = step(xs, t, v128.load64_splat(at, 32));
      ys = step(ys, t, v128.load64_splat(at, 40));
      zs = step(zs, t, v128.load64_splat(at, 48));
      ws = step(ws, t, v128.load64_splat(at, 56));
    }
    const sideS = both(1 + poleS * s);
    const sideT = add(both(1), times(both(poleT), t));

    // Su and Sv times w², each without the factor that a pole in the other direction gives it.
    const factorS = times(sideS, w);
    const ownS = subtract(times(both(poleS), w), times(sideS, ws));
    const ux = add(times(ownS, x), times(factorS, xs));
    const uy = add(times(ownS, y), times(factorS, ys));
    const uz = add(times(ownS, z), times(factorS, zs));
    const factorT = times(sideT, w);
    const ownT = subtract(times(both(poleT), w), times(sideT, wt));
    const vx = add(times(ownT, x), times(factorT, xt));
    const vy = add(times(ownT, y), times(factorT, yt));
    const vz = add(times(ownT, z), times(factorT, zt));
    const factor = f64x2.div(times(sideS, sideT), w);
    const held = HELD + (HELD_BYTES >> 1) * i;
    v128.store(held, w, WEIGHT);
    inline.always(hold(held + AXES, step(factor, x, v128.load64_splat(patch)), ux, vx));
    inline.always(hold(held + AXES + 48, step(factor, y, v128.load64_splat(patch, 8)), uy, vy));
    inline.always(hold(held + AXES + 96, step(factor, z, v128.load64_splat(patch, 16)), uz, vz));
  }
}

/** The same for a cubic row without a pole. With one loop for each coordinate, its terms stay in the registers. */
function holdCubic(patch: usize, start: f64, stepOfT: f64, first: i32, count: i32): void {
  const end = HELD + (HELD_BYTES >> 1) * count;
  inline.always(holdWeights(start, stepOfT, first, count, end));
  for (let axis: usize = 0; axis < 3; axis++) {
    inline.always(holdCoordinate(ROW + 8 * axis, v128.load64_splat(patch + 8 * axis), AXES + 48 * axis, end));
  }
}

function holdWeights(start: f64, stepOfT: f64, first: i32, count: i32, end: usize): void {
  const terms = ROW + 24;
  const c0 = v128.load64_splat(terms);
  const c1 = v128.load64_splat(terms, 64);
  const c2 = v128.load64_splat(terms, 128);
  const c3 = v128.load64_splat(terms, 192);
  const starts = both(start);
  const steps = both(stepOfT);
  const last = both(f64(first + count - 1));
  const one = both(1);
  const two = both(2);
  let index = f64x2(f64(first), f64(first + 1));
  for (let held = HELD; held < end; held += HELD_BYTES) {
    const t = add(starts, times(steps, f64x2.pmin(index, last)));
    index = add(index, two);
    v128.store(held, t);
    const top = times(c3, t);
    const upper = add(top, c2);
    const middle = step(upper, t, c1);
    const w = step(middle, t, c0);
    v128.store(held, w, WEIGHT);
    v128.store(held, f64x2.div(one, w), INVERSE);
    v128.store(held, step(add(top, upper), t, middle), WEIGHT_BY_T);
    const across = step(v128.load64_splat(terms, 224), t, v128.load64_splat(terms, 160));
    v128.store(held, step(step(across, t, v128.load64_splat(terms, 96)), t, v128.load64_splat(terms, 32)), WEIGHT_BY_S);
  }
}

function holdCoordinate(terms: usize, centre: v128, offset: usize, end: usize): void {
  const c0 = v128.load64_splat(terms);
  const c1 = v128.load64_splat(terms, 64);
  const c2 = v128.load64_splat(terms, 128);
  const c3 = v128.load64_splat(terms, 192);
  const d0 = v128.load64_splat(terms, 32);
  const d1 = v128.load64_splat(terms, 96);
  const d2 = v128.load64_splat(terms, 160);
  const d3 = v128.load64_splat(terms, 224);
  for (let held = HELD; held < end; held += HELD_BYTES) {
    const t = v128.load(held);
    const w = v128.load(held, WEIGHT);
    const top = times(c3, t);
    const upper = add(top, c2);
    const middle = step(upper, t, c1);
    const value = step(middle, t, c0);
    const across = step(step(step(d3, t, d2), t, d1), t, d0);
    const along = step(add(top, upper), t, middle);
    inline.always(
      hold(
        held + offset,
        step(v128.load(held, INVERSE), value, centre),
        subtract(times(w, across), times(v128.load(held, WEIGHT_BY_S), value)),
        subtract(times(w, along), times(v128.load(held, WEIGHT_BY_T), value)),
      ),
    );
  }
}

function hold(axis: usize, coordinate: v128, byS: v128, byT: v128): void {
  v128.store(axis, coordinate);
  v128.store(axis, byS, 16);
  v128.store(axis, byT, 32);
}

function storeVertices(out: usize, x: v128, y: v128, z: v128, isPair: bool): void {
  v128.store(out, v128.shuffle<f64>(x, y, 0, 2));
  if (isPair) {
    v128.store(out, v128.shuffle<f64>(z, x, 0, 3), 16);
    v128.store(out, v128.shuffle<f64>(y, z, 1, 3), 32);
  } else v128.store64_lane(out, z, 0, 16);
}
