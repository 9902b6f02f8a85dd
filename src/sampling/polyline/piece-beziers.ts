import { keepAfter, keepBefore, norm, project } from '../../geometry/bezier.js';
import { BINOMIALS, signedBinomial } from '../../matrix/binomials.js';
import type { PiecePool } from '../../pieces/curves/piece-pool.js';

const bernsteinTables: Float64Array[] = [];

/**
 * The pieces of one curve in Bézier form, whose polygons enclose them. A place on the curve is a number: a piece's
 * index plus the share of that piece. The weights are between 1/2 and 3/2, as the pieces' denominators are.
 */
export class PieceBeziers {
  degree = 0;
  count = 0;
  /** How far the polygons reach from the first piece's centre, to which all points are relative. */
  reach = 0;
  /** Distances up to this may be the rounding of the curve's coordinates. */
  rounding = 0;
  /** Each piece's polygon, as plain points with their weights. */
  polygons: Float64Array = new Float64Array();
  /** The pool's, and where this curve's begin. */
  coefficients: Float64Array = new Float64Array();
  origin = 0;

  load({ degree, coefficients }: PiecePool, first: number, count: number): void {
    const size = 4 * (degree + 1);
    if (this.polygons.length < size * count) this.polygons = new Float64Array(2 * size * count);
    const origin = size * first;
    const end = origin + size * count;
    if (degree === 3) writeCubics(coefficients, origin, end, this.polygons);
    else writePolygons(degree, coefficients, origin, end, this.polygons);
    const { polygons } = this;
    let reachSquared = 0;
    for (let at = 0; at < size * count; at += 4) {
      const square =
        polygons[at] * polygons[at] + polygons[at + 1] * polygons[at + 1] + polygons[at + 2] * polygons[at + 2];
      reachSquared = Math.max(reachSquared, square);
    }
    this.degree = degree;
    this.count = count;
    this.coefficients = coefficients;
    this.origin = origin;
    this.reach = Math.sqrt(reachSquared);
    const magnitude = norm(coefficients[origin], coefficients[origin + 1], coefficients[origin + 2]);
    this.rounding = Number.EPSILON * (4 * magnitude + 64 * degree * this.reach);
  }

  /** Writes the polygon of a piece's part from one share to another. */
  writePolygon(piece: number, from: number, to: number, out: Float64Array): void {
    const { degree, polygons } = this;
    const size = 4 * (degree + 1);
    const isWhole = from === 0 && to === 1;
    for (let i = 0, at = size * piece; i < size; i += 4, at += 4) {
      const weight = isWhole ? 1 : polygons[at + 3];
      out[i] = weight * polygons[at];
      out[i + 1] = weight * polygons[at + 1];
      out[i + 2] = weight * polygons[at + 2];
      out[i + 3] = polygons[at + 3];
    }
    if (isWhole) return;
    if (to < 1) keepBefore(out, 0, degree, to);
    if (from > 0) keepAfter(out, 0, degree, from / to);
    project(out, 0, degree, out);
  }
}

/** Of the pieces whose coefficients lie from `origin` to `end`. */
function writePolygons(degree: number, c: Float64Array, origin: number, end: number, polygons: Float64Array): void {
  const size = 4 * (degree + 1);
  const table = bernsteinTable(degree);
  for (let at = origin, out = 0; at < end; at += size) {
    for (let entry = 0, last = out + size; out < last; out += 4) {
      let x = 0;
      let y = 0;
      let z = 0;
      let w = table[entry++];
      for (let term = at + 4; term < at + size; term += 4) {
        const share = table[entry++];
        x += share * c[term];
        y += share * c[term + 1];
        z += share * c[term + 2];
        w += share * c[term + 3];
      }
      const inverse = 1 / w;
      polygons[out] = c[at] - c[origin] + x * inverse;
      polygons[out + 1] = c[at + 1] - c[origin + 1] + y * inverse;
      polygons[out + 2] = c[at + 2] - c[origin + 2] + z * inverse;
      polygons[out + 3] = w;
    }
  }
}

/** The same with the table written out: the points come in pairs, which differ in the sign of the odd terms. */
function writeCubics(c: Float64Array, origin: number, end: number, polygons: Float64Array): void {
  for (let at = origin, out = 0; at < end; at += 16, out += 16) {
    for (let axis = 3; axis >= 0; axis--) {
      const linear = c[at + 4 + axis];
      const square = c[at + 8 + axis];
      const cube = c[at + 12 + axis];
      const outer = linear + cube;
      const inner = linear * (1 / 3) - cube;
      const third = square * (-1 / 3);
      if (axis === 3) {
        polygons[out + 3] = 1 + square - outer;
        polygons[out + 7] = 1 + third - inner;
        polygons[out + 11] = 1 + third + inner;
        polygons[out + 15] = 1 + square + outer;
        continue;
      }
      const centre = c[at + axis] - c[origin + axis];
      polygons[out + axis] = centre + (square - outer) / polygons[out + 3];
      polygons[out + 4 + axis] = centre + (third - inner) / polygons[out + 7];
      polygons[out + 8 + axis] = centre + (third + inner) / polygons[out + 11];
      polygons[out + 12 + axis] = centre + (square + outer) / polygons[out + 15];
    }
  }
}

/** Entry (i, j) is Bézier coefficient i of s^j on [−1, 1]: its blossom at i ones and degree − i minus ones. */
function bernsteinTable(degree: number): Float64Array {
  bernsteinTables[degree] ??= new Float64Array((degree + 1) ** 2).map((_, at) => {
    const [i, j] = [Math.floor(at / (degree + 1)), at % (degree + 1)];
    return signedBinomial(degree - i, i, j) / BINOMIALS[degree][j];
  });
  return bernsteinTables[degree];
}
