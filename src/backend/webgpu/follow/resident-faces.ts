import { checkLimit } from '../../../base/checks.js';
import type { Job } from '../../backend.js';
import { BufferSet } from '../device/buffers.js';
import { type Dispatch, type Gpu, prepareDispatch } from '../device/kernels.js';
import { queueOf } from '../device/queue.js';
import { WORKGROUP_SIZE } from '../device/tuning.js';
import type { ResidentSurfaces } from '../surfaces/resident-surfaces.js';
import { patchVectors } from './cell-records.js';
import {
  CHUNK_LISTS,
  chunkSizeFor,
  DIVIDED_WORDS,
  GATHER,
  type Kinds,
  MOST_GROUPS,
  measuringPasses,
  type Pass,
  SHAPE_SIZE,
} from './follow-shaders.js';
import type { Runs } from './runs.js';
import type { Tables } from './tables.js';

export const MESH_VERTEX_BYTES = 36;

/** Of `lists` in shaders/follow/items.wgsl. */
export function listBytes({ itemCount, edgeCount }: Runs, chunkCount: number): number {
  return 4 * (CHUNK_LISTS * chunkCount + 1 + (1 + DIVIDED_WORDS) * itemCount + edgeCount);
}

/** A coarse mesh on the GPU, with its surfaces, its placements and what is measured of it. All views share it. */
export class ResidentFaces {
  readonly gpu: Gpu;
  readonly runs: Runs;
  readonly kinds: Kinds;
  readonly chunkCount: number;
  /** Rises whenever the surfaces or the runs have changed. */
  version = 0;
  readonly #buffers: BufferSet;
  readonly #bindings: Record<number, GPUBufferBinding>;
  readonly #starts: readonly [corners: number, cornerShapes: number];
  readonly #opaqueChunks: number;
  readonly #pools: Tables['pools'];
  readonly #measuring: Dispatch[];
  #gathering?: Dispatch[];
  #runsVersion = -1;

  /** There must be a run. What exceeds the device's limits is refused, before anything is allocated. */
  constructor(gpu: Gpu, tables: Tables, runs: Runs) {
    const { triangleCount, cornerCount, words, patches } = tables;
    const shapeBytes = 16 * (SHAPE_SIZE * triangleCount + 2 * cornerCount);
    [this.chunkCount, this.#opaqueChunks] = runs.cutIntoChunks(chunkSizeFor(gpu.tuning, tables.kinds));
    // The indices of an item may be those of a wire frame, and of three edges.
    const sizes = [16 * words.count, 16 * patches.count, shapeBytes, runs.words.byteLength, 48 * runs.itemCount];
    const most = Math.max(...sizes, MESH_VERTEX_BYTES * runs.cornerCount, listBytes(runs, this.chunkCount));
    checkLimit('bytes in a buffer of the coarse mesh', most, gpu.tuning.maxBindingSize, 'draw it in several objects');
    checkLimit(
      'chunks of the coarse mesh',
      this.chunkCount,
      MOST_GROUPS * WORKGROUP_SIZE,
      'draw it in several objects',
    );
    this.gpu = gpu;
    this.runs = runs;
    this.kinds = tables.kinds;
    this.#pools = tables.pools;
    this.#starts = [3 * triangleCount, SHAPE_SIZE * triangleCount];
    const buffers = new BufferSet(gpu.device, 'coarse mesh');
    this.#buffers = buffers;
    const shapes = buffers.reserve('shapes', shapeBytes);
    for (const [corner, floats] of tables.ready)
      gpu.device.queue.writeBuffer(shapes, 16 * (SHAPE_SIZE * triangleCount + 2 * corner), floats.buffer);
    this.#bindings = {
      1: { buffer: buffers.upload('tables', words.used) },
      2: { buffer: buffers.upload('patches', patches.used) },
      3: { buffer: shapes },
      4: { buffer: buffers.reserve('runs', runs.words.byteLength) },
    };
    this.#measuring = Object.entries(measuringPasses(this.kinds)).map(([name, pass]) =>
      this.prepare(pass, buffers, name, name === 'corners' ? cornerCount : triangleCount),
    );
  }

  /** A dispatch over `count` items. `own` are the bindings of a view, and `job` is its part of the uniform. */
  prepare(
    { spec, uses }: Pass,
    buffers: BufferSet,
    name: string,
    count: number,
    own: Record<number, GPUBufferBinding> = {},
    job: readonly [budget: number, round: number, verticesEach: number] = [0, 0, 0],
  ): Dispatch {
    const { itemCount, edgeCount, list, cornerCount } = this.runs;
    const chunks = [this.chunkCount, this.#opaqueChunks];
    const words = [count, ...this.#starts, itemCount, ...chunks, edgeCount, list.length, cornerCount, ...job];
    const all: Record<number, GPUBufferBinding> = { 0: buffers.uniform(name, ...words), ...this.#bindings, ...own };
    return prepareDispatch(this.gpu, spec, count, Object.fromEntries(uses.map((binding) => [binding, all[binding]])));
  }

  /** Call once, and whenever the points of dynamic surfaces have moved. The work has this as its target. */
  measure(moving?: { readonly surfaces: ResidentSurfaces; readonly job: Job }): void {
    const multiplying = moving?.surfaces.sync(moving.job) ?? [];
    this.#gathering ??= moving && this.#gather(moving.surfaces);
    const dispatches = [...multiplying, ...(this.#gathering ?? []), ...this.#measuring];
    queueOf(this.gpu.device).submit(this, { dispatches, maxWork: this.gpu.tuning.maxWork });
    this.version++;
  }

  /** Uploads the runs, if they have changed. */
  followRuns(): void {
    if (this.#runsVersion === this.runs.version) return;
    this.#runsVersion = this.runs.version;
    this.#buffers.upload('runs', this.runs.words);
    this.version++;
  }

  dispose(): void {
    queueOf(this.gpu.device).drop(this);
    this.#buffers.dispose();
  }

  #gather({ banks }: ResidentSurfaces): Dispatch[] {
    return [...banks.values()].flat().map(({ pool, first, count, coefficients }) => {
      const size = patchVectors(pool);
      const start = (this.#pools.get(pool) as number) + size * first;
      const job = this.#buffers.uniform(`gather ${start}`, size * count, start);
      return prepareDispatch(this.gpu, GATHER, size * count, [job, coefficients, this.#bindings[2]]);
    });
  }
}
