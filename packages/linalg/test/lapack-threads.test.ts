import { loadBackend } from '@hall/linalg/node';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { unsafeLapack } from './unsafe-lapack.js';

const parent = mkdtempSync(join(tmpdir(), 'hall lapack '));
afterAll(() => rmSync(parent, { recursive: true }));

test.for([
  ['SERIAL', 1, /not built for 2 threads/],
  ['TWO_THREADS', 2, /not built for 3 threads/],
  ['EIGENVALUES=2', 1, /wrong results on 2 threads/],
  ['PRODUCTS=3', 2, /wrong results on 3 threads/],
])(
  'a LAPACK with the fault %s is used on %i threads, and not on one more',
  ([fault, threads, reason], context) => {
    const { file: lapack } = unsafeLapack(context, parent, fault);
    expect(loadBackend('native', { lapack, threads }).info.lapack).toBe(lapack);
    const { info } = loadBackend('native', { lapack, threads: threads + 1 });
    expect([info.name, info.lapack]).toEqual(['native', undefined]);
    expect(info.lapackRefusal).toMatch(reason);
  },
);
