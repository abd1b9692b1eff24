// Random numbers in the shape of the paper's Gd2PdSi3 model, for timing alone: 70 orbitals for each spin, a 4×4×6
// mesh of cells, a position matrix, and four spins that each act on the orbitals of three cells.
import { OperatorBuilder, vectorOperator } from '@hall/core';
import { doubleExchangeModel } from '@hall/skyrmion';
import { seededRandom } from '../../../tools/testing/index.js';

const ORBITALS = 70;
// prettier-ignore
const SITES = [[0, 0, 0], [0.5, 0, 0], [0, 0.5, 0], [0.5, 0.5, 0]];

export function shapedModel() {
  const random = seededRandom(1);
  const cells = Array.from({ length: 48 }, (_, i) => [(i % 4) - 1, ((i >> 2) % 4) - 1, 1 + (i >> 4)]);
  function operator(size) {
    const builder = new OperatorBuilder(ORBITALS);
    for (const cell of cells) {
      const opposite = cell.map((r) => -r);
      for (let at = 0; at < ORBITALS ** 2; at++) {
        const [i, j, re, im] = [at % ORBITALS, Math.floor(at / ORBITALS), size * random(), size * random()];
        builder.add(cell, i, j, re, im).add(opposite, j, i, re, -im);
      }
    }
    return builder.build();
  }
  const model = {
    lattice: [
      [8.156, 0, 0],
      [-4.078, 4.078 * Math.sqrt(3), 0],
      [0, 0, 4.097],
    ],
    dimensions: 3,
    spinDegeneracy: 2,
    centres: Array.from({ length: ORBITALS }, () => [2 * random(), 2 * random(), random()]),
    hamiltonian: operator(0.05),
    position: vectorOperator(() => operator(0.005)),
    notes: [],
  };
  const orbitals = Array.from({ length: 3 * ORBITALS }, (_, i) => ({
    orbital: i % ORBITALS,
    cell: [0, 0, Math.floor(i / ORBITALS) - 1],
  }));
  const pairs = orbitals.flatMap((_, i) =>
    orbitals.slice(i + 1).map((_, j) => i * orbitals.length + i + 1 + j),
  );
  const couplings = SITES.map((_, site) => ({
    site,
    orbitals,
    elements: Uint32Array.from(pairs),
    parts: [
      {
        factor: { kind: 'isotropic' },
        values: Float64Array.from({ length: 2 * pairs.length }, () => 0.02 * random()),
      },
    ],
  }));
  return { ...doubleExchangeModel(model, { coupling: 0, sites: SITES }), couplings };
}
