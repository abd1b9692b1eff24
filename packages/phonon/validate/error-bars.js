// Whether the error bars of κ and of each branch cover the true error. It takes about two minutes on one core.
import { bundledPhononModel, phononHall } from '@hall/phonon/node';
import { threadedRunner } from '@hall/zone/node';
import { couplingFor, MODELS, TRICLINIC } from './models.js';
import { quadrature } from './quadrature.js';

/** The least share within two bars, the most bars by which any case may be off, and the most for the median bar. */
const LIMITS = { covered: 0.97, worst: 5, median: 4 };

/** Of the largest branch: a smaller part is below what the quadrature resolves. */
const RESOLUTION = 1e-6;

/** A dense mesh is a reference where its bar is this much smaller than the one that is tested. */
const SHARPER = 3;

/** ħh in meV, and η in cm⁻¹. */
const GAPS = [
  [0.01, 0],
  [0.1, 0.1],
  [1, 0],
  [10, 0.1],
  [100, 0],
];

const temperature = [15, 60, 300];
const { backend } = threadedRunner({ threads: 1 });
const cases = [];

/** κ_xy and then each branch, for one temperature after another. */
const listed = ({ kappa, branches }, kind) =>
  kappa[kind].flatMap((tensor, t) => [tensor, ...branches[kind][t]].map((part) => part[0][1]));

async function compare(name, model, options, runs, reference, isCounted) {
  for (const run of runs) {
    const result = await phononHall(model, { ...options, ...run, temperature });
    const [values, bars] = [listed(result, 'value'), listed(result, 'error')];
    const width = values.length / temperature.length;
    const own = values.flatMap((value, at) =>
      isCounted(at, bars[at])
        ? {
            group: `${run.mesh ? 'fixed mesh' : 'refined'}, ${at % width ? 'branch' : 'κ'}`,
            miss: Math.abs(value - reference[at]) / bars[at],
          }
        : [],
    );
    const worst = Math.max(...own.map(({ miss }) => miss));
    if (!(worst <= 2)) console.log(`${name}, ${JSON.stringify(run)}: off by up to ${worst.toFixed(1)} bars`);
    cases.push(...own);
  }
}

for (const [name, model] of Object.entries(MODELS)) {
  const isSheet = model.dimensions === 2;
  const maxPoints = 1e5;
  const runs = isSheet
    ? [{ mesh: 24 }, { mesh: 50 }, { mesh: 75 }, { maxPoints }, { maxPoints, parts: 'branches' }]
    : [{ mesh: 16 }, { mesh: 26 }, { maxPoints }];
  for (const [gap, eta] of isSheet ? GAPS : GAPS.slice(0, 2)) {
    const options = { coupling: couplingFor(model, gap), eta };
    const { kappa, branches, chern } = quadrature(model, {
      ...options,
      temperature,
      backend,
      planes: isSheet ? 1 : 6,
    });
    // The lowest branch of a free crystal ends at zero frequency, and has no Chern number.
    if (eta === 0 && !chern.slice(1).every((number) => Math.abs(number - Math.round(number)) < 1e-3))
      throw new Error(`the quadrature gives ${name} the Chern numbers ${chern}`);
    const reference = kappa.flatMap((total, t) => [total, ...branches[t]]);
    const sizes = branches.flatMap((parts) => [0, ...parts].fill(Math.max(...parts.map(Math.abs))));
    const isCounted = (at) => Math.abs(reference[at]) > RESOLUTION * sizes[at];
    await compare(`${name}, ${gap} meV`, model, options, runs, reference, isCounted);
  }
}

const salt = await bundledPhononModel('NaCl');
for (const [name, model, options, mesh] of [
  ['NaCl', salt, { field: 15, eta: 1 }, 200],
  ['NaCl', salt, { field: 1e4, eta: 3 }, 160],
  ['NaCl', salt, { field: 3e5, eta: 0.1 }, 256],
  ['NaCl', salt, { field: 1e6, eta: 1 }, 160],
  ['triclinic', TRICLINIC, { field: 15, eta: 5 }, 120],
  ['triclinic', TRICLINIC, { field: 1e6, eta: 1 }, 120],
]) {
  const dense = await phononHall(model, { ...options, mesh, temperature });
  const [reference, bars] = [listed(dense, 'value'), listed(dense, 'error')];
  const runs = [{ mesh: 16 }, { mesh: 25 }, { mesh: 40 }, { maxPoints: 1e5 }];
  await compare(
    `${name}, ${options.field} T`,
    model,
    options,
    runs,
    reference,
    (at, bar) => SHARPER * bars[at] < bar,
  );
}

function summarise(name, members) {
  const misses = members.map(({ miss }) => miss).sort((a, b) => a - b);
  const covered = misses.filter((miss) => miss <= 2).length / misses.length;
  const [worst, median] = [Math.max(...misses), 1 / misses[misses.length >> 1]];
  console.log(
    `${name}: ${misses.length} cases, ${(100 * covered).toFixed(1)}% within two bars, at worst ${worst.toFixed(1)}, median of bar over error ${median.toFixed(1)}`,
  );
  return { covered, worst, median };
}

const groups = [...new Set(cases.map(({ group }) => group))].sort();
const summaries = groups.map((name) =>
  summarise(
    name,
    cases.filter(({ group }) => group === name),
  ),
);
summarise('all', cases);
const passes = ({ covered, worst, median }) =>
  covered >= LIMITS.covered && worst <= LIMITS.worst && median <= LIMITS.median;
if (!summaries.every(passes)) {
  console.log('FAIL: the error bars miss their limits');
  process.exitCode = 1;
}
