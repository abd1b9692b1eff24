// What a result records, what it withholds, and what it puts into its error bar.
import {
  collinearExchangeModel,
  doubleExchangeModel,
  fitExchangeField,
  magneticSupercell,
  mirrorSpins,
  projectField,
  randomSpinInputs,
  spinTexture,
  topologicalHall,
} from '@hall/skyrmion';
import { bundledExchangeModel, fitExchangeFieldFiles, readExchangeModel } from '@hall/skyrmion/node';
import { bands, buildModel } from '@hall/wannier';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { bandErrors } from './dft-bands.js';
import { dataOf, isotropicJ, LAYER, lawOf, RADIUS, sourceOf } from './field-synthetic.js';

const fixture = (name) => join(import.meta.dirname, 'fixtures', name);
const lattice = doubleExchangeModel('triangular', { coupling: 5 });
const texture = spinTexture(lattice, 3, { kind: 'triple-q', m0: 0.8 });
const xy = (tensors) => tensors.map((tensor) => tensor[0][1]);

test('the settings hold the source, the cell, the texture and the count', async () => {
  const { settings } = await topologicalHall(lattice, texture, {
    mesh: 2,
    temperature: 3000,
    electrons: 0.2,
    doping: 0.1,
  });
  expect(settings).toMatchObject({
    source: { kind: 'double-exchange', lattice: 'triangular', coupling: { unit: 'eV', value: 5 } },
    cell: texture.matrix,
    texture: { kind: 'triple-q', m0: 0.8, mz: -1, mPerp: -1, helicity: -90, centre: [0, 0, 0] },
    electrons: 0.2,
    doping: 0.1,
  });
  const recorded = async (one) =>
    (await topologicalHall(lattice, one, { mesh: 1, fermi: 0 })).settings.texture;
  const mirrored = await recorded(mirrorSpins(texture));
  expect(mirrored).toMatchObject({ kind: 'list', count: 9 });
  expect(await recorded(spinTexture(lattice, 3, { kind: 'list', spins: texture.spins }))).not.toEqual(
    mirrored,
  );
});

test('an error of the bands is the change of σ over that energy', async () => {
  const options = { mesh: 6, temperature: 1000 };
  const fitted = { ...lattice, energyError: { fit: 0.04, range: 0.03 } };
  const { charge, fermi } = await topologicalHall(fitted, texture, { ...options, fermi: [-20, -6] });
  const around = await topologicalHall(lattice, texture, { ...options, fermi: [-6, -6.05, -5.95] });
  const [middle, ...others] = xy(around.charge.value);
  const change = Math.max(...others.map((sigma) => Math.abs(sigma - middle)));
  expect(change).toBeGreaterThan(1e-3);
  expect(fermi).toEqual([-20, -6]);
  expect(maxDifference(xy(charge.value), [0, middle])).toBeLessThan(1e-10);
  const [empty, own] = xy(charge.modelError);
  expect(empty).toBeLessThan(1e-8);
  // Every component also takes a share of the errors of the others.
  expect(own / change).toBeGreaterThanOrEqual(1);
  expect(own / change).toBeLessThan(1.5);
});

test("the Mn layer's error of the bands is that against DFT runs outside its fit, within a factor of two", async () => {
  const exchange = await bundledExchangeModel('Mn');
  const dft = JSON.parse(readFileSync(fixture('Mn-ferromagnet.json'), 'utf8'));
  const ratio =
    Math.hypot(exchange.energyError.fit, exchange.energyError.range) / bandErrors(exchange, dft, 0.5).rms;
  expect(Math.abs(Math.log2(ratio))).toBeLessThan(1);
});

test('a file of version 2 opens', async () => {
  expect(await readExchangeModel(fixture('version-2.exchange'))).toMatchObject({
    source: { lattice: 'square', coupling: { value: 2 } },
    oppositeSites: [0],
    electrons: 0.5,
    energyError: { fit: 0.03, range: 0.01 },
  });
});

/** One flat function, on the field of a fit. Its band is half filled at 0 eV. */
async function projected(field, fermiEnergy, height = 4) {
  const cell = LAYER.lattice.with(2, [0, 0, height]);
  const hoppings = [{ row: 0, column: 0, cell: [1, 0, 0], value: -1 }];
  const model = buildModel({ lattice: cell, orbitals: [{ position: [0, 0, 0] }], hoppings, fermiEnergy });
  const functions = {
    name: 'w',
    lattice: cell,
    grid: field.grid,
    mesh: [6, 6, 1],
    centres: [[0, 0, 0]],
    scan: async () => [],
  };
  return projectField({ ...model, spinDegeneracy: 2 }, functions, { ...field, lattice: cell });
}
const data = dataOf(LAYER, lawOf(LAYER, { coupling: isotropicJ, scalar: true }), [2, 1, 1], 2);
const fit = (options = {}) =>
  fitExchangeField(data, { unit: 'eV', radius: RADIUS, coupling: 'isotropic', ...options });

test('the scalar potential is fitted by default, and what a fit misses is the error of its model', async () => {
  expect((await projected(await fit())).energyError.fit).toBeLessThan(1e-10);
  const without = await fit({ scalar: 'none' });
  const { rms } = without.quality.potential.leftOut;
  expect((await projected(without)).energyError.fit).toBeCloseTo(rms, 10);
  // The same error in a cell that is three quarters vacuum would have been halved.
  expect((await projected(without, undefined, 16)).energyError.fit).toBeCloseTo(2 * rms, 10);
});

test('a count between whole numbers is refused, unless the valence electrons settle it', async () => {
  const field = await fit();
  // The chain holds (2/π) arccos(−μ/2) electrons.
  const level = -2 * Math.cos((1.45 * Math.PI) / 2);
  await expect(projected(field, level)).rejects.toThrow(/1\.4\d electrons.*`electrons/);
  expect((await projected({ ...field, valenceElectrons: 9 }, level)).electrons).toBe(1);
});

test('a count is never rounded to more electrons than the crystal has', async () => {
  const field = { ...(await fit()), valenceElectrons: 0.1 };
  const level = -2 * Math.cos((1.7 * Math.PI) / 2);
  await expect(projected(field, level)).rejects.toThrow(/1\.\d+ electrons.*has only 0\.1 .*finer k-mesh/);
});

test('runs with ultrasoft potentials are refused', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'hall-runs-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(
    join(folder, 'pw.out'),
    'PseudoPot. # 1\n Pseudo is Ultrasoft + core correction, Zval = 15.0\n',
  );
  await expect(fitExchangeFieldFiles({ crystal: LAYER, runs: [], nonmagnetic: folder })).rejects.toThrow(
    /pw\.out:2: .*norm-conserving/,
  );
});

test('the runs of a crystal with one spin get a supercell', async () => {
  const input = `&system ibrav=3 A=2.87 nat=1 ntyp=1 ecutwfc=25 /
ATOMIC_SPECIES\nFe 56 Fe.UPF\nATOMIC_POSITIONS crystal\nFe 0 0 0\nK_POINTS automatic\n4 4 4 0 0 0\n`;
  const { supercell, runs } = await randomSpinInputs(sourceOf(input), { species: ['Fe'], count: 2 });
  expect([supercell, runs[0].spins.length]).toEqual([[2, 2, 2], 8]);
});

const channel = (spin, fermiEnergy) =>
  buildModel({
    lattice: [
      [3, 0],
      [0, 3],
    ],
    orbitals: [
      [0, 0],
      [0.5, 0.5],
    ].map((position, i) => ({ position, energy: spin * [-2, 1][i] })),
    hoppings: [{ row: 0, column: 1, cell: [0, 0], value: -1 }],
    fermiEnergy,
  });

test("a ferrimagnet's true spins and its order parameter both give its bands", async () => {
  const exchange = await collinearExchangeModel(channel(1), channel(-1));
  const exact = [1, -1].flatMap((spin) => bands(channel(spin), [[0, 0, 0]]).value[0]).sort((a, b) => a - b);
  const listed = (second) => spinTexture(exchange, 1, { kind: 'list', spins: [[1, 0, 0], second] });
  for (const sense of [1, -1])
    expect(
      maxDifference(bands(magneticSupercell(exchange, listed([sense, 0, 0])), [[0, 0, 0]]).value[0], exact),
    ).toBeLessThan(1e-12);
  expect(() => listed([0, 1, 0])).toThrow(/neither along nor against/);
});

test('the errors that a source model carries reach the magnetic cell', async () => {
  const positionError = [0, 1, 2].map(() => channel(0.1).hamiltonian);
  const source = { ...channel(1), position: positionError, positionError, unsymmetrized: channel(1.01) };
  const exchange = doubleExchangeModel(source, { coupling: 1 });
  const cell = magneticSupercell(exchange, spinTexture(exchange, 2, { kind: 'uniform' }));
  // The two energies moved by 0.02 and 0.01 eV.
  expect(cell.bandError).toBeCloseTo(Math.sqrt((0.02 ** 2 + 0.01 ** 2) / 2), 12);
  expect([cell.unsymmetrized, cell.positionError[0].size]).toEqual([undefined, 16]);
});

test('a site that no orbital follows is refused', () => {
  const sites = [
    [0, 0, 0],
    [0.5, 0.5, 0],
  ];
  expect(() => doubleExchangeModel('square', { coupling: 1, sites })).toThrow(
    /no orbital is nearest to site 2/,
  );
});

test('two spins with different Fermi levels give no count', async () => {
  expect((await collinearExchangeModel(channel(1, 0), channel(-1, 2))).electrons).toBeUndefined();
});

test('the estimate withholds σ without scattering, and R₀ of a band that is not dilute', async () => {
  const strong = doubleExchangeModel('triangular', { coupling: 50 });
  const { estimate } = await topologicalHall(strong, texture, { mesh: 2, fermi: [-53, -48], estimate: true });
  expect(estimate.resistivity.value.map(Number.isFinite)).toEqual([true, false]);
  expect(estimate.conductivity.value).toEqual([NaN, NaN]);
});

test('the count of a magnet has no smearing: whole at a band edge, and within its error in a metal', async () => {
  const chain = (energy, fermiEnergy) =>
    buildModel({
      lattice: [
        [1, 0],
        [0, 1],
      ],
      orbitals: [{ position: [0, 0], energy }],
      hoppings: [{ row: 0, column: 0, cell: [1, 0], value: -1 }],
      fermiEnergy,
    });
  const at = (level) => collinearExchangeModel(chain(-3, level), chain(3, level));
  for (const edge of [-1, 1]) expect((await at(edge)).electrons).toBe(1);
  expect((await at(-9)).electrons).toBeUndefined();
  const { electrons, countError } = await at(-4.9);
  expect(Math.abs(-3 - 2 * Math.cos(Math.PI * electrons) + 4.9)).toBeLessThan(2 * countError);
  expect(countError).toBeLessThan(1e-3);
});
