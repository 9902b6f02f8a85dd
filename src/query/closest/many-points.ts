import { WebGpuBackend } from '../../backend/webgpu/backend.js';
import { show } from '../../base/checks.js';
import { NurbsError } from '../../base/errors.js';
import { Batch } from '../../engine/curves/batch.js';
import { Surfaces } from '../../engine/surfaces/batch.js';
import type { CurveBatch, SurfaceBatch } from '../../engine/types.js';
import { norm } from '../../geometry/bezier.js';
import { type PointsInput, pointAt, readPoints } from '../../geometry/points.js';
import { ANSWER, type Forest } from './forest.js';
import { searchOnGpu } from './gpu-search.js';
import { Members } from './members.js';
import { orderInSpace } from './order.js';
import { hasSimd, searchBySimd } from './simd-search.js';
import { parameterAt } from './surface-point.js';

/** What {@link closestPoints} finds, in the order of the points. */
export interface ClosestPoints {
  /** Of the nearest curve or surface in the batch. */
  readonly indices: Uint32Array;
  /** One for each point on curves, and packed u, v on surfaces: as `batch.evaluate` takes them. */
  readonly parameters: Float64Array;
  /** Packed x, y, z. */
  readonly positions: Float64Array;
  readonly distances: Float64Array;
}

/** Links within a bank are exact in float32. */
const BANK_SIZE = 2 ** 23;

const prepared = new WeakMap<Batch | Surfaces, Members>();

/**
 * For each point, the nearest place on any curve of a batch, or within the trims of any surface. It runs on the batch's
 * backend. The first call builds a search tree, which serves until the batch changes.
 */
export async function closestPoints(batch: CurveBatch | SurfaceBatch, points: PointsInput): Promise<ClosestPoints> {
  if (!(batch instanceof Batch || batch instanceof Surfaces)) {
    throw new NurbsError(
      'invalid-argument',
      `closestPoints takes a batch of curves or of surfaces, not ${show(batch)}`,
    );
  }
  const members = membersOf(batch);
  const targets = readPoints(points);
  const count = targets.length / 3;
  const width = batch instanceof Surfaces ? 2 : 1;
  const found: ClosestPoints = {
    indices: new Uint32Array(count),
    parameters: new Float64Array(width * count),
    positions: new Float64Array(3 * count),
    distances: new Float64Array(count),
  };
  if (count === 0) return found;

  const { backend } = batch.context;
  const gpu = backend instanceof WebGpuBackend ? backend : undefined;
  const forest =
    gpu || hasSimd() ? members.forest(Math.min(BANK_SIZE, (gpu?.tuning.maxBindingSize ?? Infinity) / 4)) : undefined;
  const left: number[] = forest?.banks.length ? [] : [...found.indices.keys()];
  if (forest?.banks.length) {
    const order = orderInSpace(forest, targets);
    const take = (answers: Float64Array | Float32Array, first: number): void =>
      takeAnswers(forest, answers, order.subarray(first), targets, found, left);
    if (gpu) take(await searchOnGpu(gpu, forest, targets, order), 0);
    else searchBySimd(forest, targets, order, take);
  }
  for (const i of left) {
    const nearest = members.nearest(pointAt(targets, i), found.indices[i]);
    if (!nearest) throw new NurbsError('invalid-argument', 'the batch is empty, or its trims keep nothing');
    found.indices[i] = nearest.member;
    found.parameters.set([nearest.u, nearest.v].slice(0, width), width * i);
    found.positions.set(nearest.point, 3 * i);
    found.distances[i] = nearest.distance;
  }
  return found;
}

function membersOf(batch: Batch | Surfaces): Members {
  const stamp = `${batch.version} ${batch.pointsVersion}`;
  if (!batch.knowsPoints) {
    throw new NurbsError('invalid-argument', 'closestPoints needs the control points on the CPU: await fetchPoints()');
  }
  const known = prepared.get(batch);
  const members = known?.stamp === stamp ? known : new Members(batch, stamp);
  prepared.set(batch, members);
  return members;
}

/** The kernels know no trims. The points whose answers those have cut away are added to `left`. */
function takeAnswers(
  { owners, origin: [x0, y0, z0], size }: Forest,
  answers: Float64Array | Float32Array,
  order: Uint32Array,
  targets: Float64Array,
  { indices, parameters, positions, distances }: ClosestPoints,
  left: number[],
): void {
  const width = parameters.length / indices.length;
  for (let turn = 0, at = 0; at < answers.length; turn++, at += ANSWER) {
    const i = order[turn];
    if (!(answers[at + 3] < Number.POSITIVE_INFINITY)) {
      left.push(i);
      continue;
    }
    const { member, rect, region } = owners[answers[at + 6] | 0];
    indices[i] = member;
    parameters[width * i] = parameterAt(rect[0], rect[1], (answers[at + 4] + 1) / 2);
    if (width > 1) parameters[2 * i + 1] = parameterAt(rect[2], rect[3], (answers[at + 5] + 1) / 2);
    const x = size * answers[at];
    const y = size * answers[at + 1];
    const z = size * answers[at + 2];
    positions[3 * i] = x0 + x;
    positions[3 * i + 1] = y0 + y;
    positions[3 * i + 2] = z0 + z;
    distances[i] = norm(targets[3 * i] - x0 - x, targets[3 * i + 1] - y0 - y, targets[3 * i + 2] - z0 - z);
    if (region && !region.contains(parameters[2 * i], parameters[2 * i + 1])) left.push(i);
  }
}
