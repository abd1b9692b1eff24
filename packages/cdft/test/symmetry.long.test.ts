// Solved runs have the symmetry of their order, and depend on nothing else.
import { dftBands, dftOrbitals, isCurrentRun, runDft } from '@hall/cdft';
import { norm, RYDBERG } from '@hall/core';
import { expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { at, hcpIron, iron, randomTurn, roundedTo, runner, shifted, solve } from './support.js';

const random = seededRandom(18);
const sizesOf = ({ moments }) => moments.value.map(norm);
const run = await runDft(hcpIron, { runner });
const { result: exact } = run;

test('the sublattices of an antiferromagnet have equal moments and feel no force', () => {
  expect(exact.settings.operations).toBe(24);
  expect(sizesOf(exact)[0]).toBeGreaterThan(0.3);
  expect(
    maxDifference(
      exact.moments.value[0],
      exact.moments.value[1].map((x) => -x),
    ),
  ).toBeLessThan(1e-12);
  expect(Math.max(...exact.forces.value.map(norm))).toBeLessThan(1e-12);
});

test('the result is that without symmetry', async () => {
  const plain = await solve({ ...hcpIron, symmetry: 'none' });
  expect(plain.energy.value).toBeCloseTo(exact.energy.value, 6);
  expect(maxDifference(plain.moments.value, exact.moments.value)).toBeLessThan(1e-3);
});

test('it does not change with the labels, the spin axis or four digits', async () => {
  const result = await solve({
    ...roundedTo(4, { ...hcpIron, moments: hcpIron.moments.map(randomTurn(random)) }),
    lattice: hcpIron.lattice,
    atoms: roundedTo(4, hcpIron).atoms.map(({ position }) => ({ species: 'Fe1', position })),
  });
  expect(result.energy.value).toBeCloseTo(exact.energy.value, 7);
  expect(maxDifference(sizesOf(result), sizesOf(exact))).toBeLessThan(1e-4);
});

test('the origin changes it only as the grid changes its sums', async () => {
  const result = await solve(shifted(hcpIron, [random(), random(), random()]));
  expect(result.settings.operations).toBe(24);
  expect(Math.abs(result.energy.value - exact.energy.value)).toBeLessThan(5e-4);
  expect(maxDifference(sizesOf(result), sizesOf(exact))).toBeLessThan(5e-4);
  expect(Math.max(...result.forces.value.map(norm))).toBeLessThan(1e-9);
});

test('a constraint is met where the grid lacks the symmetry, and λ is still ∂E/∂M', async () => {
  const system = { ...shifted(hcpIron, [0.013, 0.27, 0.11]), grid: [18, 20, 27] };
  const held = (size) => solve(system, [at(size, 0), at(size, 80)]);
  const [less, middle, more] = [await held(1.49), await held(1.5), await held(1.51)];
  expect(middle.settings.operations).toBe(24);
  expect(middle.momentError.value).toBeLessThan(5e-8);
  expect((more.energy.value - less.energy.value) / 0.04 / middle.lambda.value[0][2]).toBeCloseTo(1, 2);
});

test('the two spins of a collinear antiferromagnet have the same bands, even on an odd grid', async () => {
  const system = { ...iron, spin: 'collinear', moments: [at(2, 0), [0, 0, -2]], grid: [21, 21, 21] };
  const collinear = await runDft(system, { runner });
  const [up, down] = (await dftBands(collinear, [[0.1, 0.2, 0.3]], { runner })).energies.value;
  expect(sizesOf(collinear.result)[0]).toBeGreaterThan(0.3);
  expect(maxDifference(up, down)).toBeLessThan(1e-6);
});

test('a total moment of zero is the antiferromagnet itself', async () => {
  const system = { ...hcpIron, spin: 'collinear', totalMoment: 0 };
  const { energy, spinLevels, settings } = await solve(system);
  expect(settings.operations).toBe(24);
  expect(energy.value).toBeCloseTo(exact.energy.value, 6);
  expect(spinLevels.value[0]).toBeCloseTo(spinLevels.value[1], 4);
});

test('orbitals come with the idealised atoms and the whole magnetic group', async () => {
  const rounded = { ...run, system: { ...roundedTo(4, hcpIron), lattice: hcpIron.lattice } };
  const { atoms, operations } = await dftOrbitals(rounded, { mesh: [1, 1, 1], bands: 20, runner });
  expect(maxDifference(atoms[1].position, hcpIron.atoms[1].position)).toBeLessThan(1e-12);
  expect(operations).toHaveLength(24);
  expect(await isCurrentRun(rounded)).toBe(true);
  expect(await isCurrentRun({ ...run, system: { ...hcpIron, cutoff: 20 * RYDBERG } })).toBe(false);
  expect(await isCurrentRun({ ...run, system: { ...hcpIron, distinctLabels: true } })).toBe(false);
});
