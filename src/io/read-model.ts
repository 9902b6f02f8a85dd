import { checkBoolean, checkLimit, checkOptions, show } from '../base/checks.js';
import { NurbsError, withPrefix } from '../base/errors.js';
import { MAX_FILE_BYTES } from '../base/limits.js';
import { checkWorkOptions, pause, runPaced, type Work, type WorkOptions } from '../base/pace.js';
import { binaryRecords } from './dxf/binary-records.js';
import { readDxf } from './dxf/read-dxf.js';
import { textRecords } from './dxf/text-records.js';
import { readIges } from './iges/read-iges.js';
import { readJson } from './json/read-json.js';
import type { Model } from './model.js';
import { modelOf } from './parts/flat-model.js';
import type { Assembly } from './parts/part.js';
import { reunite } from './parts/reunite.js';
import { type Format, recognise } from './recognise.js';
import { readRhino } from './rhino/read-rhino.js';
import { isWholeStep, stepBytes } from './step/bytes.js';
import { readStep } from './step/read-step.js';
import { decodeInSteps, tidy } from './text.js';
import type { Units } from './units.js';
import { Warnings } from './warnings.js';

/** A file's bytes, or its text. */
export type ModelFile = ArrayBuffer | ArrayBufferView | Blob | string;

/** Options of {@link readModel}. */
export interface ReadOptions extends WorkOptions {
  /** For messages, and for `model.name`. The format is told by the content alone. */
  readonly name?: string;
  /** Reads what is left of a file that is cut off, with a warning in place of the error. Default: false. */
  readonly partial?: boolean;
  /**
   * Supplies a file that a STEP assembly refers to, or nothing. The name is relative to the first file's folder, with
   * `/` between folders. It comes from the file, so check it before you open anything by it.
   */
  readonly resolve?: (name: string) => Promise<ModelFile | undefined> | ModelFile | undefined;
  /**
   * For a Rhino file: the module of the `rhino3dm` package, a promise of it, or a function that gives it, which is
   * called once, at the first such file. Default: the installed package, in Node and with Vite.
   */
  readonly rhino3dm?: object;
}

const LARGE_FILE_BYTES = 1e6;
const MANY_PARTS = 1000;

/** Reads a STEP, IGES, DXF or Rhino file, or the JSON of `writeJson`. A string is the file's text, and not its path. */
export async function readModel(file: ModelFile, options: ReadOptions = {}): Promise<Required<Model>> {
  checkOptions('readModel', options, '{ name, signal, onProgress }');
  checkWorkOptions(options);
  const { name, partial = false } = options;
  checkBoolean('partial', partial);
  if (name !== undefined && typeof name !== 'string') {
    throw new NurbsError('invalid-argument', `name must be a string, not ${show(name)}`);
  }
  if (options.resolve !== undefined && typeof options.resolve !== 'function') {
    throw new NurbsError('invalid-argument', `resolve must be a function, not ${show(options.resolve)}`);
  }
  try {
    const content = file instanceof Blob ? await bytesOf(file) : contentOf(file);
    checkSize(content.length);
    const format = isWholeStep(content) ? 'step' : recognise(content);
    const model = await (format === 'step' || format === 'zip' || format === 'gzip'
      ? readStepModel(content, options)
      : format === '3dm'
        ? readRhinoModel(content as Uint8Array, options)
        : runPaced(read(content, format, name, partial), options));
    // Meshing comes next, whose first stretch would else add to the last one here.
    if (content.length > LARGE_FILE_BYTES) await pause();
    return model;
  } catch (error) {
    throw name ? withPrefix(`${name}: `, error) : error;
  }
}

function checkSize(bytes: number): void {
  checkLimit('bytes', bytes, MAX_FILE_BYTES, 'export the model in parts');
}

async function bytesOf(blob: Blob): Promise<Uint8Array> {
  checkSize(blob.size);
  return new Uint8Array(await blob.arrayBuffer());
}

async function readStepModel(content: Uint8Array | string, options: ReadOptions): Promise<Required<Model>> {
  const { name = '', partial = false, resolve, signal, onProgress } = options;
  const warnings = new Warnings();
  const load = async (other: string): Promise<Uint8Array | undefined> => {
    const file = await resolve?.(other);
    if (file === undefined || file === null) return undefined;
    const otherContent = file instanceof Blob ? await bytesOf(file) : contentOf(file);
    checkSize(otherContent.length);
    return stepBytes(otherContent, warnings, signal);
  };
  const bytes = await stepBytes(content, warnings, signal);
  const { units, ...assembly } = await readStep(
    bytes,
    { partial, signal, onProgress, load: resolve && load },
    warnings,
  );
  if (assembly.parts.length > MANY_PARTS) await pause();
  return modelOf({ name, units, warnings: warnings.list() }, assembly);
}

async function readRhinoModel(bytes: Uint8Array, options: ReadOptions): Promise<Required<Model>> {
  const warnings = new Warnings();
  const { units, ...assembly } = await readRhino(bytes, options, warnings);
  return modelOf({ name: options.name ?? '', units, warnings: warnings.list() }, assembly);
}

function contentOf(file: unknown): Uint8Array | string {
  if (typeof file === 'string') return file;
  if (ArrayBuffer.isView(file)) return new Uint8Array(file.buffer, file.byteOffset, file.byteLength);
  if (Object.prototype.toString.call(file) === '[object ArrayBuffer]') return new Uint8Array(file as ArrayBuffer);
  throw new NurbsError('invalid-argument', `readModel takes a file's bytes, its text or a Blob, not ${show(file)}`);
}

function* read(
  content: Uint8Array | string,
  format: Format,
  name: string | undefined,
  partial: boolean,
): Work<Required<Model>> {
  const warnings = new Warnings();
  const finish = ({ units, ...assembly }: Assembly & { units: Units | null }): Required<Model> =>
    modelOf({ name: name ?? '', units, warnings: warnings.list() }, assembly);
  if (format === 'binary-dxf') {
    // A copy, since the caller may change the bytes during a pause.
    return finish(yield* readDxf(binaryRecords(new Uint8Array(content as Uint8Array), warnings), partial, warnings));
  }
  if (format === 'iges') {
    const { units, ...assembly } = yield* readIges(content, partial, warnings);
    return finish({ units, ...(yield* reunite(assembly)) });
  }
  const text = typeof content === 'string' ? tidy(content) : yield* decodeInSteps(content, warnings);
  if (format === 'json') {
    const { parts, tree, ...head } = yield* readJson(text);
    const all = [...head.warnings, ...warnings.list()];
    return modelOf({ name: head.name || (name ?? ''), units: head.units, warnings: all }, { parts, tree });
  }
  return finish(yield* readDxf(textRecords(text), partial, warnings));
}
