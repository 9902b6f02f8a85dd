import { clampToDomain } from '../geometry/parameter.js';
import type { PackedCurves } from '../matrix/packed-curves.js';
import { BASE, FRAME_SIZE, RATE, SHIFT } from '../matrix/piece-pool.js';
import { lastAtMost } from '../search.js';
import { type CurveChoice, chosenCurve } from './parameters.js';

/** A piece's address is one word: its degree above this many bits, and its index in the pool below. */
export const DEGREE_SHIFT = 27;
export const PIECE_MASK: number = 2 ** DEGREE_SHIFT - 1;

export function pieceAddress(degree: number, piece: number): number {
  return ((degree << DEGREE_SHIFT) | piece) >>> 0;
}

/** Small enough to stay in the cache between being located and being used. */
const BLOCK_SIZE = 8192;

const addresses = new Uint32Array(BLOCK_SIZE);
const locals = new Float64Array(BLOCK_SIZE);

/** Entry i of the arrays is the piece and the s of parameter first + i. They are reused after the call. */
export type BlockVisitor = (first: number, count: number, addresses: Uint32Array, locals: Float64Array) => void;

/** Finds the piece of each parameter from … to − 1, and its local variable, in float64. */
export function locate(
  packed: PackedCurves,
  parameters: Float64Array,
  choice: CurveChoice,
  from: number,
  to: number,
  visit: BlockVisitor,
): void {
  for (let first = from; first < to; first += BLOCK_SIZE) {
    const count = Math.min(BLOCK_SIZE, to - first);
    for (let i = 0; i < count; ) i = locateOnOneCurve(packed, parameters, choice, first, i, count);
    visit(first, count, addresses, locals);
  }
}

/** Goes on from entry `from` of the block while the curve stays the same. Returns where it stopped. */
function locateOnOneCurve(
  packed: PackedCurves,
  parameters: Float64Array,
  choice: CurveChoice,
  first: number,
  from: number,
  count: number,
): number {
  const curve = chosenCurve(choice, first + from);
  const { degree, knots } = packed.curves[curve];
  const { starts, frames } = packed.pools[degree];
  const firstPiece = packed.firstPieces[curve];
  const endPiece = firstPiece + packed.pieceCounts[curve];
  let piece = firstPiece;
  let i = from;
  for (; i < count && chosenCurve(choice, first + i) === curve; i++) {
    const t = clampToDomain(knots, degree, parameters[first + i]);
    const stays = t >= starts[piece] && (piece + 1 === endPiece || t < starts[piece + 1]);
    if (!stays) piece = lastAtMost(starts, t, firstPiece, endPiece);
    const frame = FRAME_SIZE * piece;
    addresses[i] = pieceAddress(degree, piece);
    locals[i] = (t - frames[frame + BASE]) * frames[frame + RATE] - frames[frame + SHIFT];
  }
  return i;
}
