import type { PackedSurfaces } from '../../../pieces/patches/packed-surfaces.js';
import type { GridLayout } from '../../../sampling/grid-layout.js';
import type { PatchSites } from '../../../sampling/patch-sites.js';
import type { Job, SurfaceEvaluator } from '../../backend.js';
import { type BufferSet, uploadRecords } from '../device/buffers.js';
import { compileAhead, type Dispatch, type Gpu, prepareDispatch } from '../device/kernels.js';
import { recordsPerBinding } from '../device/tuning.js';
import { mostSlotsOf, RUN_BYTES, RunTable, samplingSpec } from '../run-table.js';
import type { GpuStore, Window } from '../store.js';
import { PATCH_EVALUATE, PATCH_MULTIPLY, PATCH_SAMPLE, patchSpec, patchTurns, patchWork } from './patch-shaders.js';
import { type PatchBank, ResidentSurfaces } from './resident-surfaces.js';

/** The `Location` of shaders/patch-evaluate.wgsl, and an address that no bank has. */
const LOCATION_WORDS = 3;
const NOWHERE = 0xffffffff;

export class GpuSurfaceEvaluator implements SurfaceEvaluator<GpuStore> {
  readonly resident: ResidentSurfaces;

  constructor(gpu: Gpu, packed: PackedSurfaces) {
    this.resident = new ResidentSurfaces(gpu, packed);
  }

  sample(store: GpuStore, layout: GridLayout, job: Job): void {
    this.#run(store, layout, job, (window) => this.#gridDispatches(store.buffers, window, layout));
  }

  evaluate(store: GpuStore, sites: PatchSites, job: Job): void {
    this.#run(store, sites, job, (window) => [
      ...this.#siteDispatches(store.buffers, window, sites),
      // Vertices that are to share a position are written again, by one kernel and from one place.
      ...(sites.owners ? this.#siteDispatches(store.buffers, window, sites, sites.owners) : []),
    ]);
  }

  compile(): Promise<void> {
    const { gpu, packed } = this.resident;
    const specs = packed.pools.flatMap((pool) => [
      samplingSpec(gpu, patchSpec(PATCH_SAMPLE, pool, ['SURFACE', 'NORMALS'])),
      patchSpec(PATCH_EVALUATE, pool, ['NORMALS']),
      patchSpec(PATCH_EVALUATE, pool),
      ...(packed.dynamic ? [patchSpec(PATCH_MULTIPLY, pool)] : []),
    ]);
    return compileAhead(gpu, specs);
  }

  dispose(): void {
    this.resident.dispose();
  }

  #run(store: GpuStore, sites: GridLayout | PatchSites, job: Job, prepare: (window: Window) => Dispatch[]): void {
    const multiplying = this.resident.sync(job);
    if (store.prepared?.key[0] !== sites) {
      const work = Math.max(1, ...this.resident.packed.pools.map(patchWork));
      const dispatches = store.reserve(sites.count, job, work).flatMap(prepare);
      store.prepared = { key: [sites], dispatches };
    }
    store.run([...multiplying, ...store.prepared.dispatches], job);
  }

  #gridDispatches(buffers: BufferSet, window: Window, layout: GridLayout): Dispatch[] {
    const { gpu, banks } = this.resident;
    const mostRuns = recordsPerBinding(gpu.tuning, RUN_BYTES) - 2;
    const open = new Map<PatchBank, RunTable>();
    const tables: [PatchBank, RunTable][] = [];
    layout.forEachRun(window.first, window.first + window.count, (pool, patch, s, vertex, count, start, step) => {
      const own = banks.get(pool) as PatchBank[];
      const bank = own[Math.floor(patch / own[0].count)];
      const longest = mostSlotsOf(gpu, patchTurns(pool));
      for (let done = 0; done < count; done += longest) {
        let table = open.get(bank);
        if (!table || table.runCount === mostRuns) {
          table = new RunTable();
          open.set(bank, table);
          tables.push([bank, table]);
        }
        table.add(vertex + done, patch - bank.first, Math.min(longest, count - done), start + step * done, step, s);
      }
    });
    return tables.map(([bank, table], index) =>
      table.dispatch(
        gpu,
        patchSpec(PATCH_SAMPLE, bank.pool, ['SURFACE', 'NORMALS']),
        buffers,
        `${window.first} ${index}`,
        [bank.coefficients, ...window.outputs],
      ),
    );
  }

  /** With `owners`, only the positions of the vertices that have one. */
  #siteDispatches(buffers: BufferSet, window: Window, sites: PatchSites, owners?: Int32Array): Dispatch[] {
    const { gpu, packed, banks } = this.resident;
    const name = `${owners ? 'shared' : 'own'} places ${window.first}`;
    const locations = buffers.reserve(name, 4 * LOCATION_WORDS * window.count);
    const used = new Set<PatchBank>();
    uploadRecords(
      gpu.device,
      locations,
      window.first,
      window.first,
      window.first + window.count,
      LOCATION_WORDS,
      (first, count, floats, words) => {
        for (let i = 0; i < count; i++) {
          const vertex = owners ? owners[first + i] : first + i;
          words[3 * i] = NOWHERE;
          if (vertex < 0) continue;
          const pool = packed.poolOf(sites.surfaces[vertex]);
          const patch = sites.patchOf(packed, vertex);
          const own = banks.get(pool) as PatchBank[];
          used.add(own[Math.floor(patch / own[0].count)]);
          words[3 * i] = pool.address + patch;
          floats[3 * i + 1] = sites.locals[2 * vertex];
          floats[3 * i + 2] = sites.locals[2 * vertex + 1];
        }
      },
    );
    return Array.from(used, ({ pool, first, count, coefficients }, index) =>
      prepareDispatch(gpu, patchSpec(PATCH_EVALUATE, pool, owners ? [] : ['NORMALS']), window.count, [
        buffers.uniform(`job ${index} of ${name}`, window.count, pool.address + first, count),
        { buffer: locations },
        coefficients,
        ...window.outputs.slice(0, owners ? 1 : 2),
      ]),
    );
  }
}
