import { NurbsError } from '../../base/errors.js';
import { MAX_DEGREE, MAX_PIECES } from '../../base/limits.js';
import { sharedWorkspace } from '../../base/simd/workspace.js';
import { CurveList } from '../../geometry/curve-list.js';
import type { CurveData } from '../../geometry/de-boor.js';
import type { FlatCurveData } from '../../geometry/flat-curves.js';
import type { MatrixMethod } from '../../matrix/span-matrix.js';
import { joinPoints, PackedPoints } from '../packed-points.js';
import { cutIntoPieces } from './cut.js';
import type { PointSource } from './family.js';
import { Family, findLeaders, PRODUCTS } from './family.js';
import { writeGuides } from './guides.js';
import { FIRST_POINT, PiecePool, SOURCE_SIZE } from './piece-pool.js';

/** The curves of a batch as pieces in float64, pooled by degree. Knows nothing of backends. */
export class PackedCurves extends PackedPoints<CurveData> implements PointSource {
  readonly curves: CurveList;
  /** Indexed by degree, with holes. */
  readonly pools: PiecePool[] = [];
  /** Where each curve lies in the pool of its degree. */
  readonly firstPieces: Uint32Array;
  readonly pieceCounts: Uint32Array;
  /** Each curve's family, counted from 1, or 0 if it has none. */
  readonly kinship: Uint32Array;
  /** The family that every curve is of, if there is one. */
  onlyFamily?: Family;
  /** Rises whenever pieces are added or moved. */
  layoutVersion = 0;

  readonly #families: (Family | undefined)[] = [undefined];
  readonly #method: MatrixMethod;
  #domainLengths?: readonly [number, number];
  /** The coefficients of families wait until they are asked for: sampling on the CPU can do without them. */
  #lacksCoefficients: boolean;

  constructor(curves: CurveData[] | FlatCurveData, dynamic: boolean, method: MatrixMethod) {
    const list = new CurveList(curves);
    super(list.length, dynamic, Array.isArray(curves) ? (dynamic ? joinPoints(curves) : undefined) : curves);
    this.#method = method;
    this.curves = list;
    this.firstPieces = new Uint32Array(this.count);
    this.pieceCounts = new Uint32Array(this.count);
    this.kinship = new Uint32Array(this.count);
    this.#foundFamilies();
    if (!this.kinship.includes(0) && this.#families.length === 2) this.onlyFamily = this.#families[1];
    if (this.onlyFamily && !dynamic) this.#appendFamily(this.onlyFamily);
    else this.#appendAll();
    this.#lacksCoefficients = this.#families.length > 1;
  }

  /** Of the shortest and the longest domain. */
  get domainLengths(): readonly [number, number] {
    if (!this.#domainLengths) {
      let [least, most] = [Number.POSITIVE_INFINITY, 0];
      for (let curve = 0; curve < this.count; curve++) {
        const length = this.curves.domainEnd(curve) - this.curves.domainStart(curve);
        least = Math.min(least, length);
        most = Math.max(most, length);
      }
      this.#domainLengths = [least, most];
    }
    return this.#domainLengths;
  }

  member(index: number): CurveData {
    return this.curves.get(index);
  }

  override isJoined(index: number): boolean {
    return this.dynamic || this.curves.isFlat(index);
  }

  poolOf(curve: number): PiecePool {
    return this.pools[this.curves.degree(curve)];
  }

  /** In the cuts of the curve's pool. */
  firstCutOf(curve: number): number {
    return this.poolOf(curve).cutOf[this.firstPieces[curve]];
  }

  /** The curves must be of a family, so none of them has been replaced. */
  copyPoints(from: number, to: number, out: Float64Array, at: number): void {
    if (this.isJoined(from)) {
      out.set(this.points.subarray(3 * this.pointOffsets[from], 3 * this.pointOffsets[to]), at);
      return;
    }
    for (let curve = from, next = at; curve < to; curve++) {
      const { points } = this.curves.get(curve);
      for (let i = 0, length = points.length; i < length; i++) out[next++] = points[i];
    }
  }

  /** Gives every piece coefficients. In a dynamic batch, they may be those of earlier points. */
  fillCoefficients(): void {
    if (!this.#lacksCoefficients) return;
    this.#lacksCoefficients = false;
    if (this.onlyFamily) this.pools[this.onlyFamily.degree].grow('coefficients');
    this.#multiplyFamilies(0, this.count);
  }

  /** Multiplies again those pieces whose control points moved. Call it before reading the pools' coefficients. */
  followPoints(): void {
    this.fillCoefficients();
    for (const [from, to] of this.unfollowedPoints.take()) {
      const [firstCurve, lastCurve] = [this.ownerOf(from), this.ownerOf(to - 1)];
      this.#multiplyFamilies(firstCurve, lastCurve + 1);
      for (let curve = firstCurve; curve <= lastCurve; curve++) {
        if (this.kinship[curve] !== 0) continue;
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
    const old = this.curves.get(index);
    if (this.dynamic && curve.weights.length !== old.weights.length) {
      throw new NurbsError(
        'invalid-argument',
        `curve ${index} has ${old.weights.length} control points and its replacement ${curve.weights.length}: ` +
          'in a dynamic batch the number stays the same, so make a new batch',
      );
    }
    this.fillCoefficients();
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
    this.curves.set(index, curve);
    this.kinship[index] = 0;
    this.onlyFamily = undefined;
    if (2 * oldPool.unused > oldPool.count) this.#compact(oldPool);
    oldPool.prune();

    if (this.dynamic) this.movePoints(this.pointOffsets[index], curve.points);
    this.forgetBoxes(index, index + 1);
    this.#domainLengths = undefined;
    this.layoutVersion++;
  }

  #foundFamilies(): void {
    const { curves, kinship } = this;
    const leaders = findLeaders(curves);
    const tried = new Set<number>();
    for (let curve = 0; curve < this.count; curve++) {
      const leader = leaders[curve];
      if (leader === curve) continue;
      if (kinship[leader] === 0 && !tried.has(leader)) {
        const family = Family.of(curves.get(leader), this.#poolFor(curves.degree(leader)).cuts, this.#method);
        if (family) kinship[leader] = this.#families.push(family) - 1;
        else tried.add(leader);
      }
      kinship[curve] = kinship[leader];
      if (!curves.flat?.isUniform) continue;
      kinship.fill(kinship[leader]);
      return;
    }
  }

  #reserve(): void {
    const shared = new Float64Array(MAX_DEGREE + 1);
    const own = new Float64Array(MAX_DEGREE + 1);
    for (let curve = 0; curve < this.count; curve++) {
      const family = this.#families[this.kinship[curve]];
      if (family) shared[family.degree] += family.pieceCount;
      else own[this.curves.degree(curve)] += likelyPieces(this.curves.get(curve));
    }
    for (let degree = 1; degree <= MAX_DEGREE; degree++) {
      if (shared[degree] + own[degree] === 0) continue;
      const guess = Math.min(Math.ceil(own[degree]), Math.max(0, MAX_PIECES - shared[degree]));
      this.#poolFor(degree).reserve(shared[degree] + guess);
      this.pools[degree].cuts.reserve(guess);
    }
  }

  /** The same as `#appendAll`, with hardly a step for each curve. */
  #appendFamily({ degree, pieceCount, firstCut }: Family): void {
    const pool = this.pools[degree];
    // Even memory that is never touched brings the next full garbage collection nearer.
    pool.reserve(pieceCount * this.count, 'coefficients');
    pool.count = pieceCount * this.count;
    for (let i = 0; i < pieceCount; i++) pool.cutOf[i] = firstCut + i;
    for (let done = pieceCount; done < pool.count; done *= 2) pool.cutOf.copyWithin(done, 0, done);
    const { firstPieces } = this;
    for (let curve = 0; curve < firstPieces.length; curve++) firstPieces[curve] = curve * pieceCount;
    this.pieceCounts.fill(pieceCount);
  }

  #appendAll(): void {
    this.#reserve();
    const siblings: number[] = [];
    for (let curve = 0; curve < this.count; curve++) {
      const kin = this.kinship[curve];
      const family = this.#families[kin];
      const pool = family ? this.pools[family.degree] : this.poolOf(curve);
      this.firstPieces[curve] = pool.count;
      if (family) {
        pool.appendMember(family, this.pointOffsets[curve], siblings[kin]);
        siblings[kin] ??= this.firstPieces[curve];
      } else this.#append(curve, this.curves.get(curve));
      this.pieceCounts[curve] = pool.count - this.firstPieces[curve];
    }
  }

  /** Returns the index of the curve's first piece. */
  #append(index: number, curve: CurveData): number {
    const pool = this.#poolFor(curve.degree);
    const { cuts, count: first } = pool;
    const firstCut = cuts.count;
    try {
      cutIntoPieces(curve, this.pointOffsets[index], pool);
    } catch (error) {
      pool.count = first;
      cuts.count = firstCut;
      throw error;
    }
    writeGuides(cuts.starts, firstCut, cuts.count - firstCut, cuts.guides);
    return first;
  }

  /** Those of the curves from … to − 1 that have a family. Neighbours in one have their pieces side by side. */
  #multiplyFamilies(from: number, to: number): void {
    if (this.#families.length === 1) return;
    const { kinship } = this;
    const workspace = sharedWorkspace();
    for (let curve = from, end = from; curve < to; curve = end) {
      end++;
      const family = this.#families[kinship[curve]];
      if (!family) continue;
      const { coefficients } = this.pools[family.degree];
      const out = 4 * (family.degree + 1) * this.firstPieces[curve];
      if (!workspace) {
        family.multiply(this.current(curve).points, coefficients, out);
        continue;
      }
      for (const most = Math.min(to, curve + family.curvesAtOnce); end < most && kinship[end] === kinship[curve]; )
        end++;
      family.multiplyIn(workspace, curve, end, this);
      coefficients.set(workspace.floats.subarray(PRODUCTS, PRODUCTS + family.size * (end - curve)), out);
    }
  }

  #poolFor(degree: number): PiecePool {
    this.pools[degree] ??= new PiecePool(degree, this.dynamic, this.#method);
    return this.pools[degree];
  }

  /** Closes the gaps by copying; nothing is computed again. */
  #compact(pool: PiecePool): void {
    const members = [...this.kinship.keys()].filter((index) => this.poolOf(index) === pool);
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

/** Uneven weights and high degrees make spans split. */
function likelyPieces({ degree, knots, weights }: CurveData): number {
  let spans = 0;
  let splits = degree > 3;
  for (let span = degree; span < weights.length; span++) {
    if (knots[span] < knots[span + 1]) spans++;
    if (weights[span] !== weights[span - 1]) splits = true;
  }
  return splits ? 1.5 * spans : spans;
}
