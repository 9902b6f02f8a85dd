import { checkLimit, checkNumber, checkOptions, show } from '../../base/checks.js';
import { NurbsError } from '../../base/errors.js';
import { MAX_VERTICES } from '../../base/limits.js';
import { checkWorkOptions, Pacer, type Work, type WorkOptions } from '../../base/pace.js';
import type { Engine } from '../../engine/types.js';
import { readTolerance } from '../../sampling/polyline/tolerance.js';
import { stretchOf } from '../affine.js';
import { readHead } from '../check-model.js';
import type { Model } from '../model.js';
import { assemblyOf } from '../parts/assembly-of.js';
import type { Assembly } from '../parts/part.js';
import { placementsOf } from '../parts/tree.js';
import { defaultTolerance } from './extent.js';
import { withFlatLists } from './flat-mesh.js';
import type { MeshPart, ModelMesh } from './model-mesh.js';
import { type Means, PartMesher } from './part-mesher.js';

/** Options of {@link tessellateModel}. */
export interface ModelMeshOptions extends WorkOptions {
  /** The greatest distance from the model, in its units. Default: the 1, 2 or 5 at or below 5e-4 of its size. */
  readonly tolerance?: number;
  /** As in a batch's `tessellate`. */
  readonly angle?: number;
  /** As in a batch's `tessellate`. */
  readonly sewing?: number;
  /** Gets each of the mesh's `parts` as soon as it is done, in their order. */
  readonly onPart?: (part: MeshPart, index: number) => void;
}

/** Meshes all faces and curves of a model, each part once. A face that cannot be meshed becomes a warning. */
export async function tessellateModel(
  engine: Engine,
  model: Model,
  options: ModelMeshOptions = {},
): Promise<Required<ModelMesh>> {
  if (typeof engine?.surfaces !== 'function') {
    const message = `tessellateModel takes an engine from createEngine() first, not ${show(engine)}`;
    throw new NurbsError('invalid-argument', message);
  }
  return meshModel(model, options, { engine });
}

/** The same without an engine. */
export async function meshModel(
  model: Model,
  options: ModelMeshOptions = {},
  means: Means = {},
): Promise<Required<ModelMesh>> {
  const { name, units, warnings } = readHead(model, 'tessellateModel');
  checkMeshOptions(options);
  const pacer = new Pacer(options);
  const assembly = assemblyOf(model, 'tessellateModel');
  const tolerance = options.tolerance ?? (await pacer.run(defaultTolerance(assembly)));
  const { angle, sewing } = options;
  const settings = Array.from(await pacer.run(stretchesOf(assembly)), (stretch) => ({
    tolerance: tolerance / stretch,
    angle,
    sewing: sewing && sewing / stretch,
  }));
  const mesher = new PartMesher(pacer, means);
  await pacer.run(mesher.plan(assembly.parts, settings));
  const parts: MeshPart[] = [];
  let vertices = 0;
  for (const [index, content] of assembly.parts.entries()) {
    const part = await mesher.mesh(content, settings[index]);
    vertices += (part.positions.length + part.linePositions.length) / 3;
    checkLimit('vertices', vertices, MAX_VERTICES, 'allow a larger tolerance');
    parts.push(part);
    options.onPart?.(part, index);
    options.signal?.throwIfAborted();
  }
  options.onProgress?.(1);
  const all = [...warnings, ...mesher.warnings.list()];
  return withFlatLists({ name, units, tolerance, warnings: all, parts, tree: assembly.tree });
}

export function checkMeshOptions(options: ModelMeshOptions): void {
  checkOptions('tessellateModel', options, '{ tolerance, signal, onProgress }');
  checkWorkOptions(options);
  const { tolerance, angle, sewing = 0, onPart } = options;
  readTolerance({ tolerance: tolerance ?? 1, angle });
  if (checkNumber('sewing', sewing) < 0) {
    throw new NurbsError('invalid-argument', `sewing must not be negative, but is ${sewing}`);
  }
  if (onPart !== undefined && typeof onPart !== 'function') {
    throw new NurbsError('invalid-argument', `onPart must be a function, not ${show(onPart)}`);
  }
}

/** For each part, by how much its largest copy is enlarged. */
function* stretchesOf({ parts, tree }: Assembly): Work<Float64Array> {
  const stretches = new Float64Array(parts.length);
  let count = 0;
  for (const { part, matrix } of placementsOf(tree)) {
    stretches[part] = Math.max(stretches[part], stretchOf(matrix));
    if (++count % 256 === 0) yield;
  }
  // A turn is no stretch, whatever its rounding.
  return stretches.map((stretch) => (stretch === 0 || Math.abs(stretch - 1) < 1e-9 ? 1 : stretch));
}
