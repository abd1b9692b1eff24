// HALL_TEST_SERIAL_BLAS names a folder with the libopenblas.so.0 of Debian's libopenblas0-serial, as in .ci/run.
import { expect, test } from 'vitest';
import { unsafeLapack } from '../../linalg/test/unsafe-lapack.js';
import { folder, HALL, jsonOf, start } from './hall.js';

const run = (line: string, libraries: string) =>
  jsonOf(start([...HALL, ...line.split(' '), '--json'], { LD_LIBRARY_PATH: libraries, HALL_LAPACK: '' }));

async function expectRightSum(libraries: string) {
  const line = 'skyrmion --size 9 --mesh 10,10,1 --no-symmetry --fermi -6 --threads 2';
  const { charge, settings } = await run(line, libraries);
  // From a separate NumPy sum on the same mesh.
  expect(charge.value[0][0][1]).toBeCloseTo(24.09286, 5);
  expect([settings.backend, settings.threads, settings.lapack]).toEqual(['native', 2, undefined]);
}

test('a zone sum on two threads is right beside the serial OpenBLAS', ({ skip }) => {
  const { HALL_TEST_SERIAL_BLAS } = process.env;
  skip(!HALL_TEST_SERIAL_BLAS, 'HALL_TEST_SERIAL_BLAS is not set');
  return expectRightSum(HALL_TEST_SERIAL_BLAS);
});

test('and beside a library that is unsafe without saying so', (context) =>
  expectRightSum(unsafeLapack(context, folder, 'PRODUCTS=2').folder));
