import type { Pacer, Work } from '../../base/pace.js';
import type { Engine } from '../../engine/types.js';
import { type NurbsSurface, surfaceData } from '../../geometry/surface/surface.js';
import { meshPart } from '../../mesh/mesh-part.js';
import type { PartMeshSettings, PartTriangles } from '../../mesh/part-mesh.js';
import type { Topology } from '../../solid/topology.js';
import type { PartContent, PartShape, Triangles } from '../parts/part.js';
import { type Subject, Warnings } from '../warnings.js';
import { Depot } from './depot.js';
import { type FaceLabel, joinPieces, type Piece } from './join-pieces.js';
import { CURVE_WEIGHT, meshCurves } from './mesh-curves.js';
import type { MeshPart } from './model-mesh.js';
import { faceOut, orient } from './orient.js';
import { fromReadyTriangles } from './ready-triangles.js';

/** Faces that are meshed together: a solid, or the loose faces of a part. */
export interface MeshJob {
  readonly topology: Topology;
  readonly settings: PartMeshSettings;
}

/** Other threads, which may do some of the jobs. */
export interface Helpers {
  /** The jobs come in the order in which they are needed. */
  offer(jobs: readonly MeshJob[], onDone: (job: MeshJob) => void): void;
  /** The job's result, or nothing if it is left to the caller. */
  claim(job: MeshJob): Promise<PartTriangles | undefined> | undefined;
}

/** What may do a share of the work. */
export interface Means {
  /** For the curves. */
  readonly engine?: Engine;
  readonly helpers?: Helpers;
}

interface Job extends MeshJob {
  settings: PartMeshSettings;
  /** By the parts that are still to be meshed. */
  uses: number;
  triangles?: PartTriangles;
}

/** In faces of a solid, for the progress. */
const LOOSE_FACE_WEIGHT = 5;

/** Meshes a model's parts one after another. A solid that several of them hold is meshed once. */
export class PartMesher {
  readonly warnings: Warnings = new Warnings();
  readonly #pacer: Pacer;
  readonly #means: Means;
  /** By the solid, or by the part that holds the loose faces. */
  readonly #jobs = new Map<Topology | PartContent, Job>();

  constructor(pacer: Pacer, means: Means) {
    this.#pacer = pacer;
    this.#means = means;
  }

  *plan(parts: readonly PartContent[], settings: readonly PartMeshSettings[]): Work {
    let total = 0;
    const add = (key: Topology | PartContent, topology: Topology, wanted: PartMeshSettings): void => {
      const job = this.#jobs.get(key) ?? { topology, settings: wanted, uses: 0 };
      if (job.uses++ === 0) total += weightOf(job);
      if (wanted.tolerance < job.settings.tolerance) job.settings = wanted;
      this.#jobs.set(key, job);
    };
    for (const [index, part] of parts.entries()) {
      const loose: NurbsSurface[] = [];
      for (const shape of part.shapes) {
        if ('topology' in shape) add(shape.topology, shape.topology, settings[index]);
        else if ('surface' in shape) loose.push(shape.surface);
        else if ('curve' in shape) total += CURVE_WEIGHT;
      }
      if (loose.length > 0) add(part, looseFaces(loose), settings[index]);
      yield;
    }
    this.#pacer.total = total || 1;
    this.#means.helpers?.offer([...this.#jobs.values()], (job) => this.#pacer.note(weightOf(job)));
  }

  async mesh(part: PartContent, settings: PartMeshSettings): Promise<MeshPart> {
    const { name, looks, shapes } = part;
    const pacer = this.#pacer;
    const pieces: Piece[] = [];
    const depot = new Depot();
    const loose: FaceLabel[] = [];
    const ready = { labels: [] as FaceLabel[], meshes: [] as Triangles[] };
    let surface = 0;
    for (let shape = 0; shape < shapes.length; shape++) {
      const member: PartShape = shapes[shape];
      const labelOf = (look: number, kind: FaceLabel['kind']): FaceLabel => ({
        look,
        shape,
        kind,
        surface: kind === 'mesh' ? null : surface++,
      });
      if ('topology' in member) {
        const { faces } = member.topology;
        const labels = member.looks.map((look, face) => labelOf(look, faces[face].surface.kind));
        pieces.push({ labels, triangles: depot.keep(await this.#run(member.topology, labels, looks)) });
      } else if ('surface' in member) loose.push(labelOf(member.look, 'spline'));
      else if ('triangles' in member) {
        ready.labels.push(labelOf(member.look, 'mesh'));
        ready.meshes.push(member.triangles);
      }
      if (shape % 1024 === 1023) await pacer.advance(0);
    }
    if (loose.length > 0) {
      const triangles = await this.#run(part, loose, looks);
      await pacer.run(orient(triangles));
      pieces.push({ labels: loose, triangles });
    }
    if (ready.meshes.length > 0) {
      pieces.push({ labels: ready.labels, triangles: await pacer.run(fromReadyTriangles(ready.meshes)) });
    }
    const faces = await pacer.run(joinPieces(pieces, looks, depot));
    return { name, ...faces, ...(await meshCurves(part, settings, pacer, this.#means.engine)) };
  }

  async #run(key: Topology | PartContent, labels: readonly FaceLabel[], looks: PartContent['looks']) {
    const job = this.#jobs.get(key) as Job;
    if (--job.uses === 0) this.#jobs.delete(key);
    if (job.triangles) return job.triangles;
    const helped = await this.#means.helpers?.claim(job);
    job.triangles = helped ?? (await this.#pacer.run(meshPart(job.topology, job.settings), weightOf(job)));
    await this.#pacer.run(faceOut(job.triangles, job.topology.shells));
    const subjectOf = (face: number): Subject => {
      const { entity } = job.topology.faces[face];
      const place = entity === undefined ? `surface ${labels[face].surface}` : `#${entity}`;
      return { source: looks[labels[face].look].source, place };
    };
    const { failures, doubts = [] } = job.triangles;
    for (const { face, cause } of failures) this.warnings.skipped(subjectOf(face), `it could not be meshed: ${cause}`);
    for (const { face, cause } of doubts) this.warnings.assumed(subjectOf(face), cause);
    return job.triangles;
  }
}

export function weightOf({ topology: { faces, edges } }: MeshJob): number {
  return faces.length * (edges.length > 0 ? 1 : LOOSE_FACE_WEIGHT);
}

export function looseFaces(surfaces: readonly NurbsSurface[]): Topology {
  const faces = surfaces.map((surface) => ({
    surface: { kind: 'spline', data: surfaceData(surface) } as const,
    sameSense: true,
    loops: [],
  }));
  return { vertices: new Float64Array(), edges: [], faces, shells: [] };
}
