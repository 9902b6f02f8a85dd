import { isList } from '../base/checks.js';
import type { PackedCurves } from '../pieces/curves/packed-curves.js';
import type { PackedSurfaces } from '../pieces/patches/packed-surfaces.js';
import type { PatchPool } from '../pieces/patches/patch-pool.js';
import { forEachRun } from './runs.js';
import { readSampling, SampleLayout, type Sampling } from './sample-layout.js';

/** One number for both directions, or one for u and one for v. */
export type PerDirection = number | readonly [u: number, v: number];

/** The grid of each surface: in each direction as `Sampling` is on a curve. Give one of the two. */
export type GridSampling =
  | { readonly perSpan: PerDirection; readonly count?: undefined }
  | { readonly count: PerDirection; readonly perSpan?: undefined };

export function readGridSampling(options: GridSampling): [Sampling, Sampling] {
  const pick = (value: unknown, axis: number): unknown => (isList(value) && value.length === 2 ? value[axis] : value);
  const along = (axis: number): Sampling =>
    readSampling((options && { perSpan: pick(options.perSpan, axis), count: pick(options.count, axis) }) as Sampling);
  return [along(0), along(1)];
}

/** `count` vertices in a row of the grid, on one patch at s, and at t = start, start + step, …. */
export type RowVisitor = (
  pool: PatchPool,
  patch: number,
  s: number,
  vertex: number,
  count: number,
  start: number,
  step: number,
) => void;

/** Which vertex lies where on which surface. Vertex (i, j) of a surface is its i · (vertices along v) + j. */
export class GridLayout {
  readonly u: SampleLayout;
  readonly v: SampleLayout;
  /** Surface c has the vertices offsets[c] … offsets[c + 1] − 1. */
  readonly offsets: Float64Array;
  readonly count: number;
  readonly #packed: PackedSurfaces;

  constructor(packed: PackedSurfaces, [alongU, alongV]: readonly [Sampling, Sampling]) {
    this.#packed = packed;
    this.u = new SampleLayout(packed.axisU.curves, alongU);
    this.v = new SampleLayout(packed.axisV.curves, alongV);
    this.offsets = new Float64Array(packed.members.length + 1);
    for (const surface of packed.members.keys()) {
      const [rows, columns] = this.sizeOf(surface);
      this.offsets[surface + 1] = this.offsets[surface] + rows * columns;
    }
    this.count = this.offsets[packed.members.length];
  }

  sizeOf(surface: number): [rows: number, columns: number] {
    return [
      this.u.offsets[surface + 1] - this.u.offsets[surface],
      this.v.offsets[surface + 1] - this.v.offsets[surface],
    ];
  }

  /** Covers the vertices from … to − 1 with runs, in order. `vertex` counts from `from`. */
  forEachRun(from: number, to: number, visit: RowVisitor): void {
    const packed = this.#packed;
    for (const surface of packed.members.keys()) {
      const offset = this.offsets[surface];
      if (this.offsets[surface + 1] <= from || offset >= to) continue;
      const [rows, columns] = this.sizeOf(surface);
      const pool = packed.poolOf(surface);
      const runs: number[] = [];
      forEachRun(packed.axisV, this.v, this.v.offsets[surface], this.v.offsets[surface + 1], (_, ...run) =>
        runs.push(...run),
      );
      const firstRow = Math.max(0, Math.floor((from - offset) / columns));
      const endRow = Math.min(rows, Math.ceil((to - offset) / columns));
      const base = this.u.offsets[surface];
      forEachRun(packed.axisU, this.u, base + firstRow, base + endRow, (_, pieceU, row, count, startU, stepU) => {
        // The patches along v are numbered in a row.
        const firstPatch = packed.patchOf(surface, pieceU, 0);
        for (let i = 0; i < count; i++) {
          const rowStart = offset + (firstRow + row + i) * columns;
          for (let at = 0; at < runs.length; at += 5) {
            const first = rowStart + runs[at + 1];
            const skipped = Math.max(0, from - first);
            const length = Math.min(runs[at + 2], to - first) - skipped;
            if (length <= 0) continue;
            visit(
              pool,
              firstPatch + runs[at],
              startU + stepU * i,
              first + skipped - from,
              length,
              runs[at + 3] + runs[at + 4] * skipped,
              runs[at + 4],
            );
          }
        }
      });
    }
  }
}

/** The parameter and the span of each sample of an axis, surface after surface. */
export function axisSites(
  { curves }: PackedCurves,
  layout: SampleLayout,
): { parameters: Float64Array; spans: Uint32Array } {
  const parameters = new Float64Array(layout.count);
  const spans = new Uint32Array(layout.count);
  layout.forEachSpan(0, layout.count, ({ curve, span, curveOffset, left, right, first, end }) => {
    const { knots } = curves.get(curve);
    const step = (knots[span + 1] - knots[span]) / (right - left);
    for (let i = first; i < end; i++) {
      parameters[curveOffset + i] =
        i - left < right - i ? knots[span] + (i - left) * step : knots[span + 1] + (i - right) * step;
      spans[curveOffset + i] = span;
    }
  });
  return { parameters, spans };
}
