import { blochStates, dftOrbitals, runDft, withHamiltonian } from '@hall/cdft';
import { threadedRunner } from '@hall/cdft/node';
import { E2_OVER_H } from '@hall/core';
import { hallConductivity } from '@hall/kubo/node';
import { decodeModel, encodeModel, supercell, wannieriseStates } from '@hall/wannier';
import { crystalModel } from '@hall/workflows';
import { basename, dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { maxDifference, needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { folder, IRON, systemOf } from './support.js';

const runner = threadedRunner({ threads: 1 });
const COMPLETE = { orbitalCurrent: 'complete', allowOneProjector: true, modelError: false, threads: 1 };
const SMOOTH = { temperature: 2000, broadening: 0.4, threads: 1 };

const orbital = async (model, orbitalCurrent, options) =>
  (await hallConductivity(model, { ...SMOOTH, mesh: 8, responses: ['orbital'], orbitalCurrent, ...options }))
    .orbital;

/** Σ_n ⟨n| y² |n⟩ in a cubic cell about the origin, where the Fourier coefficients of y² are known. */
function secondMoment({ waves, coefficients }, side) {
  const count = waves.length / 3;
  const lines = new Map();
  for (let g = 0; g < count; g++) {
    const key = `${waves[3 * g]} ${waves[3 * g + 2]}`;
    lines.set(key, [...(lines.get(key) ?? []), g]);
  }
  let sum = 0;
  for (let first = 0; first < coefficients.length; first += 2 * count)
    for (const line of lines.values())
      for (const g of line)
        for (const h of line) {
          const n = waves[3 * g + 1] - waves[3 * h + 1];
          const [a, b] = [first + 2 * g, first + 2 * h];
          const product = coefficients[a] * coefficients[b] + coefficients[a + 1] * coefficients[b + 1];
          sum += product * (n === 0 ? 1 / 12 : (-1) ** n / (2 * (Math.PI * n) ** 2));
        }
  return side ** 2 * sum;
}

describe('the complete orbital current', () => {
  // L commutes with H, so the sum over all states closes: σ^z_xy = (e²/ħV) Σ_n ⟨y²⟩.
  test('of a full shell of a free ion is its second moment, which the d functions alone miss', async () => {
    const side = 4.6;
    const system = await systemOf({
      ...IRON,
      system: `ibrav=1 a=${side} ecutwfc=50 nspin=2 tot_charge=3 tot_magnetization=5`,
      occupations: '',
      kPoints: 'automatic\n1 1 1 0 0 0',
    });
    const run = await runDft(system, { runner });
    const orbitals = await dftOrbitals(run, { mesh: [1, 1, 1], bands: 5, runner });
    const states = await withHamiltonian(blochStates(orbitals, { spin: 'up' }), run, { runner });
    const { model } = await wannieriseStates(states, {
      projections: 'Fe: d',
      sphereRadius: 2.29,
      orbitalCurrent: 'complete',
    });
    const full = { mesh: 1, fermi: states.energies[0][4] + 1, temperature: 0 };
    const exact = (2e8 * Math.PI * E2_OVER_H * secondMoment(await states.read(0), side)) / side ** 3;
    const [complete, among] = [await orbital(model, 'complete', full), await orbital(model, 'wannier', full)];
    expect(complete.value[0][2][0][1] / exact).toBeCloseTo(1, 1.7);
    expect(Math.abs(among.value[0][2][0][1])).toBeLessThan(1e-3 * exact);
  });

  const iron = (more = '') =>
    systemOf({ ...IRON, system: `ibrav=3 a=2.87 ecutwfc=30 ${more}`, kPoints: 'automatic\n4 4 4 0 0 0' });

  test('is kept in a file, and is the same in a doubled cell', async () => {
    const { model } = await crystalModel(await iron(), { ...COMPLETE, wannierMesh: 3 });
    const stored = await decodeModel(await encodeModel(model, { resolution: 1e-7 }));
    const own = await orbital(model, 'complete', { mesh: 4 });
    const doubled = await orbital(supercell(stored, [2, 1, 1]), 'complete', { mesh: [2, 4, 4] });
    expect(maxDifference(doubled.value.flat(3), own.value.flat(3))).toBeLessThan(0.1);
    await expect(orbital(stored, 'complete', { fermi: 4, relative: true })).rejects.toThrow(
      /holds only up to/,
    );
    await expect(orbital({ ...stored, completeCurrent: undefined }, 'complete')).rejects.toThrow(
      /lacks the matrices/,
    );
  });

  test.for([
    ['collinear', 'nspin=2 starting_magnetization(1)=0.4'],
    ['tilted', 'noncolin=.true. starting_magnetization(1)=0.4 angle1(1)=90 angle2(1)=45'],
  ])('of a %s magnet is the same with and without symmetry', async ([, spin]) => {
    const [system, tensors] = [await iron(spin), []];
    const run = await runDft(system, { runner });
    for (const symmetry of [undefined, 'none']) {
      const own = { ...run, system: { ...system, symmetry } };
      const bands = spin.startsWith('nspin') ? 19 : 36;
      const orbitals = await dftOrbitals(own, { mesh: [3, 3, 3], bands, runner });
      const states = await withHamiltonian(blochStates(orbitals), run, { runner });
      const { model } = await wannieriseStates(states, {
        orbitalCurrent: 'complete',
        outer: 30,
        relative: true,
        backend: runner.backend,
      });
      tensors.push((await orbital(model, 'complete', { mesh: 5, symmetry: false })).value.flat(3));
    }
    expect(maxDifference(...tensors)).toBeLessThan(1e-5 * Math.max(...tensors[0]));
  });
});

describe('copper', { timeout: 400_000 }, () => {
  const [potential, shared] = [
    referencePath('dft/Cu.pbe-tm.UPF'),
    { folder: join(folder, 'copper'), threads: 1 },
  ];
  async function made(context, options) {
    needReferenceData(context);
    const copper = {
      label: 'Cu',
      pseudo: basename(potential),
      from: dirname(potential),
      kPoints: 'automatic\n4 4 4 1 1 1',
    };
    const system = await systemOf({ ...copper, system: 'ibrav=2 celldm(1)=6.83 ecutwfc=40' });
    return crystalModel(system, { ...shared, allowOneProjector: true, wannierMesh: 6, ...options });
  }
  async function sum({ model, dft }, current) {
    const settings = { temperature: 300, broadening: 0.05, mesh: 32, fermi: dft.fermiEnergy.value };
    const { value, modelError } = await orbital({ ...model, bandError: undefined }, current, settings);
    return { value: value[0][2][0][1], bar: modelError?.[0][2][0][1] };
  }

  test('has a complete current that settles as the outer window grows', async (context) => {
    const [low, high] = [await made(context, COMPLETE), await made(context, { ...COMPLETE, bands: 27 })];
    const ratio = async (current) => (await sum(high, current)).value / (await sum(low, current)).value;
    expect(Math.abs((await ratio('complete')) - 1)).toBeLessThan(0.02);
  });

  test('has an error of the model that covers each arbitrary choice', async (context) => {
    const [usual, whole] = [await made(context, {}), await made(context, { modelError: true })];
    expect([usual, whole].map(({ model }) => model.hallSpread.choices)).toEqual([
      ['outer window'],
      ['outer window', 'Wannier mesh', 'gauge'],
    ]);
    const own = await sum(usual);
    const changeWith = async (options) =>
      Math.abs((await sum(await made(context, { ...options, modelError: false }))).value - own.value);
    const height = usual.wannier.windows.value.outer[1] - usual.dft.fermiEnergy.value;
    const lower = await changeWith({ outer: 0.75 * height, relative: true });
    const [higher, finer] = [await changeWith({ bands: 27 }), await changeWith({ wannierMesh: 8 })];
    expect(Math.abs(own.bar / higher - 1)).toBeLessThan(0.1);
    expect((await sum(whole)).bar).toBeGreaterThan(0.9 * Math.hypot(Math.max(lower, higher), finer));
  });
});
