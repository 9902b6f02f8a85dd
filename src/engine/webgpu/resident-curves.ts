import type { Vec3 } from '../../geometry/points.js';
import type { Range } from '../../matrix/dirty-ranges.js';
import type { PackedCurves } from '../../matrix/packed-curves.js';
import { pieceAddress } from '../../tessellate/locate.js';
import type { BoundPoints, Job } from '../backend.js';
import { type Bank, type Column, PoolBanks } from './banks.js';
import { BufferSet, uploadRecords } from './buffers.js';
import { type Dispatch, type Gpu, prepareDispatch } from './kernels.js';

/** A batch's copy on the GPU, kept up to date with as few uploads as can be. */
export class ResidentCurves {
  readonly packed: PackedCurves;
  /** Indexed by degree, with holes. */
  readonly pools: PoolBanks[] = [];
  /** In the order of their addresses. */
  banks: Bank[] = [];

  readonly gpu: Gpu;
  readonly #buffers: BufferSet;
  readonly #columns: Column[];
  #layoutVersion = -1;
  #origin?: Readonly<Vec3>;
  #pointsOrigin?: Readonly<Vec3>;
  #curveTable?: GPUBufferBinding;
  #multiply?: { readonly source?: BoundPoints; readonly dispatches: Dispatch[] };
  /** Whether the coefficients are known to match the batch's own points. */
  #multiplied = false;

  constructor(gpu: Gpu, packed: PackedCurves) {
    this.packed = packed;
    this.gpu = gpu;
    this.#buffers = new BufferSet(gpu.device, 'batch');
    this.#columns = packed.dynamic ? ['coefficients', 'weights', 'sources'] : ['coefficients'];
  }

  /** Uploads what changed. Returns the dispatches that have to run before the coefficients are read. */
  sync({ origin, boundPoints, encoder }: Job): readonly Dispatch[] {
    const { packed } = this;
    // The multiply pass overwrites all that depends on the origin.
    const originMoved = !packed.dynamic && origin !== this.#origin;
    this.#origin = origin;
    if (originMoved || this.#layoutVersion !== packed.layoutVersion) this.#syncPools(origin, originMoved);
    if (packed.points.length === 0) return [];

    if (!boundPoints) this.#syncPoints(origin);
    if (this.#multiplied && !boundPoints) return [];
    // The caller's buffer may change unseen, and the caller's encoder may run late or never.
    this.#multiplied = !boundPoints && !encoder;
    if (!this.#multiply || this.#multiply.source !== boundPoints) {
      this.#multiply = { source: boundPoints, dispatches: this.#prepareMultiply(boundPoints) };
    }
    return this.#multiply.dispatches;
  }

  /** Makes `sync` keep the frames on the GPU from now on. */
  requireFrames(): void {
    if (this.#columns.includes('frames')) return;
    this.#columns.push('frames');
    this.#layoutVersion = -1;
  }

  /** The `curves` of shaders/locate.wgsl. */
  curveTable(): GPUBufferBinding {
    if (!this.#curveTable) {
      const { curves, firstPieces, pieceCounts } = this.packed;
      const table = new Uint32Array(2 * curves.length);
      for (let i = 0; i < curves.length; i++) {
        table[2 * i] = pieceAddress(curves[i].degree, firstPieces[i]);
        table[2 * i + 1] = pieceCounts[i];
      }
      this.#curveTable = { buffer: this.#buffers.upload('curves', table) };
    }
    return this.#curveTable;
  }

  dispose(): void {
    for (const pool of this.pools) pool?.dispose();
    this.#buffers.dispose();
  }

  #syncPools(origin: Readonly<Vec3>, originMoved: boolean): void {
    const { packed } = this;
    packed.pools.forEach((pool, degree) => {
      this.pools[degree] ??= new PoolBanks(this.gpu, pool);
      this.pools[degree].sync(this.#columns, origin, originMoved);
    });
    this.banks = this.pools.flatMap((pool) => pool.banks);
    this.#layoutVersion = packed.layoutVersion;
    this.#curveTable = undefined;
    this.#multiply = undefined;
    this.#multiplied = false;
  }

  #ownPoints(): GPUBuffer {
    return this.#buffers.reserve('points', 4 * this.packed.points.length);
  }

  #syncPoints(origin: Readonly<Vec3>): void {
    const { points, movedPoints } = this.packed;
    const moved = movedPoints.take();
    const ranges: Range[] = origin === this.#pointsOrigin ? moved : [[0, points.length / 3]];
    this.#pointsOrigin = origin;
    const buffer = this.#ownPoints();
    const encode = (first: number, count: number, floats: Float32Array): void => {
      for (let at = 0; at < 3 * count; at += 3) {
        for (let axis = 0; axis < 3; axis++) floats[at + axis] = points[3 * first + at + axis] - origin[axis];
      }
    };
    for (const [from, to] of ranges) uploadRecords(this.gpu.device, buffer, 0, from, to, 3, encode);
    if (ranges.length > 0) this.#multiplied = false;
  }

  #prepareMultiply(source?: BoundPoints): Dispatch[] {
    const lead = (source?.byteOffset ?? 0) % this.gpu.device.limits.minStorageBufferOffsetAlignment;
    const points = source
      ? { buffer: source.buffer, offset: source.byteOffset - lead, size: lead + source.byteLength }
      : { buffer: this.#ownPoints() };
    const stride = (source?.byteStride ?? 12) / 4;
    return this.banks.flatMap(({ degree, count, bindings }, index) =>
      this.pools[degree].matrices.chunks.map((chunk) => {
        const name = `multiply ${index} ${chunk.first}`;
        return prepareDispatch(this.gpu, { name: 'multiply', degree }, count, [
          this.#buffers.uniform(name, count, lead / 4, stride, chunk.first, chunk.count),
          points,
          bindings.sources,
          bindings.weights,
          chunk.binding,
          bindings.coefficients,
        ]);
      }),
    );
  }
}
