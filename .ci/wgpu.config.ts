import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { entryPoints } from '../vite.config.ts';

// See .ci/wgpu.
export default defineConfig({
  resolve: { alias: entryPoints },
  test: {
    include: [
      'test/engine/{contract,sample,surfaces,volumes}.backends.test.ts',
      'test/query/closest-points.backends.test.ts',
      'test/sampling/tessellate.backends.test.ts',
      'test/backend/webgpu/{kernels,follow}.long.browser.test.ts',
    ],
    // Vitest's forked workers never answer in Deno.
    pool: 'threads',
    setupFiles: '.ci/wgpu.setup.ts',
    maxWorkers: availableParallelism(),
    // These take a pipeline for each of dozens of degrees, and Mesa takes seconds to compile one.
    testNamePattern: /^(?!.*(seed \d|every degree))/,
    testTimeout: 300_000,
  },
});
