import { forEachTerm, OperatorBuilder, vectorOperator } from '@hall/core';
import { fermiLevel, hallConductivity } from '@hall/kubo/node';
import {
  collinearExchangeModel,
  doubleExchangeModel,
  ferromagnetExchangeModel,
  magneticSupercell,
  rotateSpins,
  spinTexture,
} from '@hall/skyrmion';
import { topologicalHall } from '@hall/skyrmion/node';
import { bands, buildModel } from '@hall/wannier';
import { bundledModel } from '@hall/wannier/node';
import { threadedRunner } from '@hall/zone/node';
import { expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';

const points = [
  [0.1, 0.27, 0],
  [0.5, -0.31, 0],
];
const settings = { mesh: 6, fermi: [-0.5, 0.8], temperature: 1000, broadening: 0.1, symmetry: false };

/** Two orbitals on a magnetic atom and one on a bond, in a sheet. Hops and positions depend a little on the spin. */
function channel(spin) {
  const random = seededRandom(4);
  const element = (size) => ({
    re: size * (random() + 0.1 * spin * random()),
    im: size * (random() + 0.1 * spin * random()),
  });
  const terms = (size) =>
    [
      [1, 0],
      [0, 1],
      [1, -1],
    ].flatMap((cell) =>
      [0, 1, 2].flatMap((row) => [0, 1, 2].map((column) => ({ row, column, cell, value: element(size) }))),
    );
  const model = buildModel({
    lattice: [
      [3, 0],
      [1.5, 1.5 * Math.sqrt(3)],
    ],
    orbitals: [
      [0, 0],
      [0, 0],
      [0.5, 0],
    ].map((position, i) => ({ position, energy: -spin * [1, 0.7, 0.05][i] })),
    hoppings: terms(0.5),
    fermiEnergy: 0.2,
  });
  const position = vectorOperator(() => {
    const builder = new OperatorBuilder(3);
    for (const {
      row,
      column,
      cell: [i, j],
      value: { re, im },
    } of terms(0.05))
      builder.add([i, j, 0], row, column, re, im).add([-i, -j, 0], column, row, re, -im);
    return builder.build();
  });
  return { ...model, position, centres: model.centres.map(([x, y, z]) => [x + 0.01 * spin, y, z]) };
}

test.for([1, -1])(
  'a uniform texture gives the bands and the conductivity of the two spins (majority %i)',
  async (sign) => {
    const [up, down] = [channel(sign), channel(-sign)];
    const exchange = await collinearExchangeModel(up, down);
    expect(exchange.sites).toHaveLength(1);
    const primitive = magneticSupercell(
      exchange,
      spinTexture(exchange, 1, () => [0.3, -1, 0.5]),
    );
    const both = points.map((k) =>
      [up, down].flatMap((model) => bands(model, [k]).value[0]).sort((a, b) => a - b),
    );
    expect(maxDifference(bands(primitive, points).value, both)).toBeLessThan(1e-12);

    const [first, second] = await Promise.all([up, down].map((model) => hallConductivity(model, settings)));
    const sum = first.charge.value.flat(2).map((x, at) => x + second.charge.value.flat(2)[at]);
    const texture = spinTexture(exchange, [2, 3, 1], () => [1, 1, 0]);
    const { charge } = await topologicalHall(exchange, texture, { ...settings, mesh: [3, 2, 1] });
    expect(Math.max(...sum)).toBeGreaterThan(0.01);
    expect(maxDifference(charge.value.flat(2), sum)).toBeLessThan(1e-10);
    expect((await fermiLevel(primitive, { electrons: exchange.electrons })).fermi.value).toBeCloseTo(0.2, 2);
  },
);

test('with a splitting that hops, a global rotation still changes nothing, nor does the origin of the texture', async () => {
  const exchange = await collinearExchangeModel(channel(1), channel(-1), { electrons: 3 });
  const lattice = (centre) => spinTexture(exchange, 3, { kind: 'triple-q', centre });
  const textures = [
    lattice([0, 0, 0]),
    rotateSpins(lattice([0, 0, 0]), [1, 0.2, 3], 100),
    lattice([3, 0, 0]),
  ];
  const [plain, ...others] = await Promise.all(
    textures.map((texture) => topologicalHall(exchange, texture, { ...settings, mesh: 2 })),
  );
  for (const other of others)
    expect(maxDifference(other.charge.value, plain.charge.value)).toBeLessThan(1e-10);
});

test('an orbital midway between two sites feels the mean of their spins', async () => {
  const lone = (spin) =>
    buildModel({
      lattice: [
        [3, 0],
        [0, 9],
      ],
      orbitals: [
        [0, 0],
        [0.5, 0],
      ].map((position, i) => ({ position, energy: -spin * [5, 1][i] })),
      hoppings: [],
    });
  const exchange = await collinearExchangeModel(lone(1), lone(-1));
  const texture = spinTexture(exchange, [2, 1, 1], (_, { cell }) => (cell[0] % 2 ? [1, 0, 0] : [0, 0, 1]));
  const [energies] = bands(magneticSupercell(exchange, texture), [[0, 0, 0]]).value;
  expect(
    maxDifference(
      energies,
      [-5, -Math.SQRT1_2, Math.SQRT1_2, 5].flatMap((energy) => [energy, energy]),
    ),
  ).toBeLessThan(1e-12);
});

test('in a ferrimagnet the texture is the order parameter, and noise cannot reverse a compensated one', async () => {
  const channels = (second) =>
    [1, -1].map((spin) =>
      buildModel({
        lattice: [
          [3, 0],
          [0, 3],
        ],
        orbitals: [
          [0, 0],
          [0.5, 0.5],
        ].map((position, i) => ({ position, energy: spin * [-2, second][i] })),
        hoppings: [],
      }),
    );
  for (const second of [1, 2 - 1e-6, 2 + 1e-6]) {
    const { model } = await collinearExchangeModel(...channels(second));
    expect(model.notes.find(({ code }) => code === 'opposite-sites').message).toMatch(/site 2 is opposite/);
  }
});

test('a spinor ferromagnet along any axis gives back the double-exchange model that it came from', async () => {
  const model = doubleExchangeModel('triangular', { coupling: 0.8 });
  const ferromagnet = magneticSupercell(
    model,
    spinTexture(model, 1, () => [1, -2, 0.5]),
  );
  const exchange = await ferromagnetExchangeModel(ferromagnet);
  const [found, exact] = [exchange, model].map(
    (one) => bands(magneticSupercell(one, spinTexture(one, 3, { kind: 'triple-q' })), points).value,
  );
  expect(maxDifference(found, exact)).toBeLessThan(1e-12);
});

test('Fe keeps its anomalous Hall vector, which turns with its spin while the spin-orbit coupling stays', async () => {
  const iron = await bundledModel('Fe');
  const exchange = await ferromagnetExchangeModel(iron, { electrons: 8, runner: threadedRunner() });
  const options = {
    mesh: 8,
    fermi: iron.fermiEnergy,
    temperature: 2000,
    broadening: 0.2,
    responses: ['charge'],
    symmetry: false,
  };
  const vector = ({
    charge: {
      value: [sigma],
    },
  }) => [sigma[1][2], sigma[2][0], sigma[0][1]];
  const own = vector(await hallConductivity(iron, options));
  const along = async (direction) =>
    vector(
      await topologicalHall(
        exchange,
        spinTexture(exchange, 1, () => direction),
        options,
      ),
    );
  expect(maxDifference(await along([0, 0, 1]), own)).toBeLessThan(0.01);
  expect(maxDifference(await along([-1, 0, 0]), [-own[2], 0, 0]) / Math.abs(own[2])).toBeLessThan(0.03);
});

test('refuses models that are no pair of spins, or no ferromagnet', async () => {
  const flipped = new OperatorBuilder(3);
  forEachTerm(channel(-1).hamiltonian, (cell, i, j, re, im) => {
    const sign = (i === 1) === (j === 1) ? 1 : -1;
    flipped.add(cell, i, j, sign * re, sign * im);
  });
  const up = channel(1);
  await expect(collinearExchangeModel(up, { ...channel(-1), hamiltonian: flipped.build() })).rejects.toThrow(
    /not alike/,
  );
  await expect(collinearExchangeModel(up, up)).rejects.toThrow(/no exchange splitting/);
  await expect(collinearExchangeModel(up, await bundledModel('Cu'))).rejects.toThrow(
    /differ in their lattice/,
  );
  await expect(ferromagnetExchangeModel(up)).rejects.toThrow(/not pairs/);
  await expect(ferromagnetExchangeModel(await bundledModel('Pt'))).rejects.toThrow(
    /not a ferromagnet|no exchange splitting/,
  );
  const model = doubleExchangeModel('square', { coupling: 1 });
  const neel = magneticSupercell(
    model,
    spinTexture(model, [2, 1, 1], (_, { cell }) => [0, 0, cell[0] % 2 ? 1 : -1]),
  );
  await expect(ferromagnetExchangeModel(neel)).rejects.toThrow(/not a ferromagnet/);
});
