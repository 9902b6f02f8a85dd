// From parameters and sites on curves to vertices: through the SIMD kernels, or without a workspace in JavaScript.

import { BLOCK, JOBS, RESULT, TERMS, type Workspace } from '../../base/simd/workspace.js';
import { FRAME_SIZE } from '../../pieces/curves/cut-table.js';
import type { PackedCurves } from '../../pieces/curves/packed-curves.js';
import type { PiecePool } from '../../pieces/curves/piece-pool.js';
import { type BlockVisitor, DEGREE_SHIFT, locate, PIECE_MASK, pieceAddress } from '../../sampling/locate.js';
import type { HostParameters } from '../backend.js';
import { writeVertex } from './horner.js';
import type { Output } from './output.js';
import { Stage } from './stage.js';

/** The sites at JOBS take half as much room as their locals. */
const LOCALS = JOBS + BLOCK;

/** Takes located parameters, and writes their vertices. */
export function siteWriter(packed: PackedCurves, output: Output): BlockVisitor {
  packed.followPoints();
  const { pools } = packed;
  const { workspace } = output;
  if (!workspace) {
    return (first, count, addresses, locals) => {
      for (let i = 0; i < count; i++)
        writeVertex(pools[addresses[i] >>> DEGREE_SHIFT], addresses[i] & PIECE_MASK, locals[i], output, first + i);
    };
  }
  const stage = new Stage(workspace, output.channels[0].length / 3);
  return (first, count, addresses, locals) => {
    for (let from = 0; from < count; ) {
      const most = Math.min(count, from + BLOCK);
      const to = stageSites(pools, addresses, from, most, stage, workspace.words);
      const vertex = first + from;
      workspace.floats.set(locals.subarray(from, to), LOCALS);
      placeVertices(workspace, to - from, output, vertex);
      if (to < most) stage.clear();
      from = to;
    }
  };
}

export function writeParameters(packed: PackedCurves, { values, curve, count }: HostParameters, output: Output): void {
  const { workspace } = output;
  if (
    workspace &&
    count > 0 &&
    typeof curve === 'number' &&
    writeOnCurve(packed, curve, values, count, workspace, output)
  )
    return;
  locate(packed, values, curve, 0, count, siteWriter(packed, output));
}

/** Lets the kernels locate the parameters too. Returns false if the curve does not fit, or is not worth copying whole. */
function writeOnCurve(
  packed: PackedCurves,
  curve: number,
  values: Float64Array,
  count: number,
  workspace: Workspace,
  output: Output,
): boolean {
  const { floats, words, kernels } = workspace;
  const pool = packed.poolOf(curve);
  const pieces = packed.pieceCounts[curve];
  const size = 4 * (pool.degree + 1);
  const frames = TERMS + size * pieces;
  const starts = frames + FRAME_SIZE * pieces;
  const guides = starts + pieces + 3;
  if (count < pieces || guides + pieces > RESULT) return false;

  packed.followPoints();
  const [piece, cut] = [packed.firstPieces[curve], packed.firstCutOf(curve)];
  floats.set(pool.coefficients.subarray(size * piece, size * (piece + pieces)), TERMS);
  floats.set(pool.cuts.frames.subarray(FRAME_SIZE * cut, FRAME_SIZE * (cut + pieces)), frames);
  floats.set(pool.cuts.starts.subarray(cut, cut + pieces), starts);
  floats.fill(Number.POSITIVE_INFINITY, starts + pieces, guides);
  words.set(pool.cuts.guides.subarray(cut, cut + pieces), 2 * guides);
  const [end, firstSite] = [packed.curves.domainEnd(curve), pieceAddress(pool.degree, 8 * TERMS)];
  for (let from = 0; from < count; from += BLOCK) {
    const length = Math.min(BLOCK, count - from);
    floats.set(values.subarray(from, from + length), LOCALS);
    kernels.locateParameters(
      8 * LOCALS,
      length,
      end,
      8 * starts,
      8 * guides,
      8 * frames,
      pieces,
      firstSite,
      8 * size,
      8 * JOBS,
    );
    placeVertices(workspace, length, output, from);
  }
  return true;
}

function placeVertices({ kernels }: Workspace, count: number, output: Output, vertex: number): void {
  kernels.placeVertices(
    8 * JOBS,
    8 * LOCALS,
    count,
    output.addressOf(0, vertex),
    output.addressOf(1, vertex),
    output.addressOf(2, vertex),
  );
  output.commit(vertex, count);
}

/** Returns where it stopped: at `to`, unless the stage is full before that. */
function stageSites(
  pools: readonly PiecePool[],
  addresses: Uint32Array,
  from: number,
  to: number,
  stage: Stage,
  words: Int32Array,
): number {
  for (let i = from, out = 2 * JOBS; i < to; ) {
    const key = addresses[i] | 0;
    let terms = stage.find(key);
    if (terms === 0) {
      const { degree, coefficients } = pools[key >>> DEGREE_SHIFT];
      if (!stage.hasRoomFor(4 * (degree + 1))) return i;
      terms = stage.add(key, coefficients, key & PIECE_MASK, 4 * (degree + 1));
    }
    const site = (key & ~PIECE_MASK) | terms;
    do words[out++] = site;
    while (++i < to && (addresses[i] | 0) === key);
  }
  return to;
}
