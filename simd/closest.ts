// The nearest places on flat cells, for many points. A module of its own, so that only its users load it.
// src/query/closest/bank.ts lays out the tree, descend.ts there explains the method, and shaders/closest/ does the same.

const STACK: usize = 1024;
const NODE: usize = 64;
const MAX_STEPS = 40;
const WEAK = 0.35;

let targetXy = f64x2.splat(0);
let targetZ = f64x2.splat(0);
/** The squared distance of the best place so far, and where that is written. */
let least: f64 = 0;
let answer: usize = 0;
let weak = false;

function clamp(x: f64): f64 {
  return x > -1 ? (x < 1 ? x : 1) : -1;
}

/** A whole number that is stored as a float. Adding 1.5 × 2⁵² moves it to the low bits, without a cast's range checks. */
function wholeAt(address: usize): i32 {
  return i32(reinterpret<i64>(load<f64>(address) + 6755399441055744.0));
}

/** Of two vectors, each as (x, y) and (z, 0). */
function dot(a: v128, az: v128, b: v128, bz: v128): f64 {
  const sum = f64x2.add(f64x2.mul(a, b), f64x2.mul(az, bz));
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1);
}

function mulAdd(a: v128, x: v128, b: v128): v128 {
  return f64x2.add(f64x2.mul(a, x), b);
}

function mulSub(a: v128, x: v128, b: v128): v128 {
  return f64x2.sub(a, f64x2.mul(x, b));
}

function weightOf(zw: v128): v128 {
  return v128.shuffle<f64>(zw, zw, 1, 1);
}

/** Writes one half of S, Su, Sv, Suu / 2, Suv and Svv / 2, each 32 bytes after the last, by Horner's rule. */
function horner(terms: usize, countU: i32, countV: i32, s: v128, t: v128, out: usize): void {
  const zero = f64x2.splat(0);
  let p = zero;
  let pu = zero;
  let pv = zero;
  let puu = zero;
  let puv = zero;
  let pvv = zero;
  let at = terms;
  for (let j = 0; j < countV; j++) {
    let row = v128.load(at);
    let slope = zero;
    let bend = zero;
    at += 32;
    for (let i = 1; i < countU; i++, at += 32) {
      bend = mulAdd(bend, s, slope);
      slope = mulAdd(slope, s, row);
      row = mulAdd(row, s, v128.load(at));
    }
    pvv = mulAdd(pvv, t, pv);
    puv = mulAdd(puv, t, pu);
    pv = mulAdd(pv, t, p);
    puu = mulAdd(puu, t, bend);
    pu = mulAdd(pu, t, slope);
    p = mulAdd(p, t, row);
  }
  v128.store(out, p);
  v128.store(out, pu, 32);
  v128.store(out, pv, 64);
  v128.store(out, puu, 96);
  v128.store(out, puv, 128);
  v128.store(out, pvv, 160);
}

function alone(at: f64, slope: f64, bend: f64): f64 {
  return clamp(at - (bend > 0 ? slope / bend : slope > 0 ? 2 : slope < 0 ? -2 : 0));
}

function keep(leaf: usize, squared: f64, p: v128, pz: v128, s: f64, t: f64): void {
  least = squared;
  v128.store(answer, p);
  store<f64>(answer, f64x2.extract_lane(pz, 0), 16);
  store<f64>(answer, s, 32);
  store<f64>(answer, t, 40);
  store<f64>(answer, load<f64>(leaf, 144), 48);
}

/** Newton's method on a surface's leaf, in coordinates from −1 to 1. Returns the squared distance at which it ends. */
function descend(leaf: usize, startS: f64, startT: f64, steps: i32): f64 {
  const countU = i32(load<f64>(leaf, 128));
  const countV = i32(load<f64>(leaf, 136));
  let s = startS;
  let t = startT;
  let footS = s;
  let footT = t;
  let foot = Infinity;
  for (let step = 0; step < steps; step++) {
    horner(leaf + 160, countU, countV, f64x2.splat(s), f64x2.splat(t), 0);
    horner(leaf + 176, countU, countV, f64x2.splat(s), f64x2.splat(t), 16);
    // The second halves hold the weight, which the quotient rule turns into 1 for the point and 0 for the rest.
    const scale = f64x2.splat(1 / load<f64>(24));
    const wu = weightOf(v128.load(48));
    const wv = weightOf(v128.load(80));
    const p = f64x2.mul(v128.load(0), scale);
    const pz = f64x2.replace_lane(f64x2.mul(v128.load(16), scale), 1, 1);
    const r = f64x2.sub(p, targetXy);
    const rz = f64x2.sub(pz, targetZ);
    const squared = dot(r, rz, r, rz);
    const moved = abs(s - footS) + abs(t - footT);
    if (squared > foot * (moved < 1e-5 ? 1 + 1e-14 : 1)) {
      if (moved < 1e-9) break;
      s = footS + (s - footS) / 4;
      t = footT + (t - footT) / 4;
      continue;
    }
    if (squared < least || foot === least) keep(leaf, squared, p, pz, s, t);
    foot = squared;
    footS = s;
    footT = t;
    if (step > 0 && moved < 1e-7) break;

    const u = f64x2.mul(mulSub(v128.load(32), wu, p), scale);
    const uz = f64x2.mul(mulSub(v128.load(48), wu, pz), scale);
    const gs = dot(r, rz, u, uz);
    const e = dot(u, uz, u, uz);
    const inverse = f64x2.extract_lane(scale, 0);
    const along = dot(r, rz, p, pz);
    const a =
      e + 2 * inverse * (dot(r, rz, v128.load(96), v128.load(112)) - load<f64>(56) * gs - load<f64>(120) * along);
    const v = f64x2.mul(mulSub(v128.load(64), wv, p), scale);
    const vz = f64x2.mul(mulSub(v128.load(80), wv, pz), scale);
    const gt = dot(r, rz, v, vz);
    const f = dot(u, uz, v, vz);
    const g = dot(v, vz, v, vz);
    const twist = dot(r, rz, v128.load(128), v128.load(144));
    const b = f + inverse * (twist - load<f64>(56) * gt - load<f64>(88) * gs - load<f64>(152) * along);
    const c =
      g + 2 * inverse * (dot(r, rz, v128.load(160), v128.load(176)) - load<f64>(88) * gt - load<f64>(184) * along);
    const det = a * c - b * b;
    if (!(a > WEAK * e && c > WEAK * g && det > WEAK * (e * g - f * f) && f * f < 0.9 * e * g)) weak = true;
    if (a > 0 && det > 1e-12 * a * c) {
      const freeS = s + (b * gt - c * gs) / det;
      const freeT = t + (b * gs - a * gt) / det;
      const cutS = clamp(freeS);
      const cutT = clamp(freeT);
      const withS = clamp(t - (gt + b * (cutS - s)) / c);
      const withT = clamp(s - (gs + b * (cutT - t)) / a);
      const onS =
        (cutS - s) * (gs + (a * (cutS - s)) / 2 + b * (withS - t)) + (withS - t) * (gt + (c * (withS - t)) / 2);
      const onT =
        (withT - s) * (gs + (a * (withT - s)) / 2 + b * (cutT - t)) + (cutT - t) * (gt + (c * (cutT - t)) / 2);
      const takesS = cutS !== freeS && (cutT === freeT || onS <= onT);
      s = takesS || cutT === freeT ? cutS : withT;
      t = takesS ? withS : cutT;
    } else {
      s = alone(s, gs, a);
      t = alone(t, gt, c);
    }
    if (abs(s - footS) + abs(t - footT) < 1e-15) break;
  }
  return foot;
}

/**
 * The same on a curve's leaf. It works on the offset from the target times the weight, so that a step waits for one
 * division only.
 */
function descendCurve(leaf: usize, start: f64, steps: i32): f64 {
  const end = leaf + 160 + 32 * inline.always(wholeAt(leaf + 128));
  const xy = targetXy;
  const z = targetZ;
  let s = start;
  let footS = s;
  let foot = Infinity;
  for (let step = 0; step < steps; step++) {
    const x = f64x2.splat(s);
    let u = v128.load(leaf, 160);
    let uz = v128.load(leaf, 176);
    let p = mulAdd(u, x, v128.load(leaf, 192));
    let pz = mulAdd(uz, x, v128.load(leaf, 208));
    let bend = f64x2.splat(0);
    let bendZ = bend;
    for (let at = leaf + 224; at < end; at += 32) {
      bend = mulAdd(bend, x, u);
      bendZ = mulAdd(bendZ, x, uz);
      u = mulAdd(u, x, p);
      uz = mulAdd(uz, x, pz);
      p = mulAdd(p, x, v128.load(at));
      pz = mulAdd(pz, x, v128.load(at, 16));
    }
    // The target's weight is 1, so the second lanes of the offsets are 0.
    const w = weightOf(pz);
    const wu = weightOf(uz);
    const w2 = weightOf(bendZ);
    const q = mulSub(p, w, xy);
    const qz = mulSub(pz, w, z);
    const tangent = mulSub(f64x2.mul(u, w), wu, p);
    const tangentZ = mulSub(f64x2.mul(uz, w), wu, pz);
    const weight = f64x2.extract_lane(w, 0);
    const inverse = 1 / weight;
    const squared = inline.always(dot(q, qz, q, qz)) * inverse * inverse;
    if (squared > foot * (abs(s - footS) < 1e-5 ? 1 + 1e-14 : 1)) {
      if (abs(s - footS) < 1e-9) break;
      s = footS + (s - footS) / 4;
      continue;
    }
    // Those of half the squared distance, and the squared speed, each times the weight to the fourth.
    const gain = inline.always(dot(q, qz, tangent, tangentZ));
    const e = inline.always(dot(tangent, tangentZ, tangent, tangentZ));
    const curving = inline.always(dot(q, qz, mulSub(f64x2.mul(bend, w), w2, p), mulSub(f64x2.mul(bendZ, w), w2, pz)));
    const a = e + 2 * (weight * curving - f64x2.extract_lane(wu, 0) * gain);
    if (!(a > WEAK * e)) weak = true;
    const next = inline.always(alone(s, weight * gain, a));
    // So short a step is straight, and needs no evaluation.
    const isLast = abs(next - s) < 1e-5;
    if (isLast || squared < least || foot === least) {
      const stride = f64x2.splat(isLast ? (next - s) * inverse : 0);
      const scale = f64x2.splat(inverse);
      const place = f64x2.mul(mulAdd(tangent, stride, p), scale);
      const placeZ = f64x2.replace_lane(f64x2.mul(mulAdd(tangentZ, stride, pz), scale), 1, 1);
      const r = f64x2.sub(place, xy);
      const rz = f64x2.sub(placeZ, z);
      const reached = isLast ? inline.always(dot(r, rz, r, rz)) : squared;
      if (reached < least || foot === least) inline.always(keep(leaf, reached, place, placeZ, isLast ? next : s, 0));
      if (isLast) return reached;
    }
    foot = squared;
    footS = s;
    s = next;
  }
  return foot;
}

function searchLeaf(leaf: usize): void {
  // The target in the leaf's box: two coordinates, then the third.
  const x = inline.always(dot(v128.load(leaf), v128.load64_zero(leaf, 16), targetXy, targetZ));
  const y = inline.always(dot(v128.load(leaf, 24), v128.load64_zero(leaf, 40), targetXy, targetZ));
  const z = f64x2.splat(inline.always(dot(v128.load(leaf, 48), v128.load64_zero(leaf, 64), targetXy, targetZ)));
  const xy = f64x2(x, y);
  const gap = f64x2.sub(xy, f64x2.pmax(v128.load(leaf, 72), f64x2.pmin(xy, v128.load(leaf, 96))));
  const gapZ = f64x2.sub(z, f64x2.pmax(v128.load(leaf, 88), f64x2.pmin(z, v128.load(leaf, 112))));
  if (inline.always(dot(gap, f64x2.replace_lane(gapZ, 1, 0), gap, f64x2.replace_lane(gapZ, 1, 0))) >= least) return;
  weak = false;
  const safe = load<f64>(leaf, 120);
  if (load<f64>(leaf, 136) === 1) {
    // The box's first axis runs along the chord.
    const low = load<f64>(leaf, 72);
    if (descendCurve(leaf, clamp((2 * (x - low)) / (load<f64>(leaf, 96) - low) - 1), MAX_STEPS) < safe && !weak) return;
    for (let end = -1; end <= 1 && !weak; end += 2) descendCurve(leaf, end, 1);
    if (weak) for (let start = -1; start <= 1; start++) descendCurve(leaf, start, MAX_STEPS);
    return;
  }
  if (descend(leaf, 0, 0, MAX_STEPS) < safe && !weak) return;
  for (let corner = 0; corner < 4 && !weak; corner++) descend(leaf, 2 * (corner & 1) - 1, (corner & 2) - 1, 1);
  if (weak) for (let corner = 0; corner < 4; corner++) descend(leaf, 2 * (corner & 1) - 1, (corner & 2) - 1, MAX_STEPS);
}

/** The squared distances to the boxes of a node and of the next. */
function boundsOf(node: usize, xy: v128, z: v128): v128 {
  const first = f64x2.sub(xy, f64x2.pmax(v128.load(node), f64x2.pmin(xy, v128.load(node, 32))));
  const second = f64x2.sub(xy, f64x2.pmax(v128.load(node, 64), f64x2.pmin(xy, v128.load(node, 96))));
  const low = v128.load64_lane(node, v128.load64_zero(node, 16), 1, 80);
  const high = v128.load64_lane(node, v128.load64_zero(node, 48), 1, 112);
  const gapZ = f64x2.sub(z, f64x2.pmax(low, f64x2.pmin(z, high)));
  const gapX = v128.shuffle<f64>(first, second, 0, 2);
  const gapY = v128.shuffle<f64>(first, second, 1, 3);
  return mulAdd(gapX, gapX, mulAdd(gapY, gapY, f64x2.mul(gapZ, gapZ)));
}

function push(top: usize, node: usize, bound: f64): usize {
  store<usize>(top, node);
  store<f64>(top, bound, 8);
  return top + 16;
}

/**
 * Each target has 3 numbers, and each answer 8: the place, its squared distance, two coordinates on its leaf, and that
 * leaf's number. An answer changes only if the bank has a nearer place. The first 4096 bytes are scratch.
 */
export function findClosest(bank: usize, targets: usize, answers: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    const xy = v128.load(targets + 24 * i);
    const z = v128.load64_splat(targets + 24 * i, 16);
    targetXy = xy;
    targetZ = f64x2.replace_lane(z, 1, 1);
    answer = answers + 64 * i;
    least = load<f64>(answer, 24);
    store<usize>(STACK, bank);
    store<f64>(STACK, 0, 8);
    for (let top = STACK; top >= STACK; top -= 16) {
      let node = load<usize>(top);
      for (let bound = load<f64>(top, 8); bound < least; ) {
        const link = inline.always(wholeAt(node + 24));
        if (link < 0) {
          searchLeaf(bank - 8 * link);
          break;
        }
        const first = bank + 8 * link;
        const bounds = inline.always(boundsOf(first, xy, z));
        const toFirst = f64x2.extract_lane(bounds, 0);
        const toSecond = f64x2.extract_lane(bounds, 1);
        // A branch, not a select: neighbouring targets take the same one, so the next loads need not wait for it.
        if (toFirst <= toSecond) {
          node = first;
          bound = toFirst;
          if (toSecond < least) top = inline.always(push(top, first + NODE, toSecond));
        } else {
          node = first + NODE;
          bound = toSecond;
          if (toFirst < least) top = inline.always(push(top, first, toFirst));
        }
      }
    }
    store<f64>(answer, least, 24);
  }
}
