import { join } from 'node:path';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    setupFiles: [join(import.meta.dirname, 'tools/testing/setup.js')],
    root: import.meta.dirname,
    include: ['packages/*/test/**/*.test.ts', 'tools/**/*.test.ts'],
    // Built packages load as plain Node modules, as they do for users and in worker threads.
    server: { deps: { external: [/packages\/[^/]+\/dist\//] } },
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
