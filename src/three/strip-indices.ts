import type { SampleLayout } from '../tessellate/sample-layout.js';

/** Ends a line strip, in WebGPU and in WebGL 2. */
const RESTART = 0xffffffff;

/** The vertices that begin a strip, other than the first, in rising order. */
export function stripStarts({ offsets, jumps }: SampleLayout): Uint32Array {
  const curveStarts = offsets.subarray(1, -1);
  const starts = new Uint32Array(curveStarts.length + jumps.length);
  starts.set(curveStarts);
  starts.set(jumps, curveStarts.length);
  return jumps.length > 0 ? starts.sort() : starts;
}

/** Indices that draw `count` vertices from `first` on as strips, in one call. They count from `first`. */
export function stripIndices(starts: Uint32Array, first: number, count: number): Uint32Array {
  const inside = starts.filter((start) => start > first && start < first + count);
  const indices = new Uint32Array(count + inside.length);
  for (let vertex = 0, restarts = 0; vertex < count; vertex++) {
    if (restarts < inside.length && inside[restarts] === first + vertex) indices[vertex + restarts++] = RESTART;
    indices[vertex + restarts] = vertex;
  }
  return indices;
}
