// The constraint on two-atom bcc Fe with the default settings, against exact relations. It takes a few minutes.
import { compareConstraints, runDft } from '@hall/cdft';
import { EXAMPLE_INPUT, readDftInput, threadedRunner } from '@hall/cdft/node';
import { dot, norm, toReduced } from '@hall/core';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';

const runner = threadedRunner();
const iron = await readDftInput(EXAMPLE_INPUT);
const solve = async (moments, system = iron) =>
  (await runDft(system, { runner, constraint: moments && { moments } })).result;
const at = (size, degrees) => [
  size * Math.sin((degrees * Math.PI) / 180),
  0,
  size * Math.cos((degrees * Math.PI) / 180),
];

function check(what, value, bound) {
  console.log(`${value < bound ? 'ok    ' : 'FAILED'} ${what}: ${value.toExponential(1)}, against ${bound}`);
  if (!(value < bound)) process.exitCode = 1;
}

const random = seededRandom(8);
const oblique = () => [random(), random(), random()].map((x) => 1.6 * x);
const targets = [
  ...[0.5, 1.3, 2, 2.8].flatMap((size) =>
    [0, 10, 30, 60, 90, 120, 150, 170, 180].map((angle) => [at(size, 0), at(size, angle)]),
  ),
  ...Array.from({ length: 12 }, () => [oblique(), oblique()]),
];
const [momentResiduals, iterations] = [[], []];
for (const moments of targets) {
  const result = await solve(moments);
  momentResiduals.push(maxDifference(result.moments.value, moments));
  iterations.push(result.history.length);
}
check(
  `largest miss in μB of ${targets.length} runs of ${Math.min(...iterations)} to ${Math.max(...iterations)} iterations`,
  Math.max(...momentResiduals),
  1e-7,
);

const free = await solve();
check(
  'λ in eV/μB at the free solution',
  Math.max(...(await solve(free.moments.value)).lambda.value.map(norm)),
  1e-4,
);

const canted = [at(2.2, 0), at(1.7, 75)];
const turned = ([x, y, z]) => [(2 * x - y + 2 * z) / 3, (2 * x + 2 * y - z) / 3, (-x + 2 * y + 2 * z) / 3];
const reference = await solve(canted);
check(
  'change in eV under a rotation of all spins',
  Math.abs((await solve(canted.map(turned))).energy.value - reference.energy.value),
  1e-7,
);

const slope = async (step, of) =>
  ((await of(step)).energy.value - (await of(-step)).energy.value) / (2 * step);
for (const axis of [0, 2]) {
  const found = await slope(0.01, (step) =>
    solve([canted[0], canted[1].map((x, i) => x + (i === axis ? step : 0))]),
  );
  check(
    `relative error of λ_${'xyz'[axis]} against ∂E/∂M`,
    Math.abs(reference.lambda.value[1][axis] / found - 1),
    0.01,
  );
}

const moved = (shift) => ({
  ...iron,
  atoms: [
    iron.atoms[0],
    { species: 'Fe2', position: toReduced([0.08 + shift, 0, 0], iron.lattice).map((x) => x + 0.5) },
  ],
});
const force = (await solve(canted, moved(0))).forces.value[1][0];
check(
  `error in eV/Å of a force of ${force.toFixed(3)} against −∂E/∂r`,
  Math.abs(force + (await slope(0.002, (step) => solve(canted, moved(step))))),
  2e-3,
);

const { adaptive, penalised, penalties } = await compareConstraints(
  iron,
  { moments: canted },
  { penalties: [1, 3, 10, 20], runner },
);
const squared = adaptive.lambda.value.reduce((sum, vector) => sum + dot(vector, vector), 0);
const shortfall = adaptive.energy.value - penalised.at(-1).energy.value;
check(
  "relative error of the strongest penalty's shortfall against Σλ²/2p",
  Math.abs((2 * penalties.value.at(-1) * shortfall) / squared - 1),
  0.02,
);
