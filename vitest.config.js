import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import { noSkips } from './tools/testing/no-skips.js';

/** Each takes half a minute or so: whole commands, all space groups, real materials and live peers. */
const LONG = [
  'packages/*/test/**/*.long.test.ts',
  'packages/cli/test/{dft,dft-shards,multipole,page,phonon,responses,resume,run,skyrmion}.test.ts',
  'packages/{kubo,multipole}/test/materials.test.ts',
  'packages/multipole/test/groups.test.ts',
  'packages/{cdft,workflows}/test/espresso.test.ts',
  'tools/docs/code.test.ts',
];

/** These pack and install the packages, and need the npm registry. */
const RELEASE = ['tools/release/*.test.ts'];

export default defineConfig({
  test: {
    setupFiles: [join(import.meta.dirname, 'tools/testing/setup.js')],
    root: import.meta.dirname,
    projects: [
      {
        extends: true,
        test: {
          name: 'quick',
          include: ['packages/*/test/**/*.test.ts', 'tools/**/*.test.ts'],
          exclude: [...LONG, ...RELEASE],
        },
      },
      { extends: true, test: { name: 'long', include: LONG } },
      { extends: true, test: { name: 'release', include: RELEASE, testTimeout: 300_000 } },
    ],
    // Built packages load as plain Node modules, as they do for users and in worker threads.
    server: { deps: { external: [/packages\/[^/]+\/dist\//] } },
    reporters: ['default', ...(process.env.HALL_TEST_ALL ? [noSkips] : [])],
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
