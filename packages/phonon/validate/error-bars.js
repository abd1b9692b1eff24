// Whether the error bars of κ cover its distance from a far denser mesh. It takes about ten minutes on one core.
import { bundledPhononModel, phononHall, readPhononModel } from '@hall/phonon/node';
import { existsSync } from 'node:fs';
import { referencePath } from '../../../tools/testing/index.js';

const REFERENCE = { mesh: 360 };
const RUNS = { '24³': { mesh: 24 }, '50³': { mesh: 50 }, '--tolerance 0.02': { tolerance: 0.02 } };
const SETTINGS = [
  { field: 15, eta: 1 },
  { field: 1e4, eta: 0.1 },
  { field: 1e5, eta: 0.1 },
  { field: 1e6, eta: 0.01 },
];
const temperature = [20, 50, 300];

const other = referencePath('phonon/NaCl-phonopy/phonopy_params.yaml');
const models = [
  await bundledPhononModel('NaCl'),
  ...(existsSync(other) ? [await readPhononModel(other)] : []),
];
const misses = Object.fromEntries(Object.keys(RUNS).map((name) => [name, []]));
for (const model of models) {
  for (const settings of SETTINGS) {
    const solve = async (run) => (await phononHall(model, { ...settings, ...run, temperature })).kappa;
    const reference = await solve(REFERENCE);
    for (const [name, run] of Object.entries(RUNS)) {
      const { value, error } = await solve(run);
      const bars = temperature.map(
        (_, t) => Math.abs(value[t][0][1] - reference.value[t][0][1]) / error[t][0][1],
      );
      console.log(
        `${model.name}, ${settings.field} T, η = ${settings.eta}, ${name}: off by ${bars.map((x) => x.toFixed(1)).join(', ')} bars`,
      );
      misses[name].push(...bars);
    }
  }
}
for (const [name, bars] of Object.entries(misses)) {
  const covered = bars.filter((miss) => miss <= 2).length / bars.length;
  const median = bars.sort((a, b) => a - b)[bars.length >> 1];
  console.log(
    `${name}: ${bars.length} cases, ${Math.round(100 * covered)}% within two bars, median of bar over error ${(1 / median).toFixed(1)}`,
  );
  if (covered < 0.9) process.exitCode = 1;
}
