// Real crystals with default settings, against far finer meshes.
import { phononFrequencies, selfConsistentPhonons } from '@hall/phonon';
import { bundledPhononModel, phononHall, readAnharmonicModel } from '@hall/phonon/node';
import { expect, test } from 'vitest';
import { needReferenceData, referencePath } from '../../../tools/testing/index.js';

test("each branch of NaCl lies within two bars of a dense mesh's value", async () => {
  const model = await bundledPhononModel('NaCl');
  const [found, dense] = [
    await phononHall(model, { field: 3e5 }),
    await phononHall(model, { field: 3e5, mesh: 176 }),
  ];
  found.branches.value[0].forEach((tensor, branch) =>
    expect(Math.abs(tensor[0][1] - dense.branches.value[0][branch][0][1])).toBeLessThan(
      2 * found.branches.error[0][branch][0][1],
    ),
  );
  expect(found.notes.filter(({ level }) => level === 'warning')).toEqual([]);
}, 300_000);

test('κ of NaCl at 10 K meets the tolerance beside that at 300 K', async () => {
  const { kappa } = await phononHall(await bundledPhononModel('NaCl'), {
    field: 3e5,
    temperature: [10, 300],
    tolerance: 0.05,
  });
  expect(kappa.error[0][0][1]).toBeLessThan(0.05 * kappa.value[0][0][1]);
}, 300_000);

test("SrTiO3's soft mode is converged at 500 K, and cannot be told from zero at 100 K", async (context) => {
  needReferenceData(context);
  const model = await readAnharmonicModel(referencePath('phonon/SrTiO3/STO_anharm.xml.gz'));
  const { lowestFrequency, convergence, models } = await selfConsistentPhonons(model, {
    temperature: [100, 500],
  });
  const { value, error } = lowestFrequency;
  expect(value[0]).toBeLessThan(Math.min(error[0], 2));
  expect(convergence[1].meshError).toBeLessThan(0.01);
  expect(
    models.map(({ notes }) => notes.filter(({ level }) => level === 'warning').map(({ code }) => code)),
  ).toEqual([['scph-soft-mode'], []]);
  // The default mesh is reduced by symmetry, and this one is not.
  const whole = await selfConsistentPhonons(model, { temperature: 500, mesh: 8 });
  const [[atR]] = phononFrequencies(whole.models[0], [[0.5, 0.5, 0.5]]).value;
  expect(Math.abs(atR - value[1])).toBeLessThan(0.01 * atR);
}, 300_000);
