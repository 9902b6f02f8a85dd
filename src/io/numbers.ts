const REAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;

/** A decimal number, with an E or Fortran's D before its exponent. NaN if the text is none, or is out of range. */
export function parseReal(text: string): number {
  if (!REAL.test(text)) return Number.NaN;
  const plain = Number(text);
  const value = Number.isNaN(plain) ? Number(text.replace(/d/i, 'e')) : plain;
  return Number.isFinite(value) ? value : Number.NaN;
}

/** Text from a file, short enough for a message. */
export function quote(text: string): string {
  return `'${text.length > 60 ? `${text.slice(0, 60)}…` : text}'`;
}

/** Evens out knots that fall by no more than their printed digits are worth. */
export function withoutRoundingDips<Knots extends number[] | Float64Array>(knots: Knots): Knots {
  const rounding = 1e-9 * Math.abs(knots[knots.length - 1] - knots[0]);
  let mended = knots;
  for (let i = 1; i < mended.length; i++) {
    if (!(mended[i] < mended[i - 1] && mended[i] >= mended[i - 1] - rounding)) continue;
    if (mended === knots) mended = knots.slice() as Knots;
    mended[i] = mended[i - 1];
  }
  return mended;
}

export const FULL_TURN: number = 2 * Math.PI;

/** Files print 2π to as few as five digits. */
const TURN_ROUNDING = 1e-4;

/** The angle from `start` anticlockwise to `end`, from 0 to a full turn. It is 0 only if the two are equal. */
export function sweepBetween(start: number, end: number): number {
  const sweep = end - start;
  if (sweep >= 0 && sweep <= FULL_TURN - 1e-9) return sweep;
  const rest = sweep - FULL_TURN * Math.floor(sweep / FULL_TURN);
  return (sweep > 0 && rest < TURN_ROUNDING) || rest < 1e-12 || rest > FULL_TURN - 1e-9 ? FULL_TURN : rest;
}
