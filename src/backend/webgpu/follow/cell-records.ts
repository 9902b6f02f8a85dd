// The surfaces of a coarse mesh's cells, as shaders/follow/surface.wgsl reads them.

import { lastAtMost } from '../../../base/search.js';
import { pointAt, type Vec3 } from '../../../geometry/points.js';
import { cross, dot, length, scaled, subtract, unit } from '../../../geometry/vectors.js';
import type { CoarseCell } from '../../../mesh/coarse/coarse-mesh.js';
import type { FittedPatches } from '../../../mesh/coarse/fit-patches.js';
import { BASE, FRAME_SIZE, RATE, SHIFT } from '../../../pieces/curves/cut-table.js';
import type { PackedSurfaces } from '../../../pieces/patches/packed-surfaces.js';
import type { PatchPool } from '../../../pieces/patches/patch-pool.js';
import { NO_POLE } from '../../../pieces/patches/poles.js';
import { AxisLocator } from '../../../sampling/patch-sites.js';
import { Plane, Turned } from '../../../solid/evaluate/analytic.js';
import { domainOf } from '../../../solid/evaluate/spline.js';
import { FRAME_WORDS, writePatchRecord } from '../surfaces/patch-record.js';
import { PATCHES, PLANE, TURNED_CIRCLE, TURNED_LINE } from './follow-shaders.js';
import type { Words } from './words.js';

export interface CellRecord {
  readonly address: number;
  readonly kind: number;
  /** What its parameters count from. */
  readonly middle: readonly number[];
  /** Of patches: the degrees, and where the pieces of each direction start. */
  readonly degrees: readonly number[];
  readonly starts: readonly (readonly number[])[];
}

/** One direction of a grid of patches. `offset` is its share of a patch's address. */
interface AxisPiece {
  readonly start: number;
  readonly middle: number;
  readonly rate: number;
  readonly offset: number;
}

const values = new Float64Array(9);

export const patchVectors = ({ size }: PatchPool): number => (size + FRAME_WORDS) / 4;

const middleOf = ({ box }: CoarseCell): number[] => [(box[0] + box[1]) / 2, (box[2] + box[3]) / 2];

/** Makes room for all patches, and returns where each pool's begin. Those of a dynamic batch are left to the GPU. */
export function addPatches(patches: Words, packed: PackedSurfaces, origin: Readonly<Vec3>): Map<PatchPool, number> {
  return new Map(
    packed.pools.map((pool) => {
      const size = patchVectors(pool);
      const first = patches.reserve(size * pool.count);
      for (let patch = 0; patch < pool.count && !packed.dynamic; patch++)
        writePatchRecord(pool, patch, origin, false, patches.floats, 4 * (first + size * patch));
      return [pool, first];
    }),
  );
}

export const isAnalytic = ({ surface }: CoarseCell): boolean => surface instanceof Plane || surface instanceof Turned;

export function addAnalyticCell(tables: Words, cell: CoarseCell, origin: Readonly<Vec3>): CellRecord {
  const { surface } = cell;
  const middle = middleOf(cell);
  const vectorsAt = (du: number, dv: number): Vec3[] => {
    surface.evaluate(middle[0] + du, middle[1] + dv, values);
    return [0, 1, 2].map((index) => pointAt(values, index));
  };
  const [point, su, sv] = vectorsAt(0, 0);
  const kind = surface instanceof Turned ? (surface.tube === 0 ? TURNED_LINE : TURNED_CIRCLE) : PLANE;
  const address = tables.addIntegers(kind, Number(!cell.sameSense), 0, 0, 0, 0, 0, 0);
  tables.addFloats([...subtract(point, origin), length(su)]);
  if (kind === PLANE) tables.addFloats([...su, 0, ...sv, 0]);
  else {
    const [x, y] = [unit(subtract(point, vectorsAt(Math.PI, 0)[0])), unit(su)];
    const inwards = scaled(subtract(vectorsAt(0, Math.PI)[0], point), kind === TURNED_CIRCLE ? 0.5 : 0);
    const z = cross(x, y);
    tables.addFloats([...x, 0, ...y, 0, dot(sv, x), dot(sv, z), dot(inwards, x), dot(inwards, z)]);
  }
  return { address, kind, middle, degrees: [0, 0], starts: [[], []] };
}

/** `first` is where the patches of the surface's pool begin. */
export function addSplineCell(
  tables: Words,
  cell: CoarseCell,
  packed: PackedSurfaces,
  index: number,
  first: number,
): CellRecord {
  const pool = packed.poolOf(index);
  const size = patchVectors(pool);
  const domain = domainOf(packed.members[index]);
  const firstPatch = packed.patchOf(index, packed.axisU.firstPieces[index], packed.axisV.firstPieces[index]);
  const lists = [packed.axisU, packed.axisV].map((axis, k) => {
    const [from, to] = [cell.box[2 * k], cell.box[2 * k + 1]];
    const period = k === 0 ? cell.surface.periodU : cell.surface.periodV;
    const { frames } = axis.poolOf(index).cuts;
    const [base, stride] = k === 0 ? [first + size * firstPatch, size * packed.axisV.pieceCounts[index]] : [0, size];
    const pieces: AxisPiece[] = [];
    // A closed surface repeats beyond its domain.
    let shift = period && period * Math.floor((from - domain[2 * k]) / period);
    do {
      const within = new AxisLocator(axis, index, from - shift, to - shift);
      for (let piece = within.first; piece < within.end; piece++) {
        const rate = frames[FRAME_SIZE * piece + RATE];
        const middle = shift + frames[FRAME_SIZE * piece + BASE] + frames[FRAME_SIZE * piece + SHIFT] / rate;
        const offset = base + stride * (piece - axis.firstPieces[index]);
        pieces.push({ start: shift + within.startOf(piece), middle, rate, offset });
      }
      shift += period;
    } while (period > 0 && domain[2 * k] + shift < to);
    return pieces;
  });
  return addPatchCell(tables, cell, [pool.degreeU, pool.degreeV], lists, domain);
}

export function addFittedCell(
  tables: Words,
  patches: Words,
  cell: CoarseCell,
  { degrees, breaks, coefficients }: FittedPatches,
  origin: Readonly<Vec3>,
): CellRecord {
  const terms = (degrees[0] + 1) * (degrees[1] + 1);
  const first = patches.count;
  const vectorAt = (at: number): Vec3 => [coefficients[3 * at], coefficients[3 * at + 1], coefficients[3 * at + 2]];
  for (let at = 0; at < coefficients.length / 3; at += terms) {
    const centre = subtract(vectorAt(at), origin);
    patches.addFloats([...centre, NO_POLE, 1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 1]);
    for (let term = 1; term < terms; term++) patches.addFloats([...vectorAt(at + term), 0]);
  }
  const lists = breaks.map((list, k) =>
    list.slice(1).map((end, i) => ({
      start: list[i],
      middle: (list[i] + end) / 2,
      rate: 2 / (end - list[i]),
      offset: k === 0 ? first + (terms + 3) * (breaks[1].length - 1) * i : (terms + 3) * i,
    })),
  );
  return addPatchCell(tables, cell, degrees, lists, cell.box);
}

function addPatchCell(
  tables: Words,
  cell: CoarseCell,
  degrees: readonly number[],
  lists: readonly AxisPiece[][],
  domain: readonly number[],
): CellRecord {
  const middle = middleOf(cell);
  const address = tables.addIntegers(PATCHES, Number(!cell.sameSense), degrees[0], degrees[1]);
  const [perU, perV] = [1 / (domain[1] - domain[0]), 1 / (domain[3] - domain[2])];
  tables.addFloats([(middle[0] - domain[0]) * perU, (middle[1] - domain[2]) * perV, perU, perV]);
  tables.addIntegers(address + 3, lists[0].length, address + 3 + lists[0].length, lists[1].length);
  for (const [k, list] of lists.entries()) {
    for (const piece of list) {
      const at = tables.addFloats([piece.start - middle[k], piece.middle - middle[k], piece.rate, 0]);
      tables.integers[4 * at + 3] = piece.offset;
    }
  }
  return { address, kind: PATCHES, middle, degrees, starts: lists.map((list) => list.map(({ start }) => start)) };
}

/** How often a surface can turn its bend between these pairs of u and v. */
export function wavesAmong({ degrees, starts }: CellRecord, uvs: readonly number[]): number {
  let most = 0;
  for (let axis = 0; axis < 2 && starts[axis].length > 0; axis++) {
    let [low, high] = [Infinity, -Infinity];
    for (let at = axis; at < uvs.length; at += 2) [low, high] = [Math.min(low, uvs[at]), Math.max(high, uvs[at])];
    const pieceAt = (t: number): number => lastAtMost(starts[axis], t, 0, starts[axis].length);
    const margin = 1e-3 * (high - low);
    const [first, last] = [pieceAt(low + margin), pieceAt(high - margin)];
    most = Math.max(most, last - first + Math.min(degrees[axis], 9) / 3);
    // Even steps must not pass over a narrow piece.
    for (let piece = first + 1; piece < last; piece++)
      most = Math.max(most, (high - low) / (starts[axis][piece + 1] - starts[axis][piece]));
  }
  return most;
}
