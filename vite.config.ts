import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

const fromRoot = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** The public entry points, served from source. */
export const entryPoints = [
  { find: /^nurbs-gpu$/, replacement: fromRoot('src/index.ts') },
  { find: /^nurbs-gpu\/three$/, replacement: fromRoot('src/three/index.ts') },
];

const pages = readdirSync(fromRoot('demo'))
  .filter((name) => name.endsWith('.html'))
  .map((name) => fromRoot(`demo/${name}`));

export default defineConfig({
  root: fromRoot('demo'),
  base: './',
  resolve: { alias: entryPoints },
  build: {
    rolldownOptions: { input: pages },
    // three alone is above the default.
    chunkSizeWarningLimit: 1500,
  },
});
