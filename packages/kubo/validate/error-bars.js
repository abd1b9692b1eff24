// How the error bars compare with the true errors, judged by exact results or by a far denser uniform mesh.
import * as kubo from '@hall/kubo/node';
import { COMPARED, SYSTEMS } from './systems.js';

/** Symmetry or a wide gap makes some values exact, to this. */
const EXACT = 1e-9;

/** A reference judges only bars that are this many times its own. */
const SHARPER = 3;

const atRows = ({ compute }, rows) =>
  compute === 'opticalConductivity' ? { frequencies: rows } : { fermi: rows, relative: true };

/** The value and the bar of each compared component in one row. */
function compared({ compute }, result, row) {
  return COMPARED[compute].map((path) => {
    const [names, indices] = path.split(':').map((part) => part.split('.').filter(Boolean));
    const quantity = names.reduce((own, name) => own?.[name], result);
    const steps = [...(compute === 'thermoelectricHall' ? [0] : []), row, ...indices];
    const [value, bar] = ['value', 'error'].map((part) =>
      steps.reduce((own, step) => own?.[step], quantity?.[part]),
    );
    return { path, value, bar };
  });
}

export const denseSum = async (system) =>
  kubo[system.compute](await system.model(), {
    ...system.options,
    ...atRows(system, system.rows),
    mesh: system.reference,
  });

/** Each compared component of each run, with its true error over its bar. */
export async function casesOf(system, referenceOf = denseSum) {
  const model = await system.model();
  const dense = system.reference && (await referenceOf(system));
  const cases = [];
  for (const [row, energy] of system.rows.entries()) {
    const truths = dense
      ? compared(system, dense, row)
      : system.exact(energy).map((value) => ({ value, bar: 0 }));
    for (const run of system.runs) {
      const result = await kubo[system.compute](model, {
        ...system.options,
        ...atRows(system, [energy]),
        ...run,
      });
      const how = run.mesh
        ? `${run.mesh % 2 ? 'odd' : 'even'} mesh`
        : `tolerance ${result.convergence.met ? 'met' : 'not met'}`;
      compared(system, result, 0).forEach(({ path, value, bar }, index) => {
        const truth = truths[index];
        const error = Math.abs(value - truth?.value);
        // A bar as fine as the reference's still fails if the two are far apart.
        if (!(Math.max(bar, error) > EXACT) || Math.max(bar, error) < SHARPER * truth.bar) return;
        const { kind, name } = system;
        cases.push({ kind, name, how, path, energy, value, truth: truth.value, bar, ratio: error / bar });
      });
    }
  }
  return cases;
}

export function summarise(cases) {
  const ratios = cases.map(({ ratio }) => ratio).sort((a, b) => a - b);
  const rounded = (number) => Number(number.toFixed(1));
  return {
    cases: ratios.length,
    'within two bars, %': rounded((100 * ratios.filter((ratio) => ratio <= 2).length) / ratios.length),
    'worst, in bars': rounded(ratios.at(-1)),
    'median bar / error': rounded(1 / ratios[ratios.length >> 1]),
  };
}

export function judge(cases) {
  const by = (field) =>
    [...new Set(cases.map((one) => one[field]))].map((key) => [
      key,
      summarise(cases.filter((one) => one[field] === key)),
    ]);
  const all = summarise(cases);
  console.table(Object.fromEntries([...by('kind'), ...by('how'), ['All', all]]));
  return all['within two bars, %'] >= 97 && all['worst, in bars'] <= 5 && all['median bar / error'] <= 4;
}

export async function checkErrorBars() {
  const cases = [];
  for (const system of Object.values(SYSTEMS).flatMap((systems) => [...systems()]))
    cases.push(...(await casesOf(system)));
  return judge(cases);
}
