import type { BufferSet } from './device/buffers.js';
import { type Dispatch, type Gpu, groupItemsOf, prepareDispatch } from './device/kernels.js';
import type { KernelSpec } from './device/shader-source.js';
import { boundedShape, CPU_LANES, WORKGROUP_SIZE } from './device/tuning.js';

const RUN_WORDS = 6;
export const RUN_BYTES: number = 4 * RUN_WORDS;

const TILES_BINDING = 6;

/** With the entry point of shaders/sample.wgsl that suits the device. */
export function samplingSpec({ tuning }: Gpu, spec: KernelSpec): KernelSpec {
  if (tuning.shape.interleaved) return { ...spec, entry: 'tiled' };
  return spec.flags?.includes('SURFACE') ? { ...spec, entry: 'byPatch', groupItems: WORKGROUP_SIZE } : spec;
}

/** The most vertices that one invocation takes from a patch. A run of more must be cut. */
export function mostSlotsOf({ tuning: { shape } }: Gpu, turnsPerSlot: number): number {
  return shape.interleaved ? Number.POSITIVE_INFINITY : boundedShape(shape, turnsPerSlot).itemsPerInvocation;
}

/** The `runs` of shaders/sample.wgsl. */
export class RunTable {
  runCount = 0;
  slotCount = 0;
  #words = new Uint32Array(64 * RUN_WORDS);
  #floats = new Float32Array(this.#words.buffer);

  /** `row` is the s of a run on a patch. */
  add(vertex: number, piece: number, count: number, start: number, step: number, row = 0): void {
    const at = RUN_WORDS * this.runCount++;
    if (at + 2 * RUN_WORDS > this.#words.length) {
      const grown = new Uint32Array(2 * this.#words.length);
      grown.set(this.#words);
      this.#words = grown;
      this.#floats = new Float32Array(grown.buffer);
    }
    this.#words[at] = this.slotCount;
    this.#words[at + 1] = vertex;
    this.#words[at + 2] = piece;
    this.#floats[at + 3] = start;
    this.#floats[at + 4] = step;
    this.#floats[at + 5] = row;
    this.slotCount += count;
  }

  /** Uploads the table. `data` are the kernel's bindings from the coefficients on. */
  dispatch(gpu: Gpu, given: KernelSpec, buffers: BufferSet, name: string, data: readonly GPUBufferBinding[]): Dispatch {
    const { slotCount, runCount } = this;
    const spec = samplingSpec(gpu, given);
    this.#words[RUN_WORDS * runCount] = slotCount;
    let tiles: Uint32Array | undefined;
    if (spec.entry === 'tiled') tiles = this.#tiles(groupItemsOf(gpu, spec, slotCount));
    if (spec.entry === 'byPatch') tiles = this.#bundle(mostSlotsOf(gpu, spec.turns ?? 1));
    const tileCount = (tiles?.length ?? 0) / 2;
    const runs = buffers.upload(`runs ${name}`, this.#words.subarray(0, RUN_WORDS * (runCount + 1)));
    const bindings = [buffers.uniform(`job ${name}`, slotCount, runCount, tileCount), { buffer: runs }, ...data];
    if (tiles) bindings[TILES_BINDING] = { buffer: buffers.upload(`tiles ${name}`, tiles) };
    if (spec.entry !== 'byPatch') return prepareDispatch(gpu, spec, slotCount, bindings, slotCount / runCount);
    return { ...prepareDispatch(gpu, spec, tileCount, bindings), work: slotCount * (spec.work ?? 1) };
  }

  /**
   * Sorts the runs into bundles of one length on one piece, and returns their tiles. The bundles go in fours of one size,
   * each as early as can be, so that memory is still written nearly in order.
   */
  #bundle(mostSlots: number): Uint32Array {
    const words = this.#words;
    const sorted = new Uint32Array(RUN_WORDS * (this.runCount + 1));
    const lengthAt = (at: number): number => words[at + RUN_WORDS] - words[at];
    const tiles: number[] = [];
    let to = 0;
    const take = (bundles: number[][]): void => {
      for (const bundle of bundles.splice(0)) {
        tiles.push(to / RUN_WORDS, bundle.length);
        for (const at of bundle) {
          for (let word = 1; word < RUN_WORDS; word++) sorted[to + word] = words[at + word];
          sorted[to + RUN_WORDS] = sorted[to] + lengthAt(at);
          to += RUN_WORDS;
        }
      }
    };
    const waiting = new Map<number, number[][]>();
    const close = (bundle: number[]): void => {
      const size = lengthAt(bundle[0]) * (mostSlots + 1) + bundle.length;
      const alike = waiting.get(size) ?? [];
      waiting.set(size, alike);
      if (alike.push(bundle) === CPU_LANES) take(alike);
    };
    const open = new Map<number, number[]>();
    for (let at = 0; at < RUN_WORDS * this.runCount; at += RUN_WORDS) {
      const bundle = open.get(words[at + 2]);
      const length = lengthAt(at);
      if (bundle && lengthAt(bundle[0]) === length && (bundle.length + 1) * length <= mostSlots) bundle.push(at);
      else {
        if (bundle) close(bundle);
        open.set(words[at + 2], [at]);
      }
    }
    open.forEach(close);
    waiting.forEach(take);
    this.#words = sorted;
    return Uint32Array.from(tiles);
  }

  #tiles(size: number): Uint32Array {
    const words = this.#words;
    const tiles = new Uint32Array(2 * Math.ceil(this.slotCount / size));
    for (let at = 0, run = 0, start = 0; at < tiles.length; at += 2, start += size) {
      while (words[RUN_WORDS * (run + 1)] <= start) run++;
      tiles[at] = run;
      while (words[RUN_WORDS * (run + 1)] < Math.min(start + size, this.slotCount)) run++;
      tiles[at + 1] = run + 1 - tiles[at];
    }
    return tiles;
  }
}
