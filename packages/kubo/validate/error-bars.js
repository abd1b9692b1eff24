// How the error bars compare with the true errors, judged by a far denser uniform mesh.
import { hallConductivity } from '@hall/kubo/node';
import { bundledModel } from '@hall/wannier/node';
import { crystals } from '../test/crystals.js';

/** The model, T in K, Γ in eV, and the reference mesh. */
const SYSTEMS = [
  ['Pt', 0, 0, 256],
  ['Pt', 300, 0.025, 192],
  ['Cu', 0, 0.01, 320],
  ['Cu', 100, 0.025, 256],
  ['Fe', 0, 0.05, 256],
  ['Fe', 300, 0.025, 256],
  ['ferromagnet', 0, 0, 320],
  ['hexagonal', 50, 0.01, 256],
  ['noncollinear', 300, 0, 160],
  ['square sheet', 0, 0, 3000],
];

const RUNS = {
  'even mesh': (isSheet) => ({ mesh: isSheet ? 100 : 32 }),
  'odd mesh': (isSheet) => ({ mesh: isSheet ? 75 : 25 }),
  'tolerance 0.02': () => ({ tolerance: 0.02, maxPoints: 2e5 }),
};

const OFFSETS = [-0.9, 0, 0.6];

/** σ_xy or σ^z_xy at one level. */
const xy = (tensors, level) => tensors[level][2][0][1] ?? tensors[level][0][1];

/** True error over bar, for each kind of run. */
async function ratiosOf([name, temperature, broadening, mesh]) {
  const model = crystals[name]?.() ?? (await bundledModel(name));
  const settings = { temperature, broadening, relative: true };
  const reference = await hallConductivity(model, { ...settings, mesh, fermi: OFFSETS });
  const responses = reference.settings.responses.filter((response) => xy(reference[response].error, 0) > 0);
  const ratios = [];
  for (const [kind, options] of Object.entries(RUNS)) {
    for (const [level, fermi] of OFFSETS.entries()) {
      const result = await hallConductivity(model, {
        ...settings,
        ...options(model.dimensions === 2),
        fermi,
      });
      for (const response of responses) {
        const error = Math.abs(xy(result[response].value, 0) - xy(reference[response].value, level));
        const isPatched = result.convergence?.depth > 0;
        ratios.push({
          kind: isPatched ? `${kind}, with patches` : kind,
          name,
          ratio: error / xy(result[response].error, 0),
        });
      }
    }
  }
  return ratios;
}

export function summarise(cases) {
  const ratios = cases.map(({ ratio }) => ratio).sort((a, b) => a - b);
  return {
    cases: ratios.length,
    'within two bars, %': Math.round((100 * ratios.filter((ratio) => ratio <= 2).length) / ratios.length),
    'median bar / error': Number((1 / ratios[ratios.length >> 1]).toFixed(1)),
  };
}

export async function checkErrorBars() {
  const cases = [];
  for (const system of SYSTEMS) cases.push(...(await ratiosOf(system)));
  const by = (field) =>
    [...new Set(cases.map((one) => one[field]))].map((key) => [
      key,
      summarise(cases.filter((one) => one[field] === key)),
    ]);
  const all = summarise(cases);
  console.table(Object.fromEntries([...by('name'), ...by('kind'), ['all', all]]));
  return all['within two bars, %'] >= 90 && all['median bar / error'] <= 5;
}
