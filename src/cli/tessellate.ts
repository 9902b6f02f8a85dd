import { NurbsError } from '../base/errors.js';
import {
  type MeshPart,
  type Model,
  type ModelMesh,
  type ModelWarning,
  writeGlb,
  writeJson,
  writeObj,
  writeStl,
  writeSvg,
} from '../io/index.js';
import { boundsOfMesh } from '../io/mesh/extent.js';
import { totalOf } from '../io/parts/tree.js';
import { FILE, Warnings } from '../io/warnings.js';
import type { Request } from './arguments.js';
import { describe, onEngine } from './backend.js';
import { type Contents, contentsOf, someOf, sumOf } from './contents.js';
import { checkNotEmpty, checkWritable, loadModel, writeWhole } from './files.js';
import { meshOnThreads } from './mesh.js';
import { counted, type Terminal } from './terminal.js';

type Format = Exclude<NonNullable<Request['output']>['format'], '.dxf'>;

export async function tessellate(request: Request, terminal: Terminal, signal: AbortSignal): Promise<boolean> {
  const { input, tolerance, angle, sewing, up, plane } = request;
  const { path, format } = request.output as { path: string; format: Format };
  await checkWritable(path, input);
  const model = await loadModel(request, terminal, signal);
  checkNotEmpty(model);
  const contents = contentsOf(model);
  if (format === '.json') {
    await writeWhole(path, writeJson(model), signal);
    const { curves, faces: surfaces } = contents;
    const wrote = `${path}: ${counted(curves, 'curve')} and ${counted(surfaces, 'face')}, exact`;
    terminal.report({ input, output: path, units: model.units, curves, surfaces }, [['wrote', wrote]], model.warnings);
    return true;
  }

  const options = {
    tolerance,
    angle,
    sewing,
    signal,
    threads: request.threads,
    onProgress: terminal.progress('meshing'),
  };
  // Only curves run on the engine, so a GPU is not looked for without them.
  const needsNone = request.backend === 'auto' && contents.curves === 0;
  const [[mesh, threads], opened] = await onEngine(needsNone ? 'cpu' : request.backend, (engine) =>
    meshOnThreads(partFor(format, model, contents), options, engine),
  );
  const used = needsNone ? { ...opened, detail: 'faces are always meshed there' } : opened;
  const placed = (countOf: (part: MeshPart) => number): number => totalOf(mesh.tree, mesh.parts.map(countOf));
  const counts = {
    faces: placed(({ faces }) => faces.length),
    triangles: placed(({ indices }) => indices.length / 3),
    openEdges: placed(({ faces }) => sumOf(faces, ({ openEdges }) => openEdges)),
    lines: placed(({ lines }) => lines.length),
    segments: placed(({ lines }) => sumOf(lines, ({ vertexCount }) => vertexCount - 1)),
  };
  if (counts.faces + counts.lines === 0) {
    throw new NurbsError('invalid-file', `no face of ${model.name} gives triangles: ${mesh.warnings.at(-1)?.message}`);
  }
  const writers = {
    '.glb': () => writeGlb(mesh, { up }),
    '.stl': () => writeStl(mesh),
    '.obj': () => writeObj(mesh),
    '.svg': () => writeSvg(mesh, { plane }),
  };
  terminal.goOnTo('writing');
  await writeWhole(path, await writers[format](), signal);

  const rows: [string, string][] = [['wrote', path]];
  const seams =
    counts.openEdges > 0 ? `${counted(counts.openEdges, 'open edge')} (--sewing closes gaps)` : 'watertight';
  if (counts.faces > 0)
    rows.push(['faces', `${counts.faces}, with ${counted(counts.triangles, 'triangle')}; ${seams}`]);
  if (counts.lines > 0) rows.push(['lines', `${counts.lines}, with ${counted(counts.segments, 'segment')}`]);
  const [parts, placements] = [mesh.parts.length, placed(() => 1)];
  if (placements > 1) rows.push(['parts', `${parts}, in ${counted(placements, 'place')}`]);
  const aside = used.backend === 'webgpu' && counts.faces > 0 ? '; faces on the CPU' : '';
  rows.push(['tolerance', `${mesh.tolerance} ${mesh.units ?? ''}`.trim()], ['backend', describe(used) + aside]);
  if (threads > 1) rows.push(['threads', String(threads)]);
  const data = {
    input,
    output: path,
    units: mesh.units,
    tolerance: mesh.tolerance,
    ...counts,
    parts,
    placements,
    ...used,
    threads,
  };
  terminal.report(data, rows, [...mesh.warnings, ...lossesIn(format, contents, mesh)]);
  return true;
}

/** What the format can hold. If that is nothing, the writer says so. */
function partFor(format: Format, model: Model, { curves, faces }: Contents): Model {
  if (curves === 0 || faces === 0 || (format !== '.stl' && format !== '.svg')) return model;
  return someOf(model, (shape) => 'curve' in shape === (format === '.svg'));
}

function lossesIn(format: Format, { tallies }: Contents, mesh: Required<ModelMesh>): ModelWarning[] {
  const warnings = new Warnings();
  for (const { look, curves, faces } of tallies) {
    if (format === '.svg' && faces > 0) warnings.skipped(look, 'SVG holds no faces', faces);
    if (format === '.stl' && curves > 0) warnings.skipped(look, 'STL holds no curves', curves);
  }
  if (format === '.glb' && !mesh.units)
    warnings.assumed(FILE, 'the file has no units, so GLB readers will take them for metres');
  if (format !== '.stl') return warnings.list();

  const { min, max } = boundsOfMesh(mesh);
  const rounding = 2 ** -24 * Math.max(...min.map(Math.abs), ...max.map(Math.abs));
  if (rounding > mesh.tolerance / 10) {
    warnings.assumed(
      FILE,
      `STL rounds these coordinates by up to ${rounding.toPrecision(2)}: OBJ keeps all their digits`,
    );
  }
  return warnings.list();
}
