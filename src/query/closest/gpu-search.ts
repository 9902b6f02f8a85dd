import curve from '../../../shaders/closest/curve.wgsl?raw';
import source from '../../../shaders/closest/search.wgsl?raw';
import surface from '../../../shaders/closest/surface.wgsl?raw';
import { BufferSet, COPY_SRC, STORAGE } from '../../backend/webgpu/device/buffers.js';
import { faultOf } from '../../backend/webgpu/device/faults.js';
import { type Gpu, prepareDispatch } from '../../backend/webgpu/device/kernels.js';
import { submitDispatches } from '../../backend/webgpu/device/queue.js';
import { readBack } from '../../backend/webgpu/device/readback.js';
import type { Shader } from '../../backend/webgpu/device/shader-source.js';
import { piecesPerBank } from '../../backend/webgpu/device/tuning.js';
import { NurbsError } from '../../base/errors.js';
import { ANSWER, type Forest } from './forest.js';

const CLOSEST: Shader = { name: 'closest', source, includes: { curve, surface } };
/** In sizes of the batch. From further off, float32 sees it as one point. */
const MAX_REACH = 1e12;
/** Of a leaf's polynomial, for one point. Few take as many. */
const USUAL_EVALUATIONS = 32;

/** One answer for each target, in the given order. */
export async function searchOnGpu(
  gpu: Gpu,
  forest: Forest,
  targets: Float64Array,
  order: Uint32Array,
): Promise<Float32Array> {
  const { device, tuning } = gpu;
  const { banks, terms, isOfCurves } = forest;
  const count = targets.length / 3;
  const goals = goalsOf(forest, targets, order);
  const kind = isOfCurves ? { degree: terms - 1, flags: ['CURVE'] } : { flags: ['SURFACE'] };
  const spec = { shader: CLOSEST, ...kind, work: USUAL_EVALUATIONS * 3 * terms };
  const perWindow = piecesPerBank(tuning, 4 * ANSWER, spec.work);
  const buffers = new BufferSet(device, 'closest points');
  const written: { buffer: GPUBuffer; byteLength: number }[] = [];
  try {
    const fault = faultOf(device, () => {
      const trees = banks.map((bank, i) =>
        buffers.upload(`bank ${i}`, new Uint32Array(Float32Array.from(bank).buffer)),
      );
      for (let first = 0; first < count; first += perWindow) {
        const held = Math.min(perWindow, count - first);
        const input = buffers.upload(`points ${first}`, new Uint32Array(goals.buffer, 16 * first, 4 * held));
        const byteLength = 4 * ANSWER * held;
        const output = buffers.reserve(`answers ${first}`, byteLength, STORAGE | COPY_SRC);
        const search = (tree: GPUBuffer) =>
          prepareDispatch(
            gpu,
            spec,
            held,
            [tree, input, output].map((buffer) => ({ buffer })),
          );
        submitDispatches(gpu, trees.map(search));
        written.push({ buffer: output, byteLength });
      }
    });
    const gathers = written.map(({ buffer, byteLength }) => ({ sources: [[buffer, 0] as const], byteLength }));
    const join = (contents: ArrayBuffer[]): Float32Array => {
      const answers = new Float32Array(ANSWER * count);
      for (const [i, bytes] of contents.entries()) answers.set(new Float32Array(bytes), ANSWER * perWindow * i);
      return answers;
    };
    return await readBack(device, gathers, join, fault);
  } finally {
    buffers.dispose();
  }
}

function goalsOf({ origin, size }: Forest, targets: Float64Array, order: Uint32Array): Float32Array<ArrayBuffer> {
  const goals = new Float32Array(4 * order.length);
  for (let i = 0; i < order.length; i++) {
    for (let axis = 0; axis < 3; axis++) {
      const value = (targets[3 * order[i] + axis] - origin[axis]) / size;
      if (Math.abs(value) > MAX_REACH) {
        throw new NurbsError(
          'limit-exceeded',
          `points[${order[i]}] is too far from the batch for float32: use backend 'cpu'`,
        );
      }
      goals[4 * i + axis] = value;
    }
  }
  return goals;
}
