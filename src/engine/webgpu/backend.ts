import { NurbsError } from '../../errors.js';
import type { PackedCurves } from '../../matrix/packed-curves.js';
import type { PackedSurfaces } from '../../matrix/packed-surfaces.js';
import type { VertexPlan } from '../../tessellate/polyline/vertex-plan.js';
import type { SampleLayout } from '../../tessellate/sample-layout.js';
import type { Backend, Evaluator, Job, Parameters, SurfaceEvaluator } from '../backend.js';
import { evaluateDispatches, placeDispatches } from './evaluate-dispatches.js';
import type { Gpu } from './kernels.js';
import { ResidentCurves } from './resident-curves.js';
import { sampleDispatches } from './sample-dispatches.js';
import { GpuStore } from './store.js';
import { GpuSurfaceEvaluator } from './surface-evaluator.js';
import { type Tuning, tuningFor } from './tuning.js';

export class WebGpuBackend implements Backend<GpuStore>, Gpu {
  readonly device: GPUDevice;
  readonly tuning: Tuning;
  readonly #ownsDevice: boolean;

  constructor(device: GPUDevice, ownership: 'owned' | 'lent', tuning: Tuning = tuningFor(device)) {
    this.device = device;
    this.tuning = tuning;
    this.#ownsDevice = ownership === 'owned';
  }

  createEvaluator(packed: PackedCurves): Evaluator<GpuStore> {
    return new GpuEvaluator(this, packed);
  }

  createSurfaceEvaluator(packed: PackedSurfaces): SurfaceEvaluator<GpuStore> {
    return new GpuSurfaceEvaluator(this, packed);
  }

  createStore(): GpuStore {
    return new GpuStore(this);
  }

  async finished(): Promise<void> {
    await this.device.queue.onSubmittedWorkDone().catch((cause: unknown) => {
      throw new NurbsError('gpu-failure', `the GPU did not finish, as after a lost device: ${cause}`, { cause });
    });
  }

  dispose(): void {
    if (this.#ownsDevice) this.device.destroy();
  }
}

class GpuEvaluator implements Evaluator<GpuStore> {
  readonly #gpu: Gpu;
  readonly resident: ResidentCurves;

  constructor(gpu: Gpu, packed: PackedCurves) {
    this.#gpu = gpu;
    this.resident = new ResidentCurves(gpu, packed);
  }

  sample(store: GpuStore, layout: SampleLayout, from: number, to: number, job: Job): void {
    const multiplying = this.resident.sync(job);
    // A layout belongs to one arrangement of one batch's pieces, so an equal key means equal tables and buffers.
    const key = [layout, from, to, job.derivatives];
    if (!store.prepared?.key.every((part, i) => part === key[i])) {
      const dispatches = store
        .reserve(to - from, job)
        .flatMap((window) =>
          sampleDispatches(this.#gpu, this.resident, store.buffers, window, layout, from + window.first),
        );
      store.prepared = { key, dispatches };
    }
    store.run([...multiplying, ...store.prepared.dispatches], job);
  }

  evaluate(store: GpuStore, parameters: Parameters, job: Job): void {
    if (parameters.onDevice) this.resident.requireFrames();
    const multiplying = this.resident.sync(job);
    const dispatches = store
      .reserve(parameters.count, job)
      .flatMap((window) => evaluateDispatches(this.#gpu, this.resident, store.buffers, window, parameters));
    store.run([...multiplying, ...dispatches], job);
  }

  place(store: GpuStore, plan: VertexPlan, job: Job): void {
    const multiplying = this.resident.sync(job);
    const dispatches = store
      .reserve(plan.count, job)
      .flatMap((window) => placeDispatches(this.#gpu, this.resident, store.buffers, window, plan));
    store.run([...multiplying, ...dispatches], job);
  }

  dispose(): void {
    this.resident.dispose();
  }
}
