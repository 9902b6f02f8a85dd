import { BINARY } from './binary.js';
import { compile, ifAllowed, instantiate, PAGE_BYTES } from './instance.js';

/** The exports of simd/index.ts, which says what they do. Addresses count bytes. */
interface Kernels {
  sampleRuns(
    runs: number,
    runCount: number,
    repeats: number,
    stride: number,
    positions: number,
    d1: number,
    d2: number,
  ): void;
  placeVertices(sites: number, locals: number, count: number, positions: number, d1: number, d2: number): void;
  multiplyPieces(
    degree: number,
    records: number,
    pieceCount: number,
    points: number,
    stride: number,
    curveCount: number,
    out: number,
  ): void;
  locateParameters(
    parameters: number,
    count: number,
    end: number,
    starts: number,
    guides: number,
    frames: number,
    pieceCount: number,
    firstSite: number,
    stride: number,
    sites: number,
  ): void;
  widenBox(points: number, count: number, box: number): void;
  sampleRows(runs: number, runCount: number, positions: number, normals: number): number;
}

// The areas of a workspace, as indices into its float64s. What comes before the first is the kernels' own.

/** Vertices in one call of a kernel. Their input and output stay in the cache. */
export const BLOCK = 2048;
/** Runs or sites. */
export const JOBS = 2048;
export const JOB_SIZE = 6;
/** Up to three channels of vertices, on their way to an array outside. */
export const VERTICES: number = JOBS + JOB_SIZE * BLOCK;
/** Coefficients, and what they are multiplied from. */
export const TERMS: number = VERTICES + 9 * BLOCK;
export const TERMS_SIZE: number = 2 ** 18;
/** Where a workspace's own result begins, if it has one. */
export const RESULT: number = TERMS + TERMS_SIZE;

/** An instance of the kernels, with its memory. That never grows, so views of it stay valid. */
export class Workspace {
  readonly kernels: Kernels;
  readonly floats: Float64Array;
  readonly words: Int32Array;

  constructor(module: WebAssembly.Module, resultSize: number) {
    const pages = Math.ceil((8 * (RESULT + resultSize)) / PAGE_BYTES);
    const { exports, memory } = instantiate<Kernels>(module, { initial: pages, maximum: pages });
    this.kernels = exports;
    this.floats = new Float64Array(memory.buffer);
    this.words = new Int32Array(memory.buffer, 0, 2 * RESULT);
  }
}

const loaded = ifAllowed(() => {
  const module = compile(BINARY);
  return { module, workspace: new Workspace(module, 0) };
});

/** The workspace for all work that leaves nothing in it. Undefined where WebAssembly with SIMD is missing or forbidden. */
export function sharedWorkspace(): Workspace | undefined {
  return loaded()?.workspace;
}

/** Each memory reserves gigabytes of addresses, which the page's other WebAssembly needs too. */
const MOST_OWN_WORKSPACES = 16;
/** Addresses stay positive as 32-bit integers. */
const MOST_RESULT_SIZE = 2 ** 28 - 2 * RESULT;
let ownWorkspaces = 0;
let collected: FinalizationRegistry<undefined> | undefined;

/** A workspace with room for a result of so many numbers, if one is to be had. */
export function ownWorkspace(resultSize: number): Workspace | undefined {
  const shared = loaded();
  if (!shared || ownWorkspaces >= MOST_OWN_WORKSPACES || resultSize > MOST_RESULT_SIZE) return undefined;
  try {
    const workspace = new Workspace(shared.module, resultSize);
    collected ??= new FinalizationRegistry(() => ownWorkspaces--);
    collected.register(workspace, undefined, workspace);
    ownWorkspaces++;
    return workspace;
  } catch {
    return undefined;
  }
}

/** Says that nothing holds an own workspace any more. */
export function releaseWorkspace(workspace: Workspace): void {
  if (collected?.unregister(workspace)) ownWorkspaces--;
}
