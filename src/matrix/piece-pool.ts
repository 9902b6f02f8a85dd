import { checkLimit } from '../checks.js';
import type { CurveData } from '../geometry/de-boor.js';
import { MAX_PIECES } from '../limits.js';
import { DirtyRanges } from './dirty-ranges.js';
import type { Piece, PieceSink } from './pieces.js';

/** The layout of `PiecePool.frames`; see {@link Piece}. */
export const FRAME_SIZE = 4;
export const BASE = 0;
export const RATE = 1;
export const SHIFT = 2;
export const HALF = 3;

const COLUMNS = ['coefficients', 'starts', 'frames', 'spans', 'matrices', 'sources'] as const;

/** The pieces of one degree, as columns of flat arrays. The pieces of one curve are adjacent. */
export class PiecePool implements PieceSink {
  readonly degree: number;
  /** Pieces in the pool, including `unused` ones that replaced curves left behind. */
  count = 0;
  unused = 0;
  /** Pieces that a copy of the pool has yet to take over. May reach past `count`. */
  readonly changed: DirtyRanges = new DirtyRanges();

  /** degree + 1 groups of four: (C(0) in world coordinates, rate), then (X_j, w_j). */
  coefficients: Float64Array = new Float64Array();
  starts: Float64Array = new Float64Array();
  frames: Float64Array = new Float64Array();
  spans: Uint32Array = new Uint32Array();
  /** Dynamic pools alone: each piece's matrix, and the batch-wide indices of its first point and of its pivot. */
  matrices: Float64Array = new Float64Array();
  sources: Uint32Array = new Uint32Array();

  readonly #strides: Record<(typeof COLUMNS)[number], number>;

  constructor(degree: number, dynamic: boolean) {
    this.degree = degree;
    this.#strides = {
      coefficients: 4 * (degree + 1),
      starts: 1,
      frames: FRAME_SIZE,
      spans: 1,
      matrices: dynamic ? (degree + 1) ** 2 : 0,
      sources: dynamic ? 2 : 0,
    };
  }

  append(piece: Piece, curve: CurveData, firstPoint: number): void {
    if (this.count === this.starts.length) this.#grow();
    const index = this.count++;
    const strides = this.#strides;
    const first = piece.span - this.degree;

    this.starts[index] = piece.start;
    this.spans[index] = piece.span;
    this.frames[FRAME_SIZE * index + BASE] = piece.base;
    this.frames[FRAME_SIZE * index + RATE] = piece.rate;
    this.frames[FRAME_SIZE * index + SHIFT] = piece.shift;
    this.frames[FRAME_SIZE * index + HALF] = piece.half;
    for (let j = 0; j <= this.degree; j++) {
      this.coefficients[strides.coefficients * index + 4 * j + 3] = j === 0 ? piece.rate : piece.denominator[j];
    }
    this.#multiply(index, piece.matrix, 0, curve.points, first, first + piece.pivot);

    if (strides.matrices === 0) return;
    for (let i = 0; i < strides.matrices; i++) this.matrices[strides.matrices * index + i] = piece.matrix[i];
    this.sources[2 * index] = firstPoint + first;
    this.sources[2 * index + 1] = firstPoint + first + piece.pivot;
  }

  /** Brings a dynamic piece up to date with the batch's points. shaders/multiply.wgsl does the same on the GPU. */
  follow(index: number, points: Float64Array): void {
    const { sources } = this;
    this.#multiply(
      index,
      this.matrices,
      this.#strides.matrices * index,
      points,
      sources[2 * index],
      sources[2 * index + 1],
    );
  }

  move(from: number, count: number, to: number): void {
    for (const column of COLUMNS) {
      const stride = this.#strides[column];
      this[column].copyWithin(stride * to, stride * from, stride * (from + count));
    }
    this.changed.add(to, to + count);
  }

  /** Row 0 sums to 1 and the others to 0, so points can be taken relative to the pivot, where they have most digits. */
  #multiply(
    index: number,
    matrix: Float64Array,
    row: number,
    points: Float64Array,
    first: number,
    pivot: number,
  ): void {
    const { coefficients } = this;
    const order = this.degree + 1;
    const out = 4 * order * index;
    const pivotX = points[3 * pivot];
    const pivotY = points[3 * pivot + 1];
    const pivotZ = points[3 * pivot + 2];
    for (let j = 0; j < order; j++) {
      let x = 0;
      let y = 0;
      let z = 0;
      for (let c = 0; c < order; c++) {
        const entry = matrix[row + j * order + c];
        const point = 3 * (first + c);
        x += entry * (points[point] - pivotX);
        y += entry * (points[point + 1] - pivotY);
        z += entry * (points[point + 2] - pivotZ);
      }
      coefficients[out + 4 * j] = x;
      coefficients[out + 4 * j + 1] = y;
      coefficients[out + 4 * j + 2] = z;
    }
    coefficients[out] += pivotX;
    coefficients[out + 1] += pivotY;
    coefficients[out + 2] += pivotZ;
  }

  #grow(): void {
    checkLimit(`pieces of degree ${this.degree}`, this.count + 1, MAX_PIECES, 'use several batches');
    const capacity = Math.min(MAX_PIECES, Math.max(4, 2 * this.count));
    for (const column of COLUMNS) {
      const old = this[column];
      const grown = new (old instanceof Uint32Array ? Uint32Array : Float64Array)(this.#strides[column] * capacity);
      grown.set(old);
      Object.assign(this, { [column]: grown });
    }
  }
}
