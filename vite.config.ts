import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

const fromRoot = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** The public entry points, served from source. */
export const entryPoints = [
  { find: /^nurbs-gpu$/, replacement: fromRoot('src/index.ts') },
  { find: /^nurbs-gpu\/three$/, replacement: fromRoot('src/three/index.ts') },
];

export default defineConfig({
  root: fromRoot('demo'),
  base: './',
  resolve: { alias: entryPoints },
  // three alone is above the default.
  build: { chunkSizeWarningLimit: 1500 },
});
