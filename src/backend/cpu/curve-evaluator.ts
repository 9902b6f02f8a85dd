import { WeakList } from '../../base/weak-list.js';
import type { PackedCurves } from '../../pieces/curves/packed-curves.js';
import type { VertexPlan } from '../../sampling/polyline/vertex-plan.js';
import type { SampleLayout } from '../../sampling/sample-layout.js';
import type { CurveEvaluator, HostParameters, Job } from '../backend.js';
import type { CpuStore, Writer } from './store.js';
import { writeSamples } from './write-samples.js';
import { siteWriter, writeParameters } from './write-sites.js';

export class CpuCurveEvaluator implements CurveEvaluator<CpuStore> {
  readonly #packed: PackedCurves;
  /** The stores that count on being able to write again. */
  readonly #borrowers = new WeakList<CpuStore>();

  constructor(packed: PackedCurves) {
    this.#packed = packed;
  }

  sample(store: CpuStore, layout: SampleLayout, from: number, to: number, job: Job): void {
    const packed = this.#packed;
    this.#lend(store, to - from, job, (output) => writeSamples(packed, layout, from, to, output));
  }

  evaluate(store: CpuStore, parameters: HostParameters, job: Job): void {
    store.fill(parameters.count, job, (output) => writeParameters(this.#packed, parameters, output));
  }

  place(store: CpuStore, { count, addresses, locals, closed, offsets }: VertexPlan, job: Job): void {
    this.#lend(store, count, job, (output) => {
      siteWriter(this.#packed, output)(0, count, addresses, locals);
      for (const curve of closed)
        output.channels[0].copyWithin(3 * offsets[curve + 1] - 3, 3 * offsets[curve], 3 * offsets[curve] + 3);
    });
  }

  beforeReplace(): void {
    for (const store of this.#borrowers) store.keep();
  }

  dispose(): void {}

  /** Fills the store, which may write the same again later. */
  #lend(store: CpuStore, count: number, job: Job, write: Writer): void {
    if (store.fill(count, job, write, !this.#packed.dynamic)) this.#borrowers.add(store);
  }
}
