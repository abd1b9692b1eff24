// HALL_TEST_SERIAL_BLAS names a folder with the libopenblas.so.0 of Debian's libopenblas0-serial, as in .ci/run.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { unsafeLapack } from '../../linalg/test/unsafe-lapack.js';
import { folder, HALL, jsonOf, start } from './hall.js';

const run = (line: string, libraries: string) =>
  jsonOf(start([...HALL, ...line.split(' '), '--json'], { LD_LIBRARY_PATH: libraries, HALL_LAPACK: '' }));

async function expectRightSum(libraries: string, threads: number) {
  const line = `skyrmion --size 9 --mesh 10,10,1 --no-symmetry --fermi -6 --threads ${threads}`;
  const { charge, settings } = await run(line, libraries);
  // From a separate NumPy sum on the same mesh.
  expect(charge.value[0][0][1]).toBeCloseTo(24.09286, 5);
  expect([settings.backend, settings.threads, settings.lapack]).toEqual(['native', threads, undefined]);
}

test('a zone sum on two threads is right beside the serial OpenBLAS', ({ skip }) => {
  const { HALL_TEST_SERIAL_BLAS } = process.env;
  skip(!HALL_TEST_SERIAL_BLAS, 'HALL_TEST_SERIAL_BLAS is not set');
  return expectRightSum(HALL_TEST_SERIAL_BLAS, 2);
});

test('and beside a library that is unsafe without saying so', (context) =>
  expectRightSum(unsafeLapack(context, folder, 'PRODUCTS=3').folder, 3));

test('so are the threads of a DFT run', async (context) => {
  const models = join(import.meta.dirname, '../../cdft/models');
  const input = readFileSync(join(models, 'Fe.in'), 'utf8')
    .replace('= 50', '= 20')
    .replace('1e-10', '1e-5')
    .replace('4 4 4', '2 2 2');
  writeFileSync(join(folder, 'fe.in'), input);
  copyFileSync(join(models, 'Fe.lda-tm.UPF.gz'), join(folder, 'Fe.lda-tm.UPF.gz'));
  const { settings } = await run(
    'dft fe.in --threads 3',
    unsafeLapack(context, folder, 'EIGENVALUES=3').folder,
  );
  expect(settings.backend.lapack).toBeUndefined();
  expect(settings.backend.lapackRefusal).toMatch(/wrong results on 3 threads/);
});
