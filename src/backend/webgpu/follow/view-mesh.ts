import { BufferSet, COPY_SRC, INDIRECT, STORAGE, VERTEX } from '../device/buffers.js';
import type { Dispatch } from '../device/kernels.js';
import { queueOf } from '../device/queue.js';
import { readLentBuffer } from '../device/readback.js';
import { WORKGROUP_SIZE } from '../device/tuning.js';
import { scanDispatches } from '../drawing/scan.js';
import {
  BLOCK,
  MOST_GROUPS,
  MOST_VERTICES_EACH,
  type Outputs,
  type Pass,
  ROUNDS,
  SUMMED_LISTS,
  verticesEachFor,
  viewPasses,
} from './follow-shaders.js';
import { listBytes, MESH_VERTEX_BYTES, type ResidentFaces } from './resident-faces.js';

/** The `View` of shaders/follow/demand.wgsl: its head, and each of its cameras. */
export const VIEW_WORDS = 4;
export const CAMERA_WORDS = 36;

/** In `marks`: the byte at which the arguments of each draw call begin. */
export const DRAW_OFFSETS = { opaque: 0, translucent: 20, edges: 40 } as const;

/** The value of GPUBufferUsage.INDEX. */
const INDEX = 0x10;
/** The `Marks` of shaders/follow/items.wgsl, without its list. */
const MARK_WORDS = 18 + 3 * ROUNDS;

/** How many triangles were drawn last, and how many the tolerance asked for. */
export interface TriangleCounts {
  readonly drawn: number;
  /** Above `drawn` only where the budget ran out. */
  readonly wanted: number;
}

/** The triangles of one view. It culls, counts and writes them on the GPU, in buffers that it makes once. */
export class ViewMesh {
  readonly vertices: GPUBuffer;
  readonly indices: GPUBuffer;
  readonly marks: GPUBuffer;
  readonly #faces: ResidentFaces;
  readonly #buffers: BufferSet;
  readonly #placing: Dispatch;
  readonly #dispatches: Dispatch[];
  #version = -1;

  constructor(faces: ResidentFaces, asked: number, cameraCount: number, outputs: Outputs) {
    const { gpu, runs, chunkCount } = faces;
    const { itemCount, cornerCount, edgeCount } = runs;
    // A triangle adds at most one vertex, and one segment of an edge to the three of its item.
    const [perTriangle, perEdge] = [outputs.wires ? 24 : 12, outputs.edges ? 8 : 0];
    const { maxBindingSize } = gpu.tuning;
    const budget = Math.floor(
      Math.min(
        asked,
        MOST_GROUPS * WORKGROUP_SIZE * MOST_VERTICES_EACH,
        maxBindingSize / MESH_VERTEX_BYTES - cornerCount,
        (maxBindingSize - 2 * perEdge * itemCount) / (perTriangle + perEdge),
      ),
    );
    const triangles = Math.max(budget, itemCount);
    const buffers = new BufferSet(gpu.device, 'view mesh');
    this.#faces = faces;
    this.#buffers = buffers;
    const list = (name: string, bytes: number, usage = 0): GPUBuffer =>
      buffers.reserve(name, bytes, STORAGE | COPY_SRC | usage);
    this.vertices = list('vertices', MESH_VERTEX_BYTES * (cornerCount + budget), VERTEX);
    this.indices = list('indices', (perTriangle + perEdge) * triangles + 2 * perEdge * itemCount, INDEX);
    this.marks = list('marks', 4 * (MARK_WORDS + edgeCount), INDIRECT);
    const lists = list('lists', listBytes(runs, chunkCount));
    const groups = list('groups', 24, INDIRECT);
    const demandGroups = list('groups of demand', 12, INDIRECT);
    const view = buffers.reserve('view', 4 * (VIEW_WORDS + CAMERA_WORDS * cameraCount));

    const passes = viewPasses(faces.kinds, outputs);
    const verticesEach = verticesEachFor(gpu.tuning, faces.kinds, budget);
    const prepare = (pass: Pass, count: number, more: Record<number, GPUBuffer> = {}, round = 0): Dispatch => {
      const own = Object.entries({ 5: this.marks, 6: lists, 7: this.indices, 8: this.vertices, ...more });
      const bindings = Object.fromEntries(own.map(([binding, buffer]) => [binding, { buffer }]));
      return faces.prepare(pass, buffers, `job ${count} ${round}`, count, bindings, [budget, round, verticesEach]);
    };
    this.#placing = prepare(passes.corners, cornerCount);
    this.#dispatches = [
      prepare(passes.clear, edgeCount, { 8: demandGroups }),
      prepare(passes.cull, chunkCount, { 7: view, 8: demandGroups }),
      { ...prepare(passes.demand, chunkCount, { 7: view }), indirect: [demandGroups, 0] },
      ...Array.from({ length: ROUNDS }, (_, round) => prepare(passes.count, chunkCount, {}, round)),
      ...scanDispatches(gpu, buffers, 'counts', lists, SUMMED_LISTS * chunkCount + 1),
      prepare(passes.list, chunkCount, { 8: groups }),
      { ...prepare(passes.triangles, Math.ceil(triangles / BLOCK)), indirect: [groups, 0] },
      { ...prepare(passes.vertices, budget), indirect: [groups, 12] },
    ];
  }

  /** The work goes to the device's queue, with this as its target. */
  update(view: Uint32Array): void {
    const { gpu, version } = this.#faces;
    const queue = queueOf(gpu.device);
    // Work that is still held may not have placed the coarse vertices yet.
    const isPlaced = version === this.#version && !queue.holds(this);
    this.#version = version;
    queue.drop(this);
    this.#buffers.upload('view', view);
    const dispatches = isPlaced ? this.#dispatches : [this.#placing, ...this.#dispatches];
    queue.submit(this, { dispatches, maxWork: gpu.tuning.maxWork });
  }

  /** Of the last update. */
  async readCounts(): Promise<TriangleCounts> {
    const bytes = await readLentBuffer(this.#faces.gpu.device, 'the marks', this.marks, 0, 4 * MARK_WORDS);
    const rounds = new Uint32Array(bytes, 4 * (MARK_WORDS - 3 * ROUNDS));
    const totals = Array.from({ length: ROUNDS }, (_, round) => 4096 * rounds[3 * round + 1] + rounds[3 * round + 2]);
    return { drawn: totals.filter(Boolean).pop() ?? 0, wanted: totals[0] };
  }

  dispose(): void {
    queueOf(this.#faces.gpu.device).drop(this);
    this.#buffers.dispose();
  }
}
