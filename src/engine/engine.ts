import { checkBoolean, checkChoice, checkLimit, checkOptions, show } from '../checks.js';
import { NurbsError } from '../errors.js';
import { curveData, type NurbsCurve } from '../geometry/curve.js';
import { MAX_CURVES } from '../limits.js';
import { PackedCurves } from '../matrix/packed-curves.js';
import { readMethod } from '../matrix/span-matrix.js';
import type { Backend } from './backend.js';
import { Batch } from './batch.js';
import { cpuBackend } from './cpu/backend.js';
import { Dependants, disposedError } from './lifetime.js';
import { Result } from './result.js';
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
    this.checkAlive();
    if (typeof curves?.[Symbol.iterator] !== 'function') {
      throw new NurbsError('invalid-argument', `curves must be a list such as [curve], not ${show(curves)}`);
    }
    checkOptions('curves', options, '{ dynamic: true }');
    const dynamic = checkBoolean('dynamic', options.dynamic ?? false);
    const method = readMethod(options.method);
    const data = Array.from(curves, (curve, index) => {
      checkLimit('curves in a batch', index + 1, MAX_CURVES, 'use several batches');
      return curveData(curve, () => `curves[${index}]`);
    });
    const packed = new PackedCurves(data, dynamic, method);
    return this.#dependants.add(new Batch(this, packed, this.#implementation.createEvaluator(packed)));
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

  createResult(): Result {
    return this.#dependants.add(new Result(this, this.#implementation.createStore()));
  }

  checkAlive(): void {
    if (this.#disposed) throw disposedError('the engine');
  }
}
