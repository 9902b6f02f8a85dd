import { compile, instantiate } from '../../../src/base/simd/instance.js';
import { dataOf } from '../../../src/geometry/curve.js';
import type { CurveData } from '../../../src/geometry/de-boor.js';
import { chooseVertices, type Sites, sitesOf } from '../workload.js';
import { BINARY } from './binary.js';
import type { Contender, Entrant, Run } from './contender.js';

export const CPU_DE_BOOR = 'CPU de Boor';

/** The export of simd/index.ts. */
type Kernel = (
  degree: number,
  knots: number,
  controls: number,
  pointCount: number,
  parameters: number,
  count: number,
  out: number,
) => void;

/** Float64s that the kernel keeps for itself. */
const RESERVED = 512;
/** Steps of the triangle in one call, so that high degrees do not take minutes. */
const MOST_STEPS = 3e7;
/** Calls are kept short, since a browser optimises a kernel only between them. */
const BLOCK = 8192;

let module: WebAssembly.Module | undefined;

/** In WebAssembly SIMD. Its parameters are ready in its memory, and its points stay there. */
export const simdDeBoor: Contender = {
  name: CPU_DE_BOOR,
  role: 'recursive',
  enter(work): Entrant | undefined {
    if ('surface' in work) return undefined;
    const curves = work.curves.map(dataOf);
    const degree = curves.reduce((most, curve) => Math.max(most, curve.degree), 1);
    const wanted = Math.floor(MOST_STEPS / ((degree * (degree + 1)) / 2));
    const vertices = wanted < work.count ? chooseVertices(work, wanted) : undefined;
    const sites = sitesOf(work, vertices ?? new Uint32Array(work.count).map((_, i) => i));
    const size = curves.reduce((sum, { knots, weights }) => sum + knots.length + 4 * weights.length, RESERVED);
    let prepare: () => Run;
    return {
      vertices,
      setUp(): void {
        prepare = stage(curves, size, sites);
      },
      prepare: () => prepare(),
    };
  },
};

function stage(curves: readonly CurveData[], size: number, { members, u }: Sites): () => Run {
  module ??= compile(BINARY);
  const pages = { initial: Math.ceil((size + 4 * u.length) / 8192) };
  const { exports, memory } = instantiate<{ deBoor: Kernel }>(module, pages);
  const { deBoor } = exports;
  const floats = new Float64Array(memory.buffer);
  floats.set(u, size);
  const out = size + u.length;
  const ends: number[] = [];
  for (let i = 1; i <= u.length; i++) if (i % BLOCK === 0 || members[i] !== members[i - 1]) ends.push(i);

  return () => {
    const starts = new Uint32Array(curves.length);
    for (let index = 0, at = RESERVED; index < curves.length; index++) {
      const { knots, points, weights } = curves[index];
      starts[index] = at;
      for (let i = 0; i < knots.length; i++) floats[at++] = knots[i];
      for (let i = 0; i < weights.length; i++) {
        for (let axis = 0; axis < 3; axis++) floats[at++] = weights[i] * points[3 * i + axis];
        floats[at++] = weights[i];
      }
    }
    return {
      evaluate(): void {
        for (let call = 0, from = 0; call < ends.length; from = ends[call++]) {
          const { degree, knots, weights } = curves[members[from]];
          const at = 8 * starts[members[from]];
          deBoor(
            degree,
            at,
            at + 8 * knots.length,
            weights.length,
            8 * (size + from),
            ends[call] - from,
            8 * (out + 3 * from),
          );
        }
      },
      read: () => floats.subarray(out, out + 3 * u.length),
    };
  };
}
