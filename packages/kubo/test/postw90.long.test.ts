import {
  densityOfStates,
  hallConductivity,
  opticalConductivity,
  transportCoefficients,
} from '@hall/kubo/node';
import { readModel } from '@hall/wannier/node';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { maxDifference, needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { checkpointOf, keywords, runPostw90, whyNoPostw90 } from '../../../tools/testing/postw90.js';

const stored = (name) =>
  JSON.parse(readFileSync(referencePath('wannier/expected-postw90.json'), 'utf8'))[name];

const models = {};
const modelOf = (name) => (models[name] ??= readModel(checkpointOf(name), { positionFormula: 'plain' }));

test.for([
  [true, 1e-3],
  [false, 1e-6],
])(
  "Pt has postw90's spin Hall conductivity by Qiao's method (symmetry: %s)",
  async ([symmetry, tolerance], context) => {
    needReferenceData(context);
    const options = { mesh: 16, broadening: 0.025, spinCurrent: 'qiao', responses: ['spin'], symmetry };
    const { spin } = await hallConductivity(await modelOf('Pt-small'), options);
    expect(Math.abs(spin.value[0][2][0][1] / stored("Pt-small spin, Qiao's method").z_xy - 1)).toBeLessThan(
      tolerance,
    );
  },
);

test("Fe has postw90's optical conductivity", async (context) => {
  needReferenceData(context);
  const expected = stored('Fe-small optical');
  const options = {
    mesh: 12,
    broadening: 0.1,
    lineShape: 'gaussian',
    frequencies: expected.photon_eV,
    highestEnergy: 1000,
  };
  const { symmetric, antisymmetric } = await opticalConductivity(await modelOf('Fe-small'), options);
  for (const [{ real, imaginary }, b, pairs] of [
    [symmetric, 0, expected.symmetric_xx_re_im],
    [antisymmetric, 1, expected.antisymmetric_xy_re_im],
  ]) {
    const ratios = pairs.flatMap(([re, im], i) => [real.value[i][0][b] / re, imaginary.value[i][0][b] / im]);
    expect(maxDifference(ratios, Array(16).fill(1))).toBeLessThan(1e-4);
  }
});

test("Fe has postw90's density of states for each spin", async ({ skip }) => {
  skip(Boolean(whyNoPostw90()), whyNoPostw90());
  const settings = {
    ...{ dos: true, dos_kmesh: 6, dos_adpt_smr: false, dos_smr_fixed_en_width: 0.3, spin_decomp: true },
    ...{ dos_energy_min: 9, dos_energy_max: 16, dos_energy_step: 0.05 },
  };
  const [rows] = runPostw90('Fe-small', keywords(settings), ['-dos.dat']).tables;
  const options = { mesh: 6, smearing: 0.3, fermi: rows.map(([energy]) => energy) };
  const { dos, spinDos } = await densityOfStates(await modelOf('Fe-small'), options);
  expect(rows.length).toBeGreaterThan(100);
  expect(
    maxDifference(
      dos.value,
      rows.map(([, all]) => all),
    ),
  ).toBeLessThan(1e-4);
  expect(
    maxDifference(
      spinDos.value.map(([, , z]) => z),
      rows.map(([, , up, down]) => up - down),
    ),
  ).toBeLessThan(1e-4);
});

test("Fe has BoltzWann's conductivity", async ({ skip }) => {
  skip(Boolean(whyNoPostw90()), whyNoPostw90());
  const settings = {
    ...{ boltzwann: true, boltz_kmesh: 6, boltz_relax_time: 10, boltz_tdf_energy_step: 0.0005 },
    ...{ boltz_mu_min: 12, boltz_mu_max: 14, boltz_mu_step: 1 },
    ...{ boltz_temp_min: 2000, boltz_temp_max: 2000, boltz_temp_step: 1 },
  };
  const [rows] = runPostw90('Fe-small', keywords(settings), ['_elcond.dat']).tables;
  const { longitudinal } = await transportCoefficients(await modelOf('Fe-small'), {
    ...{ mesh: 6, fermi: [12, 13, 14], temperature: 2000, broadening: 0.6582119569 / 10 },
    ...{ interband: false, hall: false, responses: ['charge'] },
  });
  const ratios = rows.flatMap(([, , xx, , , , , zz], level) => {
    const sigma = longitudinal.value[level];
    return [(100 * sigma[0][0]) / xx, (100 * sigma[2][2]) / zz];
  });
  expect(maxDifference(ratios, Array(6).fill(1))).toBeLessThan(2e-3);
});
