import count from '../../../../shaders/follow/count.wgsl?raw';
import demand from '../../../../shaders/follow/demand.wgsl?raw';
import gather from '../../../../shaders/follow/gather.wgsl?raw';
import indices from '../../../../shaders/follow/indices.wgsl?raw';
import items from '../../../../shaders/follow/items.wgsl?raw';
import list from '../../../../shaders/follow/list.wgsl?raw';
import measure from '../../../../shaders/follow/measure.wgsl?raw';
import pattern from '../../../../shaders/follow/pattern.wgsl?raw';
import surface from '../../../../shaders/follow/surface.wgsl?raw';
import tables from '../../../../shaders/follow/tables.wgsl?raw';
import triangles from '../../../../shaders/follow/triangles.wgsl?raw';
import vertex from '../../../../shaders/follow/vertex.wgsl?raw';
import vertices from '../../../../shaders/follow/vertices.wgsl?raw';
import shape from '../../../../shaders/shape.wgsl?raw';
import type { KernelSpec, Shader } from '../device/shader-source.js';
import { boundedShape, type Tuning, WORKGROUP_SIZE } from '../device/tuning.js';

/** The kinds of cells. One of triangles that a file holds is ready, and so are its vertices. */
export const PLANE = 0;
export const TURNED_LINE = 1;
export const TURNED_CIRCLE = 2;
export const PATCHES = 3;
export const READY = 0xffffffff;

/** Of an edge. It takes the coarse mesh's tolerance down to the rounding of float32. */
export const MAX_LEVEL = 512;
/** Of counting, until the triangles fit the budget. */
export const ROUNDS = 6;
/** The triangles that count as one item of the pass that writes them. */
export const BLOCK = 32;

/** The vectors that are measured of a triangle. */
export const SHAPE_SIZE = 6;
/** In `lists`: how many lists have a word for each chunk, how many of them are summed, and the words of a divided item. */
export const CHUNK_LISTS = 9;
export const SUMMED_LISTS = 4;
export const DIVIDED_WORDS = 5;
/** In one dispatch, on any device. */
export const MOST_GROUPS = 65_535;
/** Of one invocation. */
export const MOST_VERTICES_EACH = 16;

const NEAREST_STEPS = 6;

const includes = { indices, items, pattern, shape, surface, tables, vertex };
const constants = {
  ...{ PLANE, TURNED_CIRCLE, PATCHES, READY, MAX_LEVEL, ROUNDS, BLOCK, NEAREST_STEPS, SHAPE_SIZE },
  ...{ CHUNK_LISTS, DIVIDED_WORDS, APEX_STEPS: 4096, NORMAL_ATTEMPTS: 3 },
};
const shaderOf = (name: string, source: string): Shader => ({ name: `follow-${name}`, source, includes, constants });
const [COUNT, DEMAND, LIST, MEASURE, TRIANGLES, VERTICES] = Object.entries({
  count,
  demand,
  list,
  measure,
  triangles,
  vertices,
}).map(([name, source]) => shaderOf(name, source));

export const GATHER: KernelSpec = { shader: shaderOf('gather', gather), work: 1 };

/** The loop turns of one point on a patch, in two classes, so that few pipelines serve all degrees. */
export function turnsOfPlace(degreeU: number, degreeV: number): number {
  return (degreeU + 1) * (degreeV + 2) < 200 ? 256 : 1024;
}

/** Mesa 22 ends an invocation's loops after 65,535 turns, and one invocation measures a whole triangle. */
export const MEASURING_TURNS = 60_000;

/** A kernel, and the bindings that it uses. See shaders/follow for their numbers. */
export interface Pass {
  readonly spec: KernelSpec;
  readonly uses: readonly number[];
}

/** What a mesh's buffers hold besides positions and normals. */
export interface Outputs {
  /** In place of the runs' colours. */
  readonly uvs: boolean;
  readonly edges: boolean;
  /** Three lines in place of each triangle. */
  readonly wires: boolean;
}

const pass = (shader: Shader, entry: string, turns: number, work: number, uses: number[], flags?: string[]): Pass => ({
  spec: { shader, entry, turns, work, flags },
  uses,
});

/** Of a kernel whose invocations take one item each. */
const singly = (shader: Shader, work: number, uses: number[], flags?: string[], entry?: string): Pass => ({
  spec: { shader, entry, work, flags, groupItems: WORKGROUP_SIZE },
  uses,
});

/** What the kernels that evaluate surfaces are specialised by. */
export interface Kinds {
  /** Of one place on the costliest surface. */
  turns: number;
  analytic: boolean;
  splines: boolean;
}

const flagsOf = (flags: Record<string, boolean>): string[] => Object.keys(flags).filter((flag) => flags[flag]);

/** The most items that one invocation culls and counts. Few of them take any step towards the eye. */
export function chunkSizeFor({ shape }: Tuning, { turns }: Kinds): number {
  return Math.min(32, boundedShape(shape, (NEAREST_STEPS - 2) * turns).itemsPerInvocation);
}

/** The vertices that one invocation evaluates, of which each may take two places. */
export function verticesEachFor({ shape }: Tuning, { turns }: Kinds, budget: number): number {
  const usual = shape.interleaved ? 2 : boundedShape(shape, 2 * turns).itemsPerInvocation;
  return Math.min(MOST_VERTICES_EACH, Math.max(usual, Math.ceil(budget / (MOST_GROUPS * WORKGROUP_SIZE))));
}

export function measuringPasses({ turns, analytic, splines }: Kinds): Record<'corners' | 'sides' | 'triangles', Pass> {
  const kinds = flagsOf({ ANALYTIC: analytic, SPLINES: splines });
  return {
    corners: pass(MEASURE, 'corners', 2 * turns, turns / 2, [0, 1, 2, 3], kinds),
    sides: pass(MEASURE, 'sides', MEASURING_TURNS, 2 * turns, [0, 1, 2, 3], kinds),
    triangles: pass(MEASURE, 'triangles', MEASURING_TURNS, 8 * turns, [0, 1, 2, 3], kinds),
  };
}

export function viewPasses(
  { turns, analytic, splines }: Kinds,
  { uvs, edges, wires }: Outputs,
): Record<'corners' | 'clear' | 'cull' | 'demand' | 'count' | 'list' | 'vertices' | 'triangles', Pass> {
  const kinds = flagsOf({ ANALYTIC: analytic, SPLINES: splines });
  const looks = flagsOf({ UVS: uvs });
  const lines = flagsOf({ EDGES: edges, WIRES: wires });
  return {
    corners: pass(VERTICES, 'corners', 32, 16, [0, 1, 3, 4, 8], looks),
    clear: pass(DEMAND, 'clear', 32, 1, [0, 5, 8]),
    cull: singly(DEMAND, 256, [0, 3, 4, 5, 6, 7, 8], [], 'cull'),
    demand: singly(DEMAND, 1024, [0, 1, 2, 3, 4, 5, 6, 7], kinds),
    count: singly(COUNT, 256, [0, 1, 3, 4, 5, 6]),
    list: singly(LIST, 256, [0, 1, 3, 4, 5, 6, 7, 8], lines),
    triangles: singly(TRIANGLES, 4 * BLOCK, [0, 1, 3, 4, 5, 6, 7, 8], lines),
    vertices: singly(VERTICES, turns / 4, [0, 1, 2, 4, 6, 8], [...kinds, ...looks]),
  };
}
