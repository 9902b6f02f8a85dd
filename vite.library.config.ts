import { defineConfig } from 'vite';

export default defineConfig({
  logLevel: 'warn',
  build: {
    target: 'es2022',
    minify: false,
    lib: { entry: { index: 'src/index.ts', 'three/index': 'src/three/index.ts' }, formats: ['es'] },
    rolldownOptions: {
      external: /^(three|delaunator|robust-predicates|@kninnug\/constrainautor)(\/|$)/,
      // One file for each module, so that a user's bundler can drop the unused ones.
      output: { preserveModules: true, preserveModulesRoot: 'src' },
    },
  },
});
