// A whole k-point of a magnetic cell against numpy's dense algebra alone, on one core. Run it on an idle machine.
import { hallConductivity } from '@hall/kubo';
import { loadBackend } from '@hall/linalg/node';
import { doubleExchangeModel, magneticSupercell, spinTexture } from '@hall/skyrmion';
import { bundledExchangeModel } from '@hall/skyrmion/node';
import { bands } from '@hall/wannier';
import { localRunner } from '@hall/zone';
import { join } from 'node:path';
import { seededRandom } from '../../../tools/testing/index.js';
import { describeMachine, runPython } from '../../../tools/testing/peers.js';
import { shapedModel } from './shaped-model.js';

const lattice = doubleExchangeModel('triangular', { coupling: 1 });
const manganese = await bundledExchangeModel('Mn');

/** By matrix order: the mesh that is timed, the rounds, and the models with their cells. */
const CASES = {
  72: [[24, 24, 1], 3, { 'double exchange': [lattice, 6], 'Mn layer': [manganese, 2] }],
  288: [[6, 4, 1], 3, { 'double exchange': [lattice, 12], 'Mn layer': [manganese, 4] }],
  1260: [
    [2, 1, 1],
    1,
    { 'double exchange': [lattice, [21, 30, 1]], 'shaped as Gd2PdSi3': [shapedModel(), 3] },
  ],
};

/** Rotating ∂H takes six. A position matrix adds three commutators, and six for the curvature of the basis. */
const productsOf = (model) => (model.position ? 15 : 6);

const backends = { LAPACK: loadBackend('native'), 'own kernels': loadBackend('native', { lapack: false }) };
const milliseconds = (seconds) => `${Number((1e3 * seconds).toPrecision(3))} ms`;
const random = seededRandom(1);

console.log(
  `${describeMachine()}, LAPACK: ${backends.LAPACK.info.lapack ?? 'none'}. Half of the bands are filled.`,
);
for (const order of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CASES)) {
  const [mesh, rounds, models] = CASES[order];
  for (const [name, [exchange, cell]] of Object.entries(models)) {
    const model = magneticSupercell(
      exchange,
      spinTexture(exchange, cell, { kind: 'list', spins: randomSpins(exchange, Number(order)) }),
    );
    const small = magneticSupercell(exchange, spinTexture(exchange, 1, { kind: 'uniform' }));
    const energies = bands(small, [
      [0.1, 0.2, 0],
      [0.4, 0.3, 0.2],
      [0.2, 0.5, 0.4],
    ])
      .value.flat()
      .sort((a, b) => a - b);
    const options = { mesh, fermi: energies[energies.length >> 1], responses: ['charge'], symmetry: false };
    const numpy = runPython(join(import.meta.dirname, '../../linalg/bench/time_numpy.py'), [order]);
    const floor = numpy[order] && numpy[order].eigensystem + productsOf(model) * numpy[order].product;
    console.log(`\n${name}, order ${model.centres.length}`);
    console.log(
      `  numpy, eigh and ${productsOf(model)} products: ${floor ? milliseconds(floor) : `skipped: ${numpy.skipped}`}`,
    );
    for (const [label, backend] of Object.entries(backends)) {
      let best = Infinity;
      for (let round = 0; round < rounds; round++) {
        const { timing } = await hallConductivity(model, {
          ...options,
          runner: localRunner({ backend, memoryLimit: 8e9 }),
        });
        best = Math.min(best, timing.seconds / timing.kPoints);
      }
      console.log(
        `  hall, ${label}: ${milliseconds(best)}${floor ? `, ${(best / floor).toFixed(2)}× its time` : ''}`,
      );
    }
  }
}

function randomSpins({ model, sites }, order) {
  return Array.from({ length: (sites.length * order) / model.centres.length }, () => [
    random(),
    random(),
    2 + random(),
  ]);
}
