import { NurbsError } from '../errors.js';
import type { Vec3 } from '../geometry/points.js';
import { offsetsOf } from '../tessellate/parameters.js';
import type { VertexPlan } from '../tessellate/polyline/vertex-plan.js';
import type { SampleLayout } from '../tessellate/sample-layout.js';
import type { Parameters, VertexStore } from './backend.js';
import type { Batch } from './batch.js';
import { disposedError } from './lifetime.js';
import type { CurveResult, CurveVertices, Engine, ResultPart } from './types.js';
import { isGpuBuffer } from './webgpu/buffers.js';

/** Where a result's vertices lie. */
export type Sites = SampleLayout | VertexPlan | Parameters;

/** How a result's vertices came about. */
export interface Provenance {
  readonly batch: Batch;
  /** The batch's versions at that time. */
  readonly version: number;
  readonly layoutVersion: number;
  readonly sites: Sites;
  readonly origin: Readonly<Vec3>;
  readonly encoder?: GPUCommandEncoder;
}

export class Result implements CurveResult {
  readonly engine: Engine;
  count = 0;
  origin: Readonly<Vec3> = [0, 0, 0];
  #store?: VertexStore;
  #provenance?: Provenance;

  constructor(engine: Engine, store: VertexStore) {
    this.engine = engine;
    this.#store = store;
  }

  get store(): VertexStore {
    if (!this.#store) throw disposedError('the result');
    return this.#store;
  }

  /** Callers only ever see results that have been filled, so none is missing before disposal. */
  get provenance(): Provenance {
    if (!this.#provenance) throw disposedError('the result');
    return this.#provenance;
  }

  set provenance(provenance: Provenance) {
    this.#provenance = provenance;
    this.count = provenance.sites.count;
    this.origin = provenance.origin;
  }

  get parts(): readonly ResultPart[] {
    return this.store.parts;
  }

  get buffer(): GPUBuffer | null {
    const { parts } = this;
    if (parts.length > 1) {
      throw new NurbsError(
        'limit-exceeded',
        `${this.count} vertices take ${parts.length} buffers on this device: use result.parts in place of result.buffer`,
      );
    }
    return parts[0]?.positions ?? null;
  }

  async read(): Promise<CurveVertices> {
    const { sites, batch } = this.provenance;
    const arrays = await this.store.read();
    if ('offsets' in sites) {
      const strips = { offsets: new Uint32Array(sites.offsets), jumps: new Uint32Array(sites.jumps) };
      return {
        ...arrays,
        ...strips,
        ...('parameters' in sites && { parameters: sites.parameters.slice(0, sites.count) }),
      };
    }
    const offsets = isGpuBuffer(sites.curve)
      ? new Uint32Array()
      : offsetsOf(sites.curve, batch.curveCount, sites.count);
    return { ...arrays, offsets, jumps: new Uint32Array() };
  }

  dispose(): void {
    this.#store?.dispose();
    this.#store = undefined;
    this.#provenance = undefined;
  }
}
