import { checkInteger, checkLimit, checkOptions, show } from '../checks.js';
import { NurbsError } from '../errors.js';
import { type Bounds, centreOf, sizeOf } from '../geometry/bounds.js';
import { curveData, NurbsCurve } from '../geometry/curve.js';
import { type PointsInput, readPoints, type Vec3 } from '../geometry/points.js';
import { distance } from '../geometry/vectors.js';
import { MAX_STREAM_VERTICES, MAX_VERTICES } from '../limits.js';
import type { PackedCurves } from '../matrix/packed-curves.js';
import { planPolylines } from '../tessellate/polyline/plan-polylines.js';
import { chordTolerance, readTolerance } from '../tessellate/polyline/tolerance.js';
import { readSampling, SampleLayout, sameSampling } from '../tessellate/sample-layout.js';
import {
  checkDrawable,
  checkHasDevice,
  type Drawable,
  readBoundPoints,
  readDerivatives,
  readDeviceParameters,
  readHostParameters,
} from './arguments.js';
import type { BoundPoints, Evaluator, Job, VertexStore } from './backend.js';
import type { BackendEngine } from './engine.js';
import { disposedError } from './lifetime.js';
import { Result, type Sites } from './result.js';
import { DEFAULT_CHUNK_SIZE, streamChunks } from './stream.js';
import type {
  BindPointsOptions,
  CurveBatch,
  CurveChunk,
  EvaluateOptions,
  OutputOptions,
  SampleOptions,
  SetPointsOptions,
  StreamOptions,
  TessellateOptions,
} from './types.js';
import { isGpuBuffer } from './webgpu/buffers.js';
import { checkFloat32Range } from './webgpu/float32-range.js';
import { readPointsBack } from './webgpu/readback.js';
import type { ResidentCurves } from './webgpu/resident-curves.js';

/** The origin follows the model once it is off centre by this share of the size. */
const MAX_ORIGIN_DRIFT = 0.25;

export class Batch implements CurveBatch {
  readonly engine: BackendEngine;
  readonly curveCount: number;
  readonly dynamic: boolean;
  /** Rises with every change that the batch is told of. */
  version = 0;
  boundPoints?: BoundPoints;
  /** False from `bindPoints` until they are first fetched. */
  knowsPoints = true;

  #packed?: PackedCurves;
  #evaluator?: Evaluator;
  #origin?: Readonly<Vec3>;
  /** The version that each encoder has work for. */
  readonly #recorded = new WeakMap<GPUCommandEncoder, number>();

  constructor(engine: BackendEngine, packed: PackedCurves, evaluator: Evaluator) {
    this.engine = engine;
    this.curveCount = packed.curves.length;
    this.dynamic = packed.dynamic;
    this.#packed = packed;
    this.#evaluator = evaluator;
  }

  get disposed(): boolean {
    return !this.#packed;
  }

  get packed(): PackedCurves {
    return this.#alive(this.#packed);
  }

  get resident(): ResidentCurves | undefined {
    return this.#alive(this.#evaluator).resident;
  }

  get bounds(): Bounds | null {
    return this.boundPoints ? this.boundPoints.bounds : this.packed.bounds;
  }

  evaluate(input: ArrayLike<number> | GPUBuffer, options: EvaluateOptions = {}): Result {
    checkOptions('evaluate', options, '{ curve, derivatives }');
    const job = this.readJob(options);
    const into = this.#readInto(options);
    if (isGpuBuffer(input)) {
      checkHasDevice(this.engine.device, 'a GPUBuffer of parameters');
      const parameters = readDeviceParameters(input, options, this.curveCount);
      return this.#fill(into, parameters, job, (evaluator, store) => evaluator.evaluate(store, parameters, job));
    }
    const last = into?.provenance.sites;
    const spare = last && 'values' in last && !last.onDevice ? last.values : undefined;
    const parameters = readHostParameters(input, options, this.packed.curves, spare);
    return this.#fill(into, parameters, job, (evaluator, store) => {
      // The result keeps a copy for `validate`, whatever becomes of the caller's array.
      parameters.values.set(input);
      evaluator.evaluate(store, parameters, job);
    });
  }

  sample(options: SampleOptions & Drawable): Result {
    const sampling = readSampling(options);
    const job = this.readJob(options);
    const into = this.#readInto(options);
    const last = into?.provenance;
    const current = last?.batch === this && last.layoutVersion === this.packed.layoutVersion ? last.sites : undefined;
    const layout =
      current instanceof SampleLayout && sameSampling(current.sampling, sampling)
        ? current
        : new SampleLayout(this.packed.curves, sampling);
    checkLimit('vertices in a result', layout.count, MAX_VERTICES, 'ask for fewer, or use batch.stream');
    checkDrawable(layout.count, options);
    return this.#fill(into, layout, job, (evaluator, store) => evaluator.sample(store, layout, 0, layout.count, job));
  }

  tessellate(options: TessellateOptions & Drawable): Result {
    const { tolerance, angle } = readTolerance(options);
    const job = this.readJob(options);
    const into = this.#readInto(options);
    if (this.boundPoints) {
      throw new NurbsError(
        'invalid-argument',
        'tessellate needs the control points on the CPU: await fetchPoints(), then call bindPoints(null)',
      );
    }
    const { packed } = this;
    const plan = planPolylines(packed, chordTolerance(tolerance, packed.bounds, this.engine.device !== null), angle);
    checkDrawable(plan.count, options);
    return this.#fill(into, plan, job, (evaluator, store) => evaluator.place(store, plan, job));
  }

  stream(options: StreamOptions): AsyncIterableIterator<CurveChunk> {
    const layout = new SampleLayout(this.packed.curves, readSampling(options));
    checkLimit('vertices in a stream', layout.count, MAX_STREAM_VERTICES, 'ask for fewer');
    const chunkSize = checkInteger('chunkSize', options.chunkSize ?? DEFAULT_CHUNK_SIZE, 1, MAX_VERTICES);
    const job = this.readJob({ derivatives: options.derivatives });
    const { version } = this;
    return streamChunks(this.engine, layout, chunkSize, (store, from, to) => {
      this.checkUnchanged(version, 'while it was streamed: finish the stream first');
      this.#alive(this.#evaluator).sample(store, layout, from, to, job);
    });
  }

  curve(index: number): NurbsCurve {
    return new NurbsCurve(this.packed.current(this.#checkCurveIndex('index', index)));
  }

  replace(index: number, curve: NurbsCurve): void {
    const data = curveData(curve, () => 'the replacement');
    this.packed.replace(this.#checkCurveIndex('index', index), data);
    this.version++;
  }

  setPoints(points: PointsInput, options: SetPointsOptions = {}): void {
    this.#checkDynamic('setPoints');
    if (this.boundPoints) {
      throw new NurbsError(
        'invalid-argument',
        'the points come from a GPUBuffer: write to it, or call bindPoints(null)',
      );
    }
    checkOptions('setPoints', options, '{ curve, first }');
    const { curve, first = 0 } = options;
    const { pointOffsets } = this.packed;
    const start = curve === undefined ? 0 : pointOffsets[this.#checkCurveIndex('curve', curve)];
    const available = pointOffsets[curve === undefined ? this.curveCount : curve + 1] - start;
    const xyz = readPoints(points);
    if (checkInteger('first', first, 0) + xyz.length / 3 > available) {
      const owner = curve === undefined ? 'the batch' : `curve ${curve}`;
      throw new NurbsError(
        'invalid-points',
        `${xyz.length / 3} points given from point ${first} on, but ${owner} has ${available}`,
      );
    }
    this.packed.movePoints(start + first, xyz);
    this.version++;
  }

  bindPoints(buffer: GPUBuffer | null, options: BindPointsOptions = {}): void {
    this.#checkDynamic('bindPoints');
    const { device } = this.engine;
    checkHasDevice(device, 'bindPoints');
    const pointCount = this.packed.points.length / 3;
    this.boundPoints = buffer === null ? undefined : readBoundPoints(buffer, options, pointCount, device);
    this.knowsPoints = buffer === null;
    this.version++;
  }

  async fetchPoints(): Promise<void> {
    const { boundPoints, packed, engine } = this;
    if (!boundPoints || !engine.device) return;
    const points = await readPointsBack(engine.device, boundPoints, packed.points.length / 3);
    if (this.boundPoints !== boundPoints)
      throw new NurbsError('batch-changed', 'the points were unbound while they were fetched');
    packed.movePoints(0, readPoints(points));
    this.knowsPoints = true;
  }

  dispose(): void {
    this.#evaluator?.dispose();
    this.#evaluator = undefined;
    this.#packed = undefined;
    this.boundPoints = undefined;
  }

  checkUnchanged(version: number | undefined, when: string): void {
    if (version !== undefined && version !== this.version)
      throw new NurbsError('batch-changed', `the batch changed ${when}`);
  }

  readJob({ derivatives, encoder }: OutputOptions): Job {
    if (encoder !== undefined) {
      checkHasDevice(this.engine.device, 'an encoder');
      if (typeof encoder?.beginComputePass !== 'function') {
        throw new NurbsError('invalid-argument', `encoder must be a GPUCommandEncoder, not ${show(encoder)}`);
      }
      // Uploads overtake an encoder that is still open, so its earlier work would see the later curves.
      this.checkUnchanged(
        this.#recorded.get(encoder),
        'after it was recorded into this encoder: submit that one first',
      );
    }
    const { boundPoints } = this;
    const job = {
      derivatives: readDerivatives(derivatives),
      origin: boundPoints?.origin ?? this.#ownOrigin(),
      encoder,
      boundPoints,
    };
    if (this.engine.device && !boundPoints) checkFloat32Range(this.packed, job.derivatives);
    return job;
  }

  #readInto({ into, encoder }: OutputOptions): Result | undefined {
    if (into === undefined) return undefined;
    if (!(into instanceof Result) || into.engine !== this.engine) {
      throw new NurbsError('invalid-argument', `into must be a result of this batch's engine, not ${show(into)}`);
    }
    if (encoder && into.provenance.encoder === encoder) {
      throw new NurbsError(
        'invalid-argument',
        'this encoder already writes that result: submit it, or use another result',
      );
    }
    return into;
  }

  #fill(
    into: Result | undefined,
    sites: Sites,
    { origin, encoder }: Job,
    run: (evaluator: Evaluator, store: VertexStore) => void,
  ): Result {
    const result = into ?? this.engine.createResult();
    run(this.#alive(this.#evaluator), result.store);
    const { version } = this;
    result.provenance = { batch: this, version, layoutVersion: this.packed.layoutVersion, sites, origin, encoder };
    if (encoder) this.#recorded.set(encoder, version);
    return result;
  }

  /** Near the centre, where float32 offsets are smallest, but steady, since moving it uploads everything again. */
  #ownOrigin(): Readonly<Vec3> {
    const { bounds } = this.packed;
    const centre = centreOf(bounds);
    if (!this.#origin || distance(this.#origin, centre) > MAX_ORIGIN_DRIFT * sizeOf(bounds)) {
      this.#origin = Object.freeze(centre);
    }
    return this.#origin;
  }

  #checkCurveIndex(name: string, index: number): number {
    if (this.curveCount === 0)
      throw new NurbsError('invalid-argument', `${name} is ${show(index)}, but the batch is empty`);
    return checkInteger(name, index, 0, this.curveCount - 1);
  }

  #checkDynamic(method: string): void {
    if (!this.packed.dynamic) {
      throw new NurbsError('invalid-argument', `${method} needs a batch made with { dynamic: true }; or use replace`);
    }
  }

  #alive<T>(member: T | undefined): T {
    this.engine.checkAlive();
    if (!member) throw disposedError('the batch');
    return member;
  }
}
