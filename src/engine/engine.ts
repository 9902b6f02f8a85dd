import { checkBoolean, checkChoice, checkLimit, checkOptions, show } from '../checks.js';
import { NurbsError } from '../errors.js';
import { curveData, type NurbsCurve } from '../geometry/curve.js';
import { type NurbsSurface, surfaceData } from '../geometry/surface/surface.js';
import { MAX_CURVES } from '../limits.js';
import { PackedCurves } from '../matrix/packed-curves.js';
import { PackedSurfaces } from '../matrix/packed-surfaces.js';
import { type MatrixMethod, readMethod } from '../matrix/span-matrix.js';
import type { Backend } from './backend.js';
import { Batch } from './batch.js';
import { cpuBackend } from './cpu/backend.js';
import { Dependants, disposedError } from './lifetime.js';
import type { ResultKind, StoredResult } from './stored-result.js';
import { Surfaces } from './surfaces/batch.js';
import type { BatchOptions, Engine, EngineOptions } from './types.js';
import { WebGpuBackend } from './webgpu/backend.js';
import { requestDevice } from './webgpu/request-device.js';

/** An engine on WebGPU, or on the CPU where there is none. `engine.backend` tells which. */
export async function createEngine(options: EngineOptions = {}): Promise<Engine> {
  checkOptions('createEngine', options, '{ backend, device }');
  const { backend = 'auto', device } = options;
  checkChoice('backend', backend, ['auto', 'webgpu', 'cpu']);
  if (backend === 'cpu') return new BackendEngine(cpuBackend);
  if (device !== undefined) {
    if (typeof device?.createComputePipeline !== 'function') {
      throw new NurbsError('invalid-argument', `device must be a GPUDevice, not ${show(device)}`);
    }
    return new BackendEngine(new WebGpuBackend(device, 'lent'));
  }
  try {
    return new BackendEngine(new WebGpuBackend(await requestDevice(), 'owned'));
  } catch (error) {
    if (backend === 'auto' && error instanceof NurbsError) return new BackendEngine(cpuBackend);
    throw error;
  }
}

export class BackendEngine implements Engine {
  readonly backend: 'webgpu' | 'cpu';
  readonly device: GPUDevice | null;
  readonly #implementation: Backend;
  readonly #dependants = new Dependants();
  #disposed = false;

  constructor(implementation: Backend) {
    this.#implementation = implementation;
    this.device = implementation.device;
    this.backend = implementation.device ? 'webgpu' : 'cpu';
  }

  curves(curves: Iterable<NurbsCurve>, options: BatchOptions = {}): Batch {
    const packed = new PackedCurves(
      ...this.#readBatch('curve', curves, options, (curve, index) => curveData(curve, () => `curves[${index}]`)),
    );
    return this.#dependants.add(new Batch(this, packed, this.#implementation.createEvaluator(packed)));
  }

  surfaces(surfaces: Iterable<NurbsSurface>, options: BatchOptions = {}): Surfaces {
    const packed = new PackedSurfaces(
      ...this.#readBatch('surface', surfaces, options, (surface, index) => surfaceData(surface, `surfaces[${index}]`)),
    );
    return this.#dependants.add(new Surfaces(this, packed, this.#implementation.createSurfaceEvaluator(packed)));
  }

  async finished(): Promise<void> {
    this.checkAlive();
    await this.#implementation.finished();
  }

  dispose(): void {
    if (this.#disposed) return;
    this.#disposed = true;
    this.#dependants.disposeAll();
    this.#implementation.dispose();
  }

  createResult<Kind extends StoredResult>(kind: ResultKind<Kind>): Kind {
    return this.#dependants.add(new kind(this, this.#implementation.createStore()));
  }

  #readBatch<Data>(
    noun: string,
    members: Iterable<unknown>,
    options: BatchOptions,
    read: (member: unknown, index: number) => Data,
  ): [data: Data[], dynamic: boolean, method: MatrixMethod] {
    this.checkAlive();
    if (typeof members?.[Symbol.iterator] !== 'function') {
      throw new NurbsError('invalid-argument', `${noun}s must be a list such as [${noun}], not ${show(members)}`);
    }
    checkOptions(`${noun}s`, options, '{ dynamic: true }');
    const what = `${noun}s in a batch`;
    const data = Array.from(members, (member, index) => {
      checkLimit(what, index + 1, MAX_CURVES, 'use several batches');
      return read(member, index);
    });
    return [data, checkBoolean('dynamic', options.dynamic ?? false), readMethod(options.method)];
  }

  checkAlive(): void {
    if (this.#disposed) throw disposedError('the engine');
  }
}
