import { boundsOf, sizeOf } from '../../geometry/bounds.js';
import type { CurveData } from '../../geometry/de-boor.js';
import type { CurveChoice } from '../../tessellate/parameters.js';
import type { BoundPoints, Parameters } from '../backend.js';
import type { Batch } from '../batch.js';
import { isGpuBuffer } from '../webgpu/buffers.js';
import { readLentBuffer } from '../webgpu/readback.js';

// Each function takes its copies before it first waits, so the caller may go on changing the batch.

export interface CurvesSnapshot {
  readonly curves: readonly CurveData[];
  readonly size: number;
}

export interface ParametersSnapshot {
  readonly values: Float64Array | Float32Array;
  readonly curve: CurveChoice;
}

export async function snapshotCurves({ packed, boundPoints, engine }: Batch): Promise<CurvesSnapshot> {
  const curves = packed.curves.slice();
  if (!packed.dynamic) return { curves, size: sizeOf(packed.bounds) };
  const { pointOffsets } = packed;
  const points =
    boundPoints && engine.device
      ? await readPoints(engine.device, boundPoints, packed.points.length / 3)
      : packed.points.slice();
  return {
    curves: curves.map((curve, i) => ({
      ...curve,
      points: points.subarray(3 * pointOffsets[i], 3 * pointOffsets[i + 1]),
    })),
    size: sizeOf(boundsOf(points)),
  };
}

export async function snapshotParameters(
  { engine, curveCount }: Batch,
  parameters: Parameters,
): Promise<ParametersSnapshot> {
  const { count } = parameters;
  if (!parameters.onDevice) return { values: parameters.values.slice(0, count), curve: parameters.curve };
  const read = (name: string, buffer: GPUBuffer): Promise<ArrayBuffer> =>
    readLentBuffer(engine.device as GPUDevice, name, buffer, 0, 4 * count);
  const [values, curve] = await Promise.all([
    read('the parameter buffer', parameters.values),
    isGpuBuffer(parameters.curve)
      ? read('the buffer of curve indices', parameters.curve).then((bytes) =>
          new Uint32Array(bytes).map((index) => Math.min(index, curveCount - 1)),
        )
      : parameters.curve,
  ]);
  return { values: new Float32Array(values), curve };
}

async function readPoints(device: GPUDevice, bound: BoundPoints, count: number): Promise<Float64Array> {
  const { buffer, byteOffset, byteStride, byteLength, origin } = bound;
  const floats = new Float32Array(
    await readLentBuffer(device, 'the buffer of control points', buffer, byteOffset, byteLength),
  );
  return new Float64Array(3 * count).map(
    (_, i) => origin[i % 3] + floats[Math.floor(i / 3) * (byteStride / 4) + (i % 3)],
  );
}
