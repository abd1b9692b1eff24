import { runDft } from '@hall/cdft';
import { readDftInput } from '@hall/cdft/node';
import { BOHR, RYDBERG } from '@hall/core';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { maxDifference, needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { runner } from './support.js';

const CASES = ['si-displaced', 'fe-fm', 'fe-afm', 'fe-fm-pbe-displaced', 'fe-fixed-moment'];

test.for(CASES)('%s.in gives what pw.x printed', async (name, context) => {
  needReferenceData(context);
  const expected = JSON.parse(readFileSync(referencePath('dft/expected.json'), 'utf8'))[`${name}.in`];
  const { result } = await runDft(await readDftInput(referencePath(`dft/${name}.in`)), { runner });
  const { kinetic, local, nonlocal, hartree, exchangeCorrelation, ewald, smearing } =
    result.energyTerms.value;
  const inRydberg = (...values) => values.map((value) => value / RYDBERG);

  expect(Math.abs(result.energy.value / RYDBERG - expected.totalEnergy_Ry)).toBeLessThan(1e-5);
  expect(
    maxDifference(inRydberg(kinetic + local + nonlocal, hartree, exchangeCorrelation, ewald, smearing), [
      ...[expected.oneElectron_Ry, expected.hartree_Ry, expected.xc_Ry, expected.ewald_Ry],
      expected.smearing_Ry ?? 0,
    ]),
  ).toBeLessThan(2e-4);
  const forces = result.forces.value.map((force) => inRydberg(...force).map((x) => BOHR * x));
  expect(maxDifference(forces, expected.forces_Ry_per_bohr)).toBeLessThan(2e-6);
  expect(result.totalMoment.value[2]).toBeCloseTo(expected.totalMoment_muB?.at(-1) ?? 0, 2);
  expect(Math.abs(result.absoluteMoment.value - (expected.absoluteMoment_muB ?? 0))).toBeLessThan(0.01);
  expect(result.settings.grid).toEqual(expected.fftGrid);
});
