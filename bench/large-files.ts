// How reading and meshing grow with a file: time, memory, and the longest stretch without a pause.
//   npm run build && npx tsx bench/large-files.ts [PATTERN] [--read]     --read leaves out the meshing
// Each file gets a new process. The exit code is 1 if a bound is missed.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { igesTiles } from './samples/iges-tiles.js';
import { distinctParts, perforatedPlate, screws, solidsInOnePart } from './samples/step-models.js';

const MB = 1e6;
/** Each is made at a tenth of its size too. */
const FILES: Record<string, [make: (size: number) => string, size: number]> = {
  'STEP, bytes of distinct parts': [distinctParts, 100 * MB],
  'STEP, solids in one part': [solidsInOnePart, 14_000],
  'STEP, holes in one face': [perforatedPlate, 5000],
  'STEP, places of one screw': [screws, 100_000],
  'IGES, trimmed faces': [igesTiles, 10_000],
};
const [MAX_GROWTH, MAX_MEMORY, MAX_STRETCH] = [12, 4, 50];
/** Below this, the engine's own heap outweighs the file. */
const MIN_BYTES_FOR_MEMORY = 50 * MB;

interface Figures {
  readonly bytes: number;
  readonly milliseconds: number[];
  readonly stretches: number[];
  /** Above that of the process before it had the file. */
  readonly peakBytes: number;
  readonly meshBytes: number;
  readonly triangles: number;
  readonly warnings: string[];
}

/** Milliseconds that this thread has run, so that other work on the machine does not count. Only Linux tells. */
function threadClock(): () => number {
  const read = (): number => Number.parseInt(readFileSync('/proc/thread-self/schedstat', 'latin1'), 10) / 1e6;
  return process.platform === 'linux' ? read : (): number => performance.now();
}

async function measure(path: string, meshes: boolean): Promise<Figures> {
  const built = (entry: string): string => new URL(`../dist/${entry}.js`, import.meta.url).href;
  const { createEngine }: typeof import('nurbs-gpu') = await import(built('index'));
  const { readModel, tessellateModel }: typeof import('nurbs-gpu/io') = await import(built('io/index'));
  const engine = await createEngine({ backend: 'cpu' });
  const [now, before] = [threadClock(), process.memoryUsage.rss()];
  const [milliseconds, stretches]: number[][] = [[], []];
  let [last, longest] = [0, 0];
  const note = (): void => {
    [longest, last] = [Math.max(longest, now() - last), now()];
  };
  // A stretch that goes on from reading into meshing counts whole, for the latter.
  const stage = async <Result>(work: () => Promise<Result>): Promise<Result> => {
    const start = now();
    const result = await work();
    milliseconds.push(now() - start);
    stretches.push(Math.max(longest, now() - last));
    longest = 0;
    return result;
  };
  const bytes = readFileSync(path);
  last = now();
  const timer = setInterval(note, 1);
  const model = await stage(() => readModel(bytes));
  const mesh = meshes ? await stage(() => tessellateModel(engine, model, { tolerance: 0.1, angle: 0.5 })) : undefined;
  clearInterval(timer);
  const parts = mesh?.parts ?? [];
  const arrays = parts.flatMap(({ positions, normals, indices, edges }) => [
    positions,
    normals,
    indices,
    edges.indices,
  ]);
  return {
    bytes: bytes.length,
    milliseconds,
    stretches,
    peakBytes: 1024 * process.resourceUsage().maxRSS - before,
    meshBytes: arrays.reduce((sum, array) => sum + array.byteLength, 0),
    triangles: parts.reduce((sum, { indices }) => sum + indices.length / 3, 0),
    warnings: (mesh ?? model).warnings.map(({ message }) => message),
  };
}

function compare(folder: string, pattern: string, flags: string[]): void {
  const [script, path] = [fileURLToPath(import.meta.url), join(folder, 'model')];
  const judge = (what: string, value: number, bound: number): void => {
    console.log(`  ${what}: ${value.toFixed(1)}, ${value <= bound ? 'within' : 'MISSES'} ${bound}`);
    if (!(value <= bound)) process.exitCode = 1;
  };
  const rounded = (values: number[]): string => values.map(Math.round).join(' and ');
  for (const [name, [make, size]] of Object.entries(FILES).filter(([name]) => name.match(pattern))) {
    const [small, large] = [size / 10, size].map((amount) => {
      writeFileSync(path, make(amount));
      const output = execFileSync(process.execPath, [...process.execArgv, script, '--measure', path, ...flags]);
      const figures: Figures = JSON.parse(String(output));
      const { bytes, milliseconds, stretches, peakBytes, triangles } = figures;
      console.log(
        `${name} ${amount}: ${(bytes / MB).toFixed(1)} MB, ${triangles} triangles, ${rounded(milliseconds)} ms, ` +
          `at most ${rounded(stretches)} ms at a stretch, ${Math.round(peakBytes / MB)} MB at the peak`,
      );
      return figures;
    });
    const total = ({ milliseconds }: Figures): number => milliseconds.reduce((a, b) => a + b);
    judge('time, for 10 times the size', total(large) / total(small), MAX_GROWTH);
    judge('longest stretch in ms', Math.max(...small.stretches, ...large.stretches), MAX_STRETCH);
    if (large.bytes >= MIN_BYTES_FOR_MEMORY) {
      judge('peak memory less the mesh, in files', (large.peakBytes - large.meshBytes) / large.bytes, MAX_MEMORY);
    }
    for (const message of large.warnings) judge(`warned: ${message}`, 1, 0);
  }
}

const words = process.argv.slice(2);
const flags = words.filter((word) => word === '--read');
if (words[0] === '--measure') console.log(JSON.stringify(await measure(words[1], flags.length === 0)));
else {
  const folder = mkdtempSync(join(tmpdir(), 'nurbs-gpu-'));
  try {
    compare(folder, words.find((word) => word !== '--read') ?? '', flags);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
