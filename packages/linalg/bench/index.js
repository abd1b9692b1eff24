// One Hermitian eigensystem and one product on each back end, against numpy on one core.
import { wasmBackend } from '@hall/linalg';
import { createBatch } from '@hall/linalg/kernels';
import { loadBackend } from '@hall/linalg/node';
import { join } from 'node:path';
import { describeMachine, runPython } from '../../../tools/testing/peers.js';
import { bestTime, seededRandom } from '../../../tools/testing/index.js';

const orders = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [9, 18, 36, 72, 144, 288];

/** Seconds per matrix. The solver reads only the lower triangle, so any numbers make a Hermitian matrix. */
function timeKernels(backend, order) {
  const batch = createBatch(backend.createWorkspace(), order);
  const [matrix, copy, vectors] = [1, 1, 1].map((count) => batch.allocate(count));
  const values = batch.workspace.allocate(order * batch.lanes);
  matrix.reals.set(matrix.reals.map(seededRandom(order)));
  const repeats = Math.ceil(1e5 / order ** 3);
  const perMatrix = (run) =>
    bestTime(() => {
      for (let repeat = 0; repeat < repeats; repeat++) run();
    }) /
    repeats /
    batch.lanes;
  return {
    eigensystem: perMatrix(() => {
      copy.reals.set(matrix.reals);
      batch.diagonalise(copy, values, vectors);
    }),
    product: perMatrix(() =>
      batch.multiply.adjoint(order, 1, matrix.address, 0, vectors.address, 0, copy.address),
    ),
  };
}

const backends = {
  wasm: wasmBackend,
  native: loadBackend('native', { lapack: false }),
  'native + LAPACK': loadBackend('native'),
};
if (!backends['native + LAPACK'].info.lapack) delete backends['native + LAPACK'];
if (backends.native.info.fallbackReason) delete backends.native;

console.log(describeMachine());
const numpy = runPython(join(import.meta.dirname, 'time_numpy.py'), orders);
if (numpy.skipped) console.log(`numpy is skipped: ${numpy.skipped}`);
for (const kind of ['eigensystem', 'product']) {
  const rows = orders.map((order) => {
    const peer = numpy[order]?.[kind];
    const cell = (seconds) =>
      `${Number((1e6 * seconds).toPrecision(3))}${peer ? ` (${(peer / seconds).toFixed(1)}×)` : ''}`;
    const own = Object.entries(backends).map(([name, backend]) => [
      name,
      cell(timeKernels(backend, order)[kind]),
    ]);
    return [order, { ...(peer && { numpy: cell(peer) }), ...Object.fromEntries(own) }];
  });
  console.log(`\nOne ${kind} by order, in µs (and speed against numpy)`);
  console.table(Object.fromEntries(rows));
}
