// Model Hamiltonians with known responses, and seeded random ones with every operator.
import { forEachTerm, OperatorBuilder, vectorOperator } from '@hall/core';
import { buildModel } from '@hall/wannier';
import { seededRandom } from '../../../tools/testing/index.js';

const honeycomb = [
  [1, 0],
  [0.5, Math.sqrt(3) / 2],
];
const sites = [
  [1 / 3, 1 / 3],
  [2 / 3, 2 / 3],
];
const nearest = [
  [0, 0],
  [-1, 0],
  [0, -1],
];
/** Three second neighbours, in the sense in which an electron on the first site circles a hexagon. */
const second = [
  [1, 0],
  [-1, 1],
  [0, -1],
];

function honeycombModel(mass, secondHop, rest = {}) {
  return buildModel({
    lattice: honeycomb,
    orbitals: sites.map((position, site) => ({ position, energy: site ? -mass : mass })),
    hoppings: [
      ...nearest.map((cell) => ({ row: 0, column: 1, cell, value: -1 })),
      ...second.flatMap((cell) =>
        [0, 1].map((site) => ({ row: site, column: site, cell, value: secondHop(site ? -1 : 1) })),
      ),
    ],
    fermiEnergy: 0,
    ...rest,
  });
}

export const haldane = (t2, mass) => honeycombModel(mass, (sign) => ({ re: 0, im: sign * t2 }));

/** Spin up is `haldane(coupling, mass)`, and spin down its time reverse. */
export const kaneMele = (coupling, mass) =>
  honeycombModel(
    mass,
    (sign) => [
      [{ re: 0, im: sign * coupling }, 0],
      [0, { re: 0, im: -sign * coupling }],
    ],
    { spinful: true },
  );

function randomOperator(random, size, cells, scale, keep = () => true) {
  const builder = new OperatorBuilder(size);
  for (const cell of cells) {
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        const [re, im] = [scale * random(), scale * random()];
        if (keep(i, j))
          builder.add(cell, i, j, re, im).add(
            cell.map((r) => -r),
            j,
            i,
            re,
            -im,
          );
      }
    }
  }
  return builder.build();
}

/** A triclinic model with scattered centres, a sparse on-site spin and an orbital moment that depends on k. */
export function randomModel(seed, size) {
  const random = seededRandom(seed);
  const cells = [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
    [1, -1, 0],
    [-2, 1, 1],
  ];
  const moment = (...args) => ({
    components: vectorOperator(() => randomOperator(random, size, ...args)),
    source: 'supplied',
  });
  return {
    lattice: [
      [3, 0.2, -0.4],
      [0.7, 2.6, 0.3],
      [-0.5, 0.6, 3.4],
    ],
    dimensions: 3,
    spinDegeneracy: 1,
    centres: Array.from({ length: size }, () => [2 * random(), 2 * random(), 2 * random()]),
    hamiltonian: randomOperator(random, size, cells, size ** -0.5),
    position: vectorOperator(() => randomOperator(random, size, cells, 0.2 * size ** -0.5)),
    spin: moment([[0, 0, 0]], 0.3, (i, j) => j === i + 1 && i % 2 === 0),
    orbital: moment(cells.slice(0, 2), 0.3),
    notes: [],
  };
}

/** Rebuilds every operator of a model; `move(builder, cell, i, j, re, im)` places each term. */
export function transformed(model, move) {
  const rebuild = (operator) => {
    const builder = new OperatorBuilder(operator.size);
    forEachTerm(operator, (...term) => move(builder, ...term));
    return builder.build();
  };
  const moment = (old) => old && { ...old, components: old.components.map(rebuild) };
  return {
    ...model,
    basis: undefined,
    hamiltonian: rebuild(model.hamiltonian),
    position: model.position?.map(rebuild),
    spin: moment(model.spin),
    orbital: moment(model.orbital),
  };
}

export const tensorsOf = (result) =>
  ['charge', 'spin', 'orbital'].flatMap((name) => result[name]?.value ?? []);
