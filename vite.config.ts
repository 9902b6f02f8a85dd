import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';
import { buildSimd } from './scripts/build-simd.ts';

const fromRoot = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

// Every build and every run of the source comes through this file.
buildSimd(fromRoot('simd'), fromRoot('src/base/simd/binary.ts'));
buildSimd(fromRoot('simd'), fromRoot('src/query/closest/binary.ts'), 'closest.ts');
buildSimd(fromRoot('simd'), fromRoot('src/solid/evaluate/binary.ts'), 'spline.ts');
buildSimd(fromRoot('simd'), fromRoot('src/io/iges/binary.ts'), 'numbers.ts');
buildSimd(fromRoot('bench/speed/contenders/simd'), fromRoot('bench/speed/contenders/binary.ts'));

/** The public entry points, served from source. */
export const entryPoints = [
  { find: /^nurbs-gpu$/, replacement: fromRoot('src/index.ts') },
  { find: /^nurbs-gpu\/three$/, replacement: fromRoot('src/three/index.ts') },
  { find: /^nurbs-gpu\/loader$/, replacement: fromRoot('src/three/loader/index.ts') },
  { find: /^nurbs-gpu\/io$/, replacement: fromRoot('src/io/index.ts') },
];

/** Packages that Vite would meet only in workers, and then reload the page for. */
export const workerPackages = [
  'nurbs',
  'occt-import-js',
  'robust-predicates',
  'three',
  'three/addons/curves/NURBSCurve.js',
  'three/addons/curves/NURBSSurface.js',
  'three/tsl',
  'three/webgpu',
  'three-mesh-bvh',
  'verb-nurbs/build/js/verb.es.js',
];

/** Browsers give an isolated page a finer clock. */
export const isolation = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

const pages = readdirSync(fromRoot('demo'))
  .filter((name) => name.endsWith('.html'))
  .map((name) => fromRoot(`demo/${name}`));

export default defineConfig({
  root: fromRoot('demo'),
  base: './',
  resolve: { alias: entryPoints },
  optimizeDeps: { include: workerPackages },
  server: { headers: isolation },
  worker: { format: 'es' },
  build: {
    rolldownOptions: { input: pages },
    // three alone is above the default.
    chunkSizeWarningLimit: 1500,
  },
});
