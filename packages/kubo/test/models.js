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

/** d = (sin x, sin y, mass − cos x − cos y) at (x, y) = k − `shift`. Its gap is 2 |mass − 2|, and below 2 it has one quantum. */
export function shiftedChern(mass, shift) {
  const hoppings = shift.flatMap((angle, axis) => {
    const turned = (re, im) => ({
      re: re * Math.cos(angle) + im * Math.sin(angle),
      im: im * Math.cos(angle) - re * Math.sin(angle),
    });
    const values =
      axis === 0
        ? [
            [-0.5, 0],
            [0, -0.5],
            [0, -0.5],
            [0.5, 0],
          ]
        : [
            [-0.5, 0],
            [-0.5, 0],
            [0.5, 0],
            [0.5, 0],
          ];
    return values.map(([re, im], at) => ({
      row: at >> 1,
      column: at % 2,
      cell: [1 - axis, axis],
      value: turned(re, im),
    }));
  });
  const orbitals = [mass, -mass].map((energy) => ({ position: [0, 0], energy }));
  return buildModel({
    lattice: [
      [3, 0],
      [0, 3],
    ],
    orbitals,
    hoppings,
    fermiEnergy: 0,
  });
}

/** Graphene with an exchange field and Rashba hopping, which has two quanta however weak the hopping is. */
export function rashbaGraphene(exchange, rashba) {
  const hoppings = nearest.map((cell) => {
    const [x, y] = [0, 1].map(
      (axis) =>
        Math.sqrt(3) * ((cell[0] + 1 / 3) * honeycomb[0][axis] + (cell[1] + 1 / 3) * honeycomb[1][axis]),
    );
    // −1 + iλ (σ × d)_z
    const flip = (sign) => ({ re: -sign * rashba * x, im: rashba * y });
    return {
      row: 0,
      column: 1,
      cell,
      value: [
        [-1, flip(1)],
        [flip(-1), -1],
      ],
    };
  });
  const orbitals = sites.map((position) => ({
    position,
    energy: [
      [exchange, 0],
      [0, -exchange],
    ],
  }));
  return buildModel({ lattice: honeycomb, orbitals, hoppings, spinful: true, fermiEnergy: 0 });
}

/** One band of an orthorhombic lattice with `sides`, parabolic to eighth order: E = Σ_a stiffness_a k_a². */
export function parabolicBand(sides, stiffness) {
  const hops = sides.map((side, axis) => stiffness[axis] / side ** 2);
  const along = (axis, length) => sides.map((_, other) => (other === axis ? length : 0));
  const stencil = [-8 / 5, 1 / 5, -8 / 315, 1 / 560];
  return buildModel({
    lattice: sides.map((side, axis) => along(axis, side)),
    orbitals: [{ position: along(0, 0), energy: (205 / 72) * hops.reduce((sum, hop) => sum + hop) }],
    hoppings: hops.flatMap((hop, axis) =>
      stencil.map((weight, step) => ({
        row: 0,
        column: 0,
        cell: along(axis, step + 1),
        value: weight * hop,
      })),
    ),
    spinDegeneracy: 2,
  });
}

/** A square lattice with the band −2 (cos x + cos y) − field·σ. */
export function splitBand([x, y, z]) {
  const energy = [
    [-z, { re: -x, im: y }],
    [{ re: -x, im: -y }, z],
  ];
  return buildModel({
    lattice: [
      [3, 0],
      [0, 3],
    ],
    orbitals: [{ position: [0, 0], energy }],
    hoppings: [
      [1, 0],
      [0, 1],
    ].map((cell) => ({ row: 0, column: 0, cell, value: -1 })),
    spinful: true,
  });
}

/** A cubic valence band with its top at 0, and a conduction band from 1 eV that is softer along z by `softness`. */
export function semiconductor(softness = 1) {
  const cells = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  return buildModel({
    lattice: cells.map((cell) => cell.map((r) => 4 * r)),
    orbitals: [-1.5, 5 + 2 * softness].map((energy) => ({ position: [0, 0, 0], energy })),
    hoppings: cells.flatMap((cell) =>
      [0.25, cell[2] ? -softness : -1].map((value, band) => ({ row: band, column: band, cell, value })),
    ),
    spinDegeneracy: 2,
    fermiEnergy: 0,
  });
}
