import type { PackedCurves } from '../../matrix/packed-curves.js';
import { FIRST_POINT, SOURCE_SIZE } from '../../matrix/piece-pool.js';
import { DEGREE_SHIFT, locate, PIECE_MASK } from '../../tessellate/locate.js';
import { forEachRun } from '../../tessellate/runs.js';
import type { SampleLayout } from '../../tessellate/sample-layout.js';
import type { Backend, Evaluator, HostParameters, Job } from '../backend.js';
import { sampleCubic, writeDerivatives, writePosition } from './horner.js';
import { CpuStore } from './store.js';

export const cpuBackend: Backend<CpuStore> = {
  device: null,
  createEvaluator: (packed) => new CpuEvaluator(packed),
  createStore: () => new CpuStore(),
  // The work is done within each call, and nothing but garbage-collected arrays is held.
  finished: async () => {},
  dispose: () => {},
};

class CpuEvaluator implements Evaluator<CpuStore> {
  readonly #packed: PackedCurves;

  constructor(packed: PackedCurves) {
    this.#packed = packed;
  }

  sample(store: CpuStore, layout: SampleLayout, from: number, to: number, { derivatives }: Job): void {
    this.#followPoints();
    const channels = store.reserve(to - from, derivatives);
    const [positions] = channels;
    forEachRun(this.#packed, layout, from, to, ({ coefficients, degree }, piece, vertex, count, start, step) => {
      const at = 4 * (degree + 1) * piece;
      if (derivatives > 0) {
        for (let i = 0; i < count; i++)
          writeDerivatives(coefficients, at, degree, start + step * i, channels, 3 * (vertex + i));
      } else if (degree > 3) {
        for (let i = 0; i < count; i++)
          writePosition(coefficients, at, degree, start + step * i, positions, 3 * (vertex + i));
      } else {
        sampleCubic(coefficients, at, degree, start, step, count, positions, 3 * vertex);
      }
    });
  }

  evaluate(store: CpuStore, parameters: HostParameters, { derivatives }: Job): void {
    this.#followPoints();
    const { pools } = this.#packed;
    const channels = store.reserve(parameters.count, derivatives);
    const [positions] = channels;
    locate(
      this.#packed,
      parameters.values,
      parameters.curve,
      0,
      parameters.count,
      (first, count, addresses, locals) => {
        for (let i = 0; i < count; i++) {
          const degree = addresses[i] >>> DEGREE_SHIFT;
          const { coefficients } = pools[degree];
          const at = 4 * (degree + 1) * (addresses[i] & PIECE_MASK);
          if (derivatives > 0) writeDerivatives(coefficients, at, degree, locals[i], channels, 3 * (first + i));
          else writePosition(coefficients, at, degree, locals[i], positions, 3 * (first + i));
        }
      },
    );
  }

  dispose(): void {}

  /** Multiplies again those pieces whose control points moved. */
  #followPoints(): void {
    const packed = this.#packed;
    for (const [from, to] of packed.movedPoints.take()) {
      for (let curve = packed.ownerOf(from); packed.pointOffsets[curve] < to; curve++) {
        const pool = packed.poolOf(curve);
        const end = packed.firstPieces[curve] + packed.pieceCounts[curve];
        for (let piece = packed.firstPieces[curve]; piece < end; piece++) {
          const firstPoint = pool.sources[SOURCE_SIZE * piece + FIRST_POINT];
          if (firstPoint < to && firstPoint + pool.degree >= from) pool.follow(piece, packed.points);
        }
      }
    }
  }
}
