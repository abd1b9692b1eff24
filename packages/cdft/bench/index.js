// hall beside pw.x on one core at equal k-points, and the cost of a constraint and of size. Run it on an idle machine.
// `npm run bench -w @hall/cdft -- peer` runs one section.
import { dftSupercell, runDft } from '@hall/cdft';
import { EXAMPLE_INPUT, readDftInput, threadedRunner } from '@hall/cdft/node';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { hasProgram, referencePath } from '../../../tools/testing/index.js';
import { describeMachine, peerEnvironment } from '../../../tools/testing/peers.js';
import { runPw } from '../../../tools/testing/pw.js';

const ROUNDS = 3;
const FIRST = 3;
const COMMAND = join(import.meta.dirname, '../../cli/bin/hall.js');
const runnerOf = (backend) => threadedRunner({ threads: 1, backend });

/** The jobs take turns, so that a slow spell of the machine falls on all. Each returns an object with `seconds`. */
async function bestOf(jobs) {
  const best = {};
  for (let round = 0; round < ROUNDS; round++)
    for (const [name, job] of Object.entries(jobs)) {
      const found = await job();
      if (!(best[name]?.seconds < found.seconds)) best[name] = found;
    }
  return best;
}

const summary = ({ timing, history, settings }) => ({
  seconds: timing.seconds,
  iterations: history.length,
  kPoints: settings.kPoints,
});
const job = (system, backend, moments) => async () =>
  summary((await runDft(system, { runner: runnerOf(backend), constraint: moments && { moments } })).result);

function report(best, unit) {
  for (const [name, { seconds, iterations, kPoints }] of Object.entries(best))
    console.log(
      `  ${name}: ${seconds.toFixed(2)} s, ${(seconds / best[unit].seconds).toFixed(2)}×; ${iterations} iterations, ${kPoints} k-points`,
    );
}

async function peer() {
  const path = referencePath('dft/fe-fm.in');
  if (!existsSync(path) || !hasProgram('pw.x'))
    return console.log('\nSkipped: pw.x or the reference data in ../shared are absent.');
  console.log('\nfe-fm.in, with the symmetry that pw.x uses');
  const folder = mkdtempSync(join(tmpdir(), 'hall-bench-'));
  const input = readFileSync(path, 'utf8').replace(
    /prefix.*pseudo_dir = '.\/'/,
    `pseudo_dir = '${referencePath('dft')}'`,
  );
  const system = await readDftInput(path);
  const equal = { ...system, symmetry: 'magnetic' };
  writeFileSync(join(folder, 'pw.in'), input);
  const best = await bestOf({
    'pw.x'() {
      const { seconds, iterations, kPoints } = runPw(folder, input);
      return { seconds, iterations, kPoints: kPoints.length };
    },
    native: job(equal, 'native'),
    wasm: job(equal, 'wasm'),
    'hall dft, start-up included, with its own k-points'() {
      const began = performance.now();
      const { stdout } = spawnSync(process.execPath, [COMMAND, 'dft', 'pw.in', '--threads', '1', '--json'], {
        cwd: folder,
        env: peerEnvironment(),
      });
      return { ...summary(JSON.parse(stdout)), seconds: (performance.now() - began) / 1000 };
    },
  });
  report(best, 'pw.x');
  rmSync(folder, { recursive: true });
}

const at = (size, angle) => [size * Math.sin(angle), 0, size * Math.cos(angle)];

async function constraint() {
  console.log('\nTwo-atom Fe, free and constrained');
  const system = await readDftInput(EXAMPLE_INPUT);
  report(
    await bestOf({
      free: job(system, 'native'),
      'parallel, 1.5 μB': job(system, 'native', [at(1.5, 0), at(1.5, 0)]),
      'at 90°, 2 μB': job(system, 'native', [at(2, 0), at(2, Math.PI / 2)]),
      'at 150°, directions': job(
        system,
        'native',
        [0, (5 * Math.PI) / 6].map((angle) => ({ direction: at(1, angle) })),
      ),
    }),
    'free',
  );
}

/** Every moment has a direction of its own, so no symmetry is left. */
async function size(copies, backend, maxIterations) {
  const { system } = await dftSupercell(await readDftInput(EXAMPLE_INPUT), [copies, copies, copies]);
  const cell = {
    ...system,
    kPoints: { points: [[0.25, 0.25, 0.25]] },
    symmetry: 'none',
    tolerance: 1e-6 * system.atoms.length,
    maxIterations,
  };
  const moments = system.atoms.map((_, atom) => [0.5 * Math.cos(2.4 * atom), 0.5 * Math.sin(2.4 * atom), 2]);
  const runner = runnerOf(backend);
  const [began, ends] = [performance.now(), []];
  const onIteration = () => void ends.push((performance.now() - began) / 1000);
  const { result } = await runDft(cell, { runner, constraint: { moments }, onIteration }).catch(
    (error) => error.run ?? Promise.reject(error),
  );
  const whole = result.converged ? `; all ${ends.length} in ${result.timing.seconds.toFixed(1)} s` : '';
  const memory = (process.resourceUsage().maxRSS / 1e6).toFixed(2);
  console.log(
    `  ${moments.length} atoms, ${backend}: ${FIRST} iterations in ${ends[FIRST - 1].toFixed(1)} s${whole}; ${memory} GB`,
  );
}

/** Each in a process of its own, for its peak memory. The slow ones stop after the first iterations. */
function sizes() {
  console.log('\nFe with tilted moments at one k-point and 50 Ry, to 1e-6 eV for each atom');
  for (const args of ['1 native 100', '1 wasm 100', '2 native 100', `2 wasm ${FIRST}`, `3 native ${FIRST}`])
    spawnSync(process.execPath, [process.argv[1], 'size', ...args.split(' ')], {
      stdio: 'inherit',
      env: peerEnvironment(),
    });
}

const [section, copies, backend, iterations] = process.argv.slice(2);
if (section === 'size') await size(Number(copies), backend, Number(iterations));
else {
  console.log(describeMachine());
  for (const [name, run] of Object.entries({ peer, constraint, sizes }))
    if ((section ?? name) === name) await run();
}
