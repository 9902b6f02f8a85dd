import { checkLimit } from '../checks.js';
import { NurbsError } from '../errors.js';
import { type Bounds, boundsOf, writeCorners } from '../geometry/bounds.js';
import type { CurveData } from '../geometry/de-boor.js';
import { domainEnd } from '../geometry/knots.js';
import { MAX_DYNAMIC_POINTS } from '../limits.js';
import { lastAtMost } from '../search.js';
import { DirtyRanges } from './dirty-ranges.js';
import { FIRST_POINT, PiecePool, SOURCE_SIZE } from './piece-pool.js';
import { cutIntoPieces } from './pieces.js';
import type { MatrixMethod } from './span-matrix.js';

/** The curves of a batch as pieces in float64, pooled by degree. Knows nothing of backends. */
export class PackedCurves {
  readonly dynamic: boolean;
  /** In a dynamic batch their points are the initial ones; `points` has the current ones. */
  readonly curves: CurveData[];
  /** Indexed by degree, with holes. */
  readonly pools: PiecePool[] = [];
  /** Where each curve lies in the pool of its degree. */
  readonly firstPieces: Uint32Array;
  readonly pieceCounts: Uint32Array;
  /** Rises whenever pieces are added or moved. */
  layoutVersion = 0;

  /** Dynamic batches alone: all control points, curve after curve, and where each curve's begin. */
  readonly points: Float64Array;
  readonly pointOffsets: Float64Array;
  /** Points that the GPU has yet to take over. */
  readonly movedPoints: DirtyRanges = new DirtyRanges();

  readonly #method: MatrixMethod;
  /** Points that moved after the pools' coefficients were multiplied. */
  readonly #unfollowedPoints = new DirtyRanges();
  /** Two corners for each curve, so that moving one curve does not rescan the points of all. */
  readonly #corners: Float64Array;
  readonly #staleCorners = new DirtyRanges();
  #bounds?: Bounds;
  #domainLengths?: readonly [number, number];

  constructor(curves: CurveData[], dynamic: boolean, method: MatrixMethod) {
    this.dynamic = dynamic;
    this.#method = method;
    this.curves = curves;
    this.pointOffsets = new Float64Array(curves.length + 1);
    if (dynamic) {
      for (const [i, curve] of curves.entries()) this.pointOffsets[i + 1] = this.pointOffsets[i] + curve.weights.length;
    }
    const pointCount = this.pointOffsets[curves.length];
    checkLimit('control points in a dynamic batch', pointCount, MAX_DYNAMIC_POINTS, 'use several batches');
    this.points = new Float64Array(3 * pointCount);
    this.firstPieces = new Uint32Array(curves.length);
    this.pieceCounts = new Uint32Array(curves.length);
    this.#corners = new Float64Array(6 * curves.length);

    for (const [index, curve] of curves.entries()) {
      this.firstPieces[index] = this.#append(index, curve);
      this.pieceCounts[index] = this.pools[curve.degree].count - this.firstPieces[index];
      if (dynamic) this.points.set(curve.points, 3 * this.pointOffsets[index]);
    }
    this.#staleCorners.add(0, curves.length);
  }

  /** The box around all control points, and so around all curves. */
  get bounds(): Bounds {
    const { corners } = this;
    this.#bounds ??= boundsOf(corners);
    return this.#bounds;
  }

  /** The least and the greatest corner of each curve's box. */
  get corners(): Float64Array {
    for (const [from, to] of this.#staleCorners.take()) {
      for (let i = from; i < to; i++) {
        if (this.dynamic)
          writeCorners(this.points, this.pointOffsets[i], this.pointOffsets[i + 1], this.#corners, 6 * i);
        else writeCorners(this.curves[i].points, 0, this.curves[i].weights.length, this.#corners, 6 * i);
      }
      this.#bounds = undefined;
    }
    return this.#corners;
  }

  /** Of the shortest and the longest domain. */
  get domainLengths(): readonly [number, number] {
    if (!this.#domainLengths) {
      const lengths = this.curves.map(({ knots, degree }) => domainEnd(knots, degree) - knots[degree]);
      this.#domainLengths = [lengths.reduce((a, b) => Math.min(a, b)), lengths.reduce((a, b) => Math.max(a, b))];
    }
    return this.#domainLengths;
  }

  /** A curve with its points as they are now, in a view that changes with them. */
  current(index: number): CurveData {
    const curve = this.curves[index];
    if (!this.dynamic) return curve;
    return { ...curve, points: this.points.subarray(3 * this.pointOffsets[index], 3 * this.pointOffsets[index + 1]) };
  }

  poolOf(curve: number): PiecePool {
    return this.pools[this.curves[curve].degree];
  }

  /** The curve that a batch-wide point index belongs to. */
  ownerOf(point: number): number {
    return lastAtMost(this.pointOffsets, point, 0, this.curves.length);
  }

  movePoints(first: number, xyz: Float64Array): void {
    if (xyz.length === 0) return;
    const end = first + xyz.length / 3;
    this.points.set(xyz, 3 * first);
    this.movedPoints.add(first, end);
    this.#unfollowedPoints.add(first, end);
    this.#staleCorners.add(this.ownerOf(first), this.ownerOf(end - 1) + 1);
  }

  /** Multiplies again those pieces whose control points moved. Call it before reading the pools' coefficients. */
  followPoints(): void {
    for (const [from, to] of this.#unfollowedPoints.take()) {
      for (let curve = this.ownerOf(from); this.pointOffsets[curve] < to; curve++) {
        const pool = this.poolOf(curve);
        const end = this.firstPieces[curve] + this.pieceCounts[curve];
        for (let piece = this.firstPieces[curve]; piece < end; piece++) {
          const firstPoint = pool.sources[SOURCE_SIZE * piece + FIRST_POINT];
          if (firstPoint < to && firstPoint + pool.degree >= from) pool.follow(piece, this.points);
        }
      }
    }
  }

  /** Packs the new curve alone: into the old one's place if it fits, else at the end of its pool. */
  replace(index: number, curve: CurveData): void {
    const old = this.curves[index];
    if (this.dynamic && curve.weights.length !== old.weights.length) {
      throw new NurbsError(
        'invalid-argument',
        `curve ${index} has ${old.weights.length} control points and its replacement ${curve.weights.length}: ` +
          'in a dynamic batch the number stays the same, so make a new batch',
      );
    }
    const oldPool = this.poolOf(index);
    const appended = this.#append(index, curve);
    const pool = this.pools[curve.degree];
    const count = pool.count - appended;
    oldPool.unused += this.pieceCounts[index];
    if (pool === oldPool && count <= this.pieceCounts[index]) {
      pool.move(appended, count, this.firstPieces[index]);
      pool.count = appended;
      pool.unused -= count;
    } else {
      pool.changed.add(appended, pool.count);
      this.firstPieces[index] = appended;
    }
    this.pieceCounts[index] = count;
    this.curves[index] = curve;
    if (2 * oldPool.unused > oldPool.count) this.#compact(oldPool);
    oldPool.pruneMatrices();

    if (this.dynamic) this.movePoints(this.pointOffsets[index], curve.points);
    this.#staleCorners.add(index, index + 1);
    this.#domainLengths = undefined;
    this.layoutVersion++;
  }

  /** Returns the index of the curve's first piece. */
  #append(index: number, curve: CurveData): number {
    this.pools[curve.degree] ??= new PiecePool(curve.degree, this.dynamic, this.#method);
    const pool = this.pools[curve.degree];
    const first = pool.count;
    try {
      cutIntoPieces(curve, this.pointOffsets[index], pool);
    } catch (error) {
      pool.count = first;
      throw error;
    }
    return first;
  }

  /** Closes the gaps by copying; nothing is computed again. */
  #compact(pool: PiecePool): void {
    const members = [...this.curves.keys()].filter((index) => this.poolOf(index) === pool);
    members.sort((a, b) => this.firstPieces[a] - this.firstPieces[b]);
    pool.count = 0;
    pool.unused = 0;
    for (const index of members) {
      pool.move(this.firstPieces[index], this.pieceCounts[index], pool.count);
      this.firstPieces[index] = pool.count;
      pool.count += this.pieceCounts[index];
    }
  }
}
