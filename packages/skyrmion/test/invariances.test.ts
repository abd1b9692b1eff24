// Results do not depend on the origin, on a rotation of all spins, or on the fifth digit of a position.
import { toCartesian } from '@hall/core';
import {
  doubleExchangeModel,
  emergentField,
  projectField,
  rotateSpins,
  spinTexture,
  supercellForFit,
  topologicalCharge,
  topologicalHall,
} from '@hall/skyrmion';
import { buildModel } from '@hall/wannier';
import { expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { honeycomb, kagome, planar, sheet, square, triangular } from './texture-crystals.js';

const SEEDS = [1, 2, 3, 4];
const fourDigits = (rows) => rows.map((row) => row.map((x) => Number(x.toFixed(4))));
const moved = (positions, shift) => positions.map((position) => position.map((x, axis) => x + shift[axis]));
const checkerboard = sheet(square.lattice, [
  [0, 0, 0],
  [0.5, 0.5, 0],
]);

/** The crystal about another origin, as four digits give it. */
function variant({ lattice, sites }, random) {
  const shift = [random(), random(), 0];
  return sheet(fourDigits(lattice), fourDigits(moved(sites, shift)));
}

test.for(Object.entries({ square, checkerboard, honeycomb, kagome }))(
  'the triangles of the %s lattice, and so the field of any spins, stay the same',
  ([, crystal]) => {
    for (const random of SEEDS.map(seededRandom)) {
      const spins = Array.from({ length: 4 * crystal.sites.length }, () => [random(), random(), random()]);
      const [exact, other] = [crystal, variant(crystal, random)].map((one) =>
        spinTexture(one, 2, { kind: 'list', spins }),
      );
      const turned = rotateSpins(other, [random(), random(), random()], 180 * random());
      const fields = (texture) => emergentField(texture).layers[0].field.value.toSorted((a, b) => a - b);
      expect(
        maxDifference(fields(turned), fields(exact)) / Math.max(...fields(exact).map(Math.abs)),
      ).toBeLessThan(2e-3);
      expect(topologicalCharge(turned).charge).toBe(topologicalCharge(exact).charge);
    }
  },
);

test('a charge that depends on the diagonal of a square is withheld, so it does not turn with the crystal', () => {
  const turned = sheet(planar(0, 1, -1, 0));
  const charges = Array.from({ length: 20 }, (_, seed) => {
    const random = seededRandom(seed);
    const spins = Array.from({ length: 9 }, () => [random(), random(), random() + 0.3]);
    return [square, turned].map(
      (crystal) => topologicalCharge(spinTexture(crystal, 3, { kind: 'list', spins })).charge,
    );
  });
  for (const [first, second] of charges) expect(second).toBe(first);
  expect(new Set(charges.map(([charge]) => charge === null)).size).toBe(2);
});

test('σ of a honeycomb lattice with orbitals on its bonds stays the same', async () => {
  const positions = [...honeycomb.sites, [0.5, 0.5, 0], [0, 0.5, 0], [0.5, 0, 0]];
  const bonds = [
    [0, 2, 0, 0],
    [1, 2, 0, 0],
    [0, 3, 0, 0],
    [1, 3, 1, 0],
    [0, 4, 0, 1],
    [1, 4, 0, 0],
  ];
  async function sigma(lattice, places, change) {
    const model = buildModel({
      lattice: lattice.slice(0, 2).map((row) => row.slice(0, 2)),
      orbitals: places.map((position) => ({ position: position.slice(0, 2) })),
      hoppings: bonds.map(([row, column, ...cell]) => ({ row, column, cell, value: -1 })),
    });
    const exchange = doubleExchangeModel(model, { coupling: [2, 2, 0.4, 0.4, 0.4] });
    expect(exchange.sites).toHaveLength(2);
    const random = seededRandom(9);
    const spins = Array.from({ length: 8 }, () => [random(), random(), random()]);
    const texture = change(spinTexture(exchange, 2, { kind: 'list', spins }));
    const options = { mesh: 3, fermi: [-3, -1], temperature: 1000, broadening: 0.1, symmetry: false };
    return (await topologicalHall(exchange, texture, options)).charge.value.map((tensor) => tensor[0][1]);
  }
  const exact = await sigma(honeycomb.lattice, positions, (texture) => texture);
  expect(Math.max(...exact.map(Math.abs))).toBeGreaterThan(3e-3);
  for (const random of SEEDS.map(seededRandom)) {
    const places = fourDigits(moved(positions, [random(), random(), 0]));
    const turn = (texture) => rotateSpins(texture, [random(), random(), random()], 180 * random());
    expect(maxDifference(await sigma(fourDigits(honeycomb.lattice), places, turn), exact)).toBeLessThan(1e-4);
  }
});

test.for([
  [{ cells: [1, 1, 0] }, 12, 9 + 12 + 12],
  [{ cells: [1, 1, 0] }, 3, 27],
  [{ distance: 1 }, 12, 7 + 4 + 4],
])('the range %o on a mesh of %i holds the same functions around a spin', async ([range, mesh, count]) => {
  async function within({ lattice, sites }) {
    const model = buildModel({ lattice, orbitals: sites.map((position) => ({ position })), hoppings: [] });
    const centres = sites.map((site) => toCartesian(site, lattice));
    const shared = { lattice, grid: [1, 1, 1] };
    const functions = { ...shared, name: 'w', mesh: [mesh, mesh, 1], centres, scan: async () => [] };
    const field = { ...shared, dimensions: 2, sites: [sites[0]], terms: [], moments: [1], notes: [] };
    return (await projectField(model, functions, field, { range })).couplings[0].orbitals;
  }
  const exact = await within(kagome);
  expect(exact).toHaveLength(count);
  for (const random of SEEDS.map(seededRandom)) {
    const { lattice, sites } = variant(kagome, random);
    const noisy = sites.map((site) => site.map((x) => x + 5e-5 * random()));
    expect(await within({ lattice, sites: noisy })).toEqual(exact);
  }
});

test.for([
  [triangular, undefined, [2, 2, 1]],
  [{ ...square, dimensions: 3 }, undefined, [2, 2, 2]],
  [{ ...triangular, dimensions: 3 }, 7, [2, 2, 1]],
  [{ ...sheet(planar(3, 0, 0, 3, 9)), dimensions: 3 }, undefined, [2, 2, 1]],
  [honeycomb, undefined, [1, 1, 1]],
  // The two sites are in layers far apart.
  [
    sheet(planar(3, 0, 0, 3, 20), [
      [0, 0, 0],
      [0, 0, 0.3],
    ]),
    undefined,
    [2, 2, 1],
  ],
])('the cell of a fit lets neighbouring spins differ (%#)', ([crystal, most, cell]) => {
  const rounded = { ...variant(crystal, seededRandom(1)), dimensions: crystal.dimensions };
  expect([supercellForFit(crystal, most), supercellForFit(rounded, most)]).toEqual([cell, cell]);
});
