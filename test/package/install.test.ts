import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { findBrowser } from '../support/find-browser.ts';

const scratch = mkdtempSync(join(tmpdir(), 'nurbs-gpu-package-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

function run(cwd: string, command: string, args: string[], env = {}) {
  return execFileSync(command, args, { cwd, encoding: 'utf8', env: { ...process.env, ...env }, stdio: 'pipe' });
}

function projectWith(name: string, ...packages: string[]) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module", "private": true }');
  run(folder, 'npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', ...packages]);
  return folder;
}

/** Prints the backend and the middle of a quarter circle. `options` is source text. */
const quarterCircle = (options = '{}') => `
  import { createEngine, NurbsCurve } from 'nurbs-gpu';
  const curve = new NurbsCurve({ degree: 2, points: [[1, 0], [1, 1], [0, 1]], weights: [1, Math.SQRT1_2, 1] });
  const engine = await createEngine(${options});
  const { positions } = await engine.curves([curve]).evaluate([0.5]).read();
  console.log(engine.backend, positions[0].toFixed(5), positions[1].toFixed(5));
  engine.device?.destroy();`;

function node(folder: string, source: string, env = {}) {
  writeFileSync(join(folder, 'main.js'), source);
  return run(folder, process.execPath, ['main.js'], env).trim();
}

const { devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const pinned = (name: string) => `${name}@${devDependencies[name]}`;
let tarball = '';

beforeAll(() => {
  run('.', 'npm', ['pack', '--pack-destination', scratch]);
  tarball = join(scratch, readdirSync(scratch)[0]);
});

test('the tarball evaluates a curve in an empty project, and brings only its small dependencies', () => {
  const folder = projectWith('empty', tarball);
  expect(node(folder, quarterCircle())).toBe('cpu 0.70711 0.70711');
  expect(readdirSync(join(folder, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual([
    '@kninnug',
    'delaunator',
    'nurbs-gpu',
    'robust-predicates',
  ]);
});

test('its WGSL runs in plain Node, with no bundler', async () => {
  const folder = projectWith('dawn', tarball, pinned('webgpu'));
  const source = `import { create } from 'webgpu';
    globalThis.gpu = create([]);
    ${quarterCircle('{ device: await (await gpu.requestAdapter()).requestDevice() }')}
    process.exit();`;
  expect(node(folder, source, (await findBrowser()).dawnEnvironment)).toBe('webgpu 0.70711 0.70711');
});

test('both entry points share their classes, and their types hold in a strict project', () => {
  const folder = projectWith('typed', tarball, pinned('three'), pinned('@types/three'));
  const source = `${quarterCircle()}
    import { NurbsLines } from 'nurbs-gpu/three';
    console.log(new NurbsLines(engine.curves([curve]), { perSpan: 4 }).result?.count);`;
  expect(node(folder, source)).toMatch(/\n5$/);
  writeFileSync(join(folder, 'main.ts'), `${source}\n// @ts-expect-error\nengine.curves([curve]).sample({});`);
  const options = ['--noEmit', '--strict', '--module', 'nodenext', '--target', 'es2022', 'main.ts'];
  expect(run(folder, resolve('node_modules/.bin/tsc'), options)).toBe('');
});

test('it installs from a git URL', () => {
  // A repository of the files as they are now, committed or not.
  const repository = join(scratch, 'repository');
  const files = run('.', 'git', ['ls-files', '--cached', '--others', '--exclude-standard']).trim().split('\n');
  for (const file of files.filter(existsSync)) cpSync(file, join(repository, file));
  run(repository, 'git', ['init']);
  run(repository, 'git', ['add', '.']);
  run(repository, 'git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'Snapshot']);
  const folder = projectWith('from-git', `git+${pathToFileURL(repository)}`);
  expect(node(folder, quarterCircle())).toBe('cpu 0.70711 0.70711');
});
