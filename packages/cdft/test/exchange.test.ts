import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { cantedOrders, neighbourShells } from '../dist/studies/canted-orders.js';
import { fitExchange } from '../dist/studies/exchange.js';

const ROOT3 = Math.sqrt(3);

/** The rectangular cell of a honeycomb with bonds of 1 Å. */
const HONEYCOMB = {
  lattice: [
    [ROOT3, 0, 0],
    [0, 3, 0],
    [0, 0, 20],
  ],
  positions: [
    [0, 0, 0],
    [0, 1 / 3, 0],
    [0.5, 0.5, 0],
    [0.5, 5 / 6, 0],
  ],
};

const FCC = {
  lattice: [
    [2, 0, 0],
    [0, 2, 0],
    [0, 0, 4],
  ],
  positions: [0, 0.5].flatMap((z) => [
    [0, 0, z],
    [0.5, 0.5, z],
    [0.5, 0, z + 0.25],
    [0, 0.5, z + 0.25],
  ]),
};

const ordersOf = ({ lattice, positions }, shells) =>
  cantedOrders(neighbourShells(lattice, positions, shells), positions.length, shells);

test("a honeycomb gets the paper's Néel, zigzag and stripy orders", () => {
  expect(
    ordersOf(HONEYCOMB, 3)
      .map(({ bonds }) => bonds)
      .sort(),
  ).toEqual([
    [2, 8, 6],
    [4, 8, 0],
    [6, 0, 6],
  ]);
});

test('a cell that is too small for the shells is refused', () => {
  expect(() => ordersOf(HONEYCOMB, 4)).toThrow(/fix only 3 of 4.*supercell/);
});

test.for([
  [HONEYCOMB, [1, ROOT3, 2]],
  [FCC, [Math.SQRT2, 2]],
])('the constants of a model Hamiltonian come back %#', ([cell, distances]) => {
  const [J, K] = [
    [3, -0.7, 0.2],
    [0.5, 0.1, -0.3],
  ].map((list) => list.slice(0, distances.length));
  const cells = [-2, -1, 0, 1, 2].flatMap((a, _, all) => all.flatMap((b) => all.map((c) => [a, b, c])));
  const energyOf = (canted, angle) => {
    let energy = 0;
    for (const [i, from] of cell.positions.entries())
      for (const [j, to] of cell.positions.entries())
        for (const shift of cells) {
          const length = Math.hypot(
            ...shift.map((n, axis) => (to[axis] + n - from[axis]) * cell.lattice[axis][axis]),
          );
          const shell = distances.findIndex((distance) => Math.abs(distance - length) < 1e-9);
          const cosine = canted.includes(i) === canted.includes(j) ? 1 : Math.cos((angle * Math.PI) / 180);
          if (shell >= 0) energy -= (J[shell] * cosine + K[shell] * cosine ** 2) / 2000;
        }
    return energy;
  };
  const [orders, angles] = [ordersOf(cell, distances.length), [0, 40, 90, 100, 180]];
  const { bilinear, biquadratic, mapped } = fitExchange(
    orders.map(({ bonds }) => bonds),
    angles,
    orders.map(({ canted }) => angles.map((angle) => energyOf(canted, angle))),
  );
  expect(
    maxDifference([bilinear.value, biquadratic.value, mapped.value], [[J, J, J], [K, K, K], J]),
  ).toBeLessThan(1e-9);
});
