import { asStage, type Work } from '../base/pace.js';
import { boundsAround, sizeOf } from '../geometry/bounds.js';
import type { Topology } from '../solid/topology.js';
import { assemble, polylinesOf } from './assemble.js';
import type { Step } from './face/cell.js';
import { type Chart, finestOf, goalOf } from './face/chart.js';
import { Job, MANY_FACES } from './job.js';
import { addLooseFaces, defaultSewing, type LooseFace, roundingOf } from './loose/loose-faces.js';
import type { PartMeshSettings, PartTriangles } from './part-mesh.js';
import { chartStated, MANY_WALLS, StatedFaces } from './stated/stated-faces.js';
import { NODE, NORMAL, POINT, type Store } from './store.js';

const VERTICES_BETWEEN_PAUSES = 8192;
/** Of the tolerance. Programs fit the trims of two faces apart, and only the corners are sure to agree. */
const WIDEST_SLIT = 0.5;

/** The cells of a part with their walls, before any triangle, and the first step of each edge. */
export function* openPart(
  topology: Topology,
  settings: PartMeshSettings,
): Work<{ job: Job; edges: (Step | null | undefined)[] }> {
  const { faces, vertices } = topology;
  const { tolerance, angle } = settings;
  const job = new Job(faces.length);
  const splines = faces.flatMap(({ surface, loops }) =>
    loops.length === 0 && surface.kind === 'spline' ? [surface.data.points] : [],
  );
  if (faces.length > MANY_FACES) yield;
  const bounds = boundsAround([vertices, ...splines]);
  const size = vertices.length + splines.length > 0 ? sizeOf(bounds) : 0;
  yield;
  const finest = finestOf(tolerance, size);
  const stated = new StatedFaces(job.store, topology, goalOf(tolerance, angle, finest));
  if (faces.length > MANY_FACES) yield;
  const rounding = size > 0 ? roundingOf(bounds) : 0;
  const loose: Omit<LooseFace, 'goal'>[] = [];
  for (let face = 0; face < faces.length; face++) {
    const { surface, loops, sameSense } = faces[face];
    if (loops.length === 0 && surface.kind === 'spline') {
      loose.push({ face, data: surface.data, sameSense });
      continue;
    }
    try {
      const cell = stated.open(face);
      job.cells.push(cell);
      yield* stated.addWalls(cell);
      if (cell.walls.length > MANY_WALLS) yield;
      const rest = chartStated(cell, rounding);
      if (rest) yield* rest;
      job.expect(cell.chart as Chart);
    } catch (error) {
      job.fail(face, error);
    }
    yield (0.3 * (face - loose.length)) / faces.length;
  }

  let sewn: Step[] = [];
  if (loose.length > 0) {
    const { sewing = defaultSewing(tolerance, size) } = settings;
    const goal = goalOf(tolerance - Math.min(sewing, tolerance / 10), angle, finest);
    const work = addLooseFaces(
      job,
      loose.map((face) => ({ ...face, goal })),
      bounds,
      sewing,
      settings.sewing === undefined ? WIDEST_SLIT * tolerance : 0,
    );
    sewn = yield* asStage(work, 0.3 - (0.3 * loose.length) / faces.length, 0.3);
  }
  return { job, edges: stated.edges.concat(sewn) };
}

/** Meshes the faces of a part. A face that cannot be meshed is listed in `failures`, and the others are kept. */
export function* meshPart(topology: Topology, settings: PartMeshSettings): Work<PartTriangles> {
  const { job, edges } = yield* openPart(topology, settings);
  return yield* finishPart(job, edges);
}

/** The triangles of what `openPart` gave. */
export function* finishPart(job: Job, edges: readonly (Step | null | undefined)[]): Work<PartTriangles> {
  yield* asStage(job.triangulate(), 0.3, 0.95);

  const assembly = yield* assemble(job);
  const { cells, nodes, indices, offsets, triangleOffsets, firstOn, openFaces, failures } = assembly;
  const positions = new Float64Array(3 * nodes.length);
  const normals = new Float64Array(3 * nodes.length);
  for (let cell = 0, vertex = 0, due = VERTICES_BETWEEN_PAUSES; cell < cells.length; ) {
    const end = Math.min(assembly.cellEnds[cell], due);
    writeVertices(job.store, nodes, vertex, end, cells[cell].sameSense, positions, normals);
    vertex = end;
    if (end === assembly.cellEnds[cell]) cell++;
    if (end < due) continue;
    due += VERTICES_BETWEEN_PAUSES;
    yield;
  }
  const openEdgeCounts = new Uint32Array(job.faceCount);
  for (const face of openFaces) openEdgeCounts[face]++;
  const doubts = Array.from(job.doubts, ([face, cause]) => ({ face, cause }));
  const lines = yield* polylinesOf(edges, firstOn);
  return { positions, normals, indices, offsets, triangleOffsets, ...lines, openEdgeCounts, failures, doubts };
}

function writeVertices(
  { nodes, joints, jointOf }: Store,
  nodeOf: Int32Array,
  from: number,
  to: number,
  sameSense: boolean,
  positions: Float64Array,
  normals: Float64Array,
): void {
  for (let vertex = from; vertex < to; vertex++) {
    const node = nodeOf[vertex];
    const joint = jointOf[node];
    for (let k = 0; k < 3; k++) {
      positions[3 * vertex + k] = joint < 0 ? nodes[NODE * node + POINT + k] : joints[3 * joint + k];
      normals[3 * vertex + k] = sameSense ? nodes[NODE * node + NORMAL + k] : 0 - nodes[NODE * node + NORMAL + k];
    }
  }
}
