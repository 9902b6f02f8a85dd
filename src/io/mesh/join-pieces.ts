import type { Work } from '../../base/pace.js';
import { lastAtMost } from '../../base/search.js';
import type { PartTriangles } from '../../mesh/part-mesh.js';
import type { TaggedLook } from '../parts/own-members.js';
import type { Depot } from './depot.js';
import type { MeshPart, PartFace } from './model-mesh.js';

/** A face before it has its place in the part. */
export type FaceLabel = Pick<PartFace, 'look' | 'shape' | 'kind' | 'surface'>;

/** Faces that were meshed together. */
export interface Piece {
  readonly triangles: PartTriangles;
  readonly labels: readonly FaceLabel[];
}

type Faces = Omit<MeshPart, 'name' | 'lines' | 'linePositions'>;

/** The faces of a piece that belong to one shape. */
interface Run {
  readonly shape: number;
  readonly piece: number;
  readonly from: number;
  to: number;
}

/** One set of arrays, in which the faces are in the order of their shapes. A failed face is left out. */
export function* joinPieces(pieces: readonly Piece[], looks: readonly TaggedLook[], depot: Depot): Work<Faces> {
  const faces: PartFace[] = [];
  if (pieces.length === 1) {
    const { positions, normals, indices, edgeIndices, edgeOffsets } = pieces[0].triangles;
    for (let face = 0; face < pieces[0].labels.length; face++) {
      addFace(faces, pieces[0], face, looks, 0, 0);
      if (face % 64 === 63) yield;
    }
    return { positions, normals, indices, faces, edges: { indices: edgeIndices, offsets: edgeOffsets } };
  }

  const total = (key: 'positions' | 'indices' | 'edgeIndices' | 'edgeOffsets'): number =>
    pieces.reduce((sum, { triangles }) => sum + triangles[key].length, 0);
  const positions = new Float64Array(total('positions'));
  const normals = new Float64Array(positions.length);
  const indices = new Uint32Array(total('indices'));
  /** For each face of each piece: by how much its vertices have moved on. */
  const shifts: number[][] = pieces.map(() => []);
  let [vertex, triangle] = [0, 0];
  for (const { piece, from, to } of yield* runsOf(pieces)) {
    const { triangles: own, labels } = pieces[piece];
    const { offsets, triangleOffsets } = own;
    const shift = vertex - offsets[from];
    positions.set(own.positions.subarray(3 * offsets[from], 3 * offsets[to]), 3 * vertex);
    normals.set(own.normals.subarray(3 * offsets[from], 3 * offsets[to]), 3 * vertex);
    indices.set(own.indices.subarray(3 * triangleOffsets[from], 3 * triangleOffsets[to]), 3 * triangle);
    const end = triangle + triangleOffsets[to] - triangleOffsets[from];
    for (let at = 3 * triangle; at < 3 * end; at++) indices[at] += shift;
    for (let face = from; face < to; face++) {
      shifts[piece].push(shift);
      addFace(faces, pieces[piece], face, looks, shift, triangle - triangleOffsets[from]);
    }
    vertex = offsets[to] + shift;
    triangle = end;
    if (to === labels.length) depot.release(own);
    yield;
  }

  const edges = {
    indices: new Uint32Array(total('edgeIndices')),
    offsets: new Uint32Array(total('edgeOffsets') - pieces.length + 1),
  };
  let [at, edge] = [0, 0];
  for (const [piece, { triangles }] of pieces.entries()) {
    const own = shifts[piece];
    const isWhole = own[0] === own[own.length - 1];
    for (const end of triangles.edgeOffsets.subarray(1)) edges.offsets[++edge] = at + end;
    for (const index of triangles.edgeIndices)
      edges.indices[at++] = index + own[isWhole ? 0 : lastAtMost(triangles.offsets, index, 0, own.length)];
    yield;
  }
  return { positions, normals, indices, faces, edges };
}

/** In the order of their shapes. */
function* runsOf(pieces: readonly Piece[]): Work<Run[]> {
  const runs: Run[] = [];
  for (const [piece, { labels }] of pieces.entries()) {
    for (let face = 0; face < labels.length; face++) {
      const { shape } = labels[face];
      if (face > 0 && shape === labels[face - 1].shape) runs[runs.length - 1].to++;
      else runs.push({ shape, piece, from: face, to: face + 1 });
    }
    if (piece % 256 === 255) yield;
  }
  return runs.sort((a, b) => a.shape - b.shape);
}

function addFace(
  faces: PartFace[],
  { triangles: { offsets, triangleOffsets, openEdgeCounts }, labels }: Piece,
  face: number,
  looks: readonly TaggedLook[],
  vertexShift: number,
  triangleShift: number,
): void {
  if (triangleOffsets[face] === triangleOffsets[face + 1]) return;
  const label = labels[face];
  const { source, layer, color, visible, opacity, name, own } = looks[label.look];
  const item: { -readonly [Key in keyof PartFace]: PartFace[Key] } = {
    source,
    layer,
    color,
    visible,
    look: label.look,
    shape: label.shape,
    kind: label.kind,
    surface: label.surface,
    firstVertex: offsets[face] + vertexShift,
    vertexCount: offsets[face + 1] - offsets[face],
    firstTriangle: triangleOffsets[face] + triangleShift,
    triangleCount: triangleOffsets[face + 1] - triangleOffsets[face],
    openEdges: openEdgeCounts[face],
  };
  if (own) Object.assign(item, { own });
  if (opacity !== undefined) item.opacity = opacity;
  if (name !== undefined) item.name = name;
  faces.push(item);
}

export function joined(arrays: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(arrays.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const array of arrays) {
    all.set(array, at);
    at += array.length;
  }
  return all;
}

/** Each list with a number that is added to it. */
export function joinedIndices(lists: readonly (readonly [Uint32Array, number])[]): Uint32Array<ArrayBuffer> {
  const all = new Uint32Array(lists.reduce((sum, [{ length }]) => sum + length, 0));
  let at = 0;
  for (const [indices, shift] of lists) for (let i = 0; i < indices.length; i++) all[at++] = indices[i] + shift;
  return all;
}
