import type { CurveData } from '../geometry/de-boor.js';
import { MAX_DEGREE } from '../limits.js';
import { nextFloat64 } from './floats.js';
import { marsdenMatrix } from './marsden.js';

/**
 * A part of a span on which Horner's rule in float32 is well conditioned. With s from −1 to 1 across it,
 *
 *     C(s) = C(0) + (X₁ s + … + X_p s^p) / (1 + w₁ s + … + w_p s^p).
 *
 * Keeping C(0) out of the quotient leaves the derivatives untouched by where the curve lies.
 */
export interface Piece {
  span: number;
  /** The nearer knot of the span. Measuring from it resolves pieces that are narrower than float64 steps. */
  base: number;
  /** ds/dt. With `shift`, an odd integer that is negative if the base is on the right: s = (t − base) rate − shift. */
  rate: number;
  shift: number;
  /** Half the piece's length, as a share of the span's. */
  half: number;
  /** The least float64 parameter that is not before the piece. */
  start: number;
  /** The column of the control point that counts most at s = 0. */
  pivot: number;
  /** A with the weights folded in: row 0 maps the control points to C(0), and row j to X_j. */
  readonly matrix: Float64Array;
  /** w_j. */
  readonly denominator: Float64Array;
}

/** A piece is halved while |w₁| + … + |w_p| is above this, or the absolute entries of the weighted A sum to more. */
const MAX_WEIGHT_SWING = 0.5;
const MAX_MATRIX_SUM = 8;

/** Beyond these, the digits that the plain inverse loses would show in float64 results. */
const PLAIN_WEIGHT_RATIO = 50;
const PLAIN_KNOT_SPREAD = 1e4;

const piece: Piece = {
  span: 0,
  base: 0,
  rate: 0,
  shift: 0,
  half: 0,
  start: 0,
  pivot: 0,
  matrix: new Float64Array((MAX_DEGREE + 1) ** 2),
  denominator: new Float64Array(MAX_DEGREE + 1),
};

/** Receives pieces in the order of their parameters. The piece is reused after the call. */
export interface PieceSink {
  append(piece: Piece, curve: CurveData, firstPoint: number): void;
}

/** The cuts depend on knots and weights alone, so they stay good wherever the control points move. */
export function cutIntoPieces(curve: CurveData, firstPoint: number, sink: PieceSink): void {
  const { degree, knots, weights } = curve;
  for (let span = degree; span < weights.length; span++) {
    if (knots[span] < knots[span + 1]) cut(curve, span, 1, 0.5, needsRefinement(curve, span), firstPoint, sink);
  }
}

function cut(
  curve: CurveData,
  span: number,
  shift: number,
  half: number,
  refine: boolean,
  firstPoint: number,
  sink: PieceSink,
): void {
  const { degree, knots } = curve;
  const base = knots[shift > 0 ? span : span + 1];
  const scale = half * (knots[span + 1] - knots[span]);
  marsdenMatrix(knots, degree, span, base, shift * scale, scale, refine, piece.matrix);
  if (!foldInWeights(curve, span)) {
    cut(curve, span, 2 * shift - 1, half / 2, refine, firstPoint, sink);
    cut(curve, span, half === 0.5 ? -1 : 2 * shift + 1, half / 2, refine, firstPoint, sink);
    return;
  }
  const lead = (shift - 1) * scale;
  const nearest = base + lead;
  piece.start = nearest - base < lead ? nextFloat64(nearest) : nearest;
  piece.span = span;
  piece.base = base;
  piece.rate = 1 / scale;
  piece.shift = shift;
  piece.half = half;
  sink.append(piece, curve, firstPoint);
}

function needsRefinement({ degree, knots, weights }: CurveData, span: number): boolean {
  let least = 1;
  let most = 1;
  for (let i = span - degree; i < span; i++) {
    least = Math.min(least, weights[i] / weights[span]);
    most = Math.max(most, weights[i] / weights[span]);
  }
  const spread = (knots[span + degree] - knots[span + 1 - degree]) / (knots[span + 1] - knots[span]);
  return most > PLAIN_WEIGHT_RATIO * least || spread > PLAIN_KNOT_SPREAD;
}

/** Turns A, in `piece.matrix`, into the piece's matrix and denominator. Returns whether they are well conditioned. */
function foldInWeights({ degree, weights }: CurveData, span: number): boolean {
  const { matrix, denominator } = piece;
  const order = degree + 1;
  const first = span - degree;

  let central = 0;
  for (let c = 0; c < order; c++) central += matrix[c] * (weights[first + c] / weights[span]);
  piece.pivot = 0;
  let sum = 0;
  for (let c = 0; c < order; c++) {
    const weight = weights[first + c] / weights[span] / central;
    for (let at = c; at < order * order; at += order) {
      matrix[at] *= weight;
      sum += Math.abs(matrix[at]);
    }
    if (matrix[c] > matrix[piece.pivot]) piece.pivot = c;
  }

  let swing = 0;
  for (let j = 1; j < order; j++) {
    let coefficient = 0;
    for (let c = 0; c < order; c++) coefficient += matrix[j * order + c];
    for (let c = 0; c < order; c++) matrix[j * order + c] -= coefficient * matrix[c];
    denominator[j] = coefficient;
    swing += Math.abs(coefficient);
  }
  return swing <= MAX_WEIGHT_SWING && sum <= MAX_MATRIX_SUM;
}
