// The fields of an IGES entity as numbers. A module of its own, so that only its users load it.
// src/io/iges/plain-numbers.ts lays out the memory.

const SPACE = 32;
const PLUS = 43;
const MINUS = 45;
const DOT = 46;
const ZERO = 48;
const D = 68;
const E = 69;
/** Up to here, whole numbers and powers of ten are exact in float64. */
const MOST_WHOLE: f64 = 9007199254740992;
const MOST_POWER = 22;

let at: usize = 0;

function next(): i32 {
  return load<u8>(++at);
}

function isDigit(code: i32): bool {
  return u32(code - ZERO) < 10;
}

/**
 * Reads the fields of a text that has a zero after its end. It gives their count, or −1 if one is no
 * cleanly written number. An empty one is infinite. `hard` gets a count, and then the index, the start and the end of each
 * number whose rounding is left to the caller.
 */
export function readNumbers(text: usize, length: i32, field: i32, values: usize, hard: usize): i32 {
  let hardCount = 0;
  let count = 0;
  let code = field;
  for (at = text - 1; code === field && at !== text + length; count++) {
    code = next();
    while (code === SPACE) code = next();
    const start = at;
    const sign: f64 = code === MINUS ? -1 : 1;
    if (code === MINUS || code === PLUS) code = next();
    let whole: f64 = 0;
    let digits = 0;
    let power = 0;
    for (; isDigit(code); code = next(), digits++) whole = 10 * whole + f64(code - ZERO);
    if (code === DOT) for (code = next(); isDigit(code); code = next(), power--) whole = 10 * whole + f64(code - ZERO);
    if (at > start && digits === power) return -1;
    if (at > start && (code === E || code === D)) {
      code = next();
      const way = code === MINUS ? -1 : 1;
      if (code === MINUS || code === PLUS) code = next();
      if (!isDigit(code)) return -1;
      let exponent = 0;
      for (; isDigit(code); code = next()) exponent = min(10 * exponent + code - ZERO, 1 << 24);
      power += way * exponent;
    }
    if (whole >= MOST_WHOLE || abs(power) > MOST_POWER) {
      const entry = hard + 4 + 12 * hardCount++;
      store<i32>(entry, count);
      store<i32>(entry, i32(start - text), 4);
      store<i32>(entry, i32(at - text), 8);
    } else {
      // With both factors exact, their product or quotient is rounded once, as by Number.
      let scale: f64 = 1;
      for (let left = abs(power); left > 0; left--) scale *= 10;
      store<f64>(
        values + 8 * count,
        at === start ? f64.POSITIVE_INFINITY : sign * (power < 0 ? whole / scale : whole * scale),
      );
    }
    while (code === SPACE) code = next();
  }
  store<i32>(hard, hardCount);
  return at === text + length ? count : -1;
}
