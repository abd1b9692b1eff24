// The CPU time of hall run on one core, from a bare POSCAR to the converged default tensors with spin-orbit coupling.
// Usage: node index.js [METAL...] [-- FLAG...]      HALL_PSEUDO_DIR names PseudoDojo's table NC FR.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { referencePath } from '../../../tools/testing/index.js';
import { describeMachine } from '../../../tools/testing/peers.js';

const COMMAND = join(import.meta.dirname, '../../cli/bin/hall.js');
const TABLE = process.env.HALL_PSEUDO_DIR ?? referencePath('pseudodojo/fr');

const SITES = { fcc: ['0 0 0', '0 0.5 0.5', '0.5 0 0.5', '0.5 0.5 0'], bcc: ['0 0 0', '0.5 0.5 0.5'] };

/** The cubic 4d and 5d metals, with the edge of the cube in Å. */
// prettier-ignore
const METALS = {
  Nb: ['bcc', 3.3], Mo: ['bcc', 3.147], Rh: ['fcc', 3.803], Pd: ['fcc', 3.891], Ag: ['fcc', 4.085],
  Ta: ['bcc', 3.301], W: ['bcc', 3.165], Ir: ['fcc', 3.839], Pt: ['fcc', 3.924], Au: ['fcc', 4.078],
};

/** Makes the command say on leaving what all its threads have used. */
const METER = `data:text/javascript,import { isMainThread } from 'node:worker_threads';
if (isMainThread) process.on('exit', () => console.error(JSON.stringify(process.resourceUsage())));`;

function measure(metal, flags) {
  const [lattice, edge] = METALS[metal];
  const cwd = mkdtempSync(join(tmpdir(), 'hall-bench-'));
  const lines = [
    metal,
    edge,
    '1 0 0',
    '0 1 0',
    '0 0 1',
    metal,
    SITES[lattice].length,
    'Direct',
    ...SITES[lattice],
    '',
  ];
  writeFileSync(join(cwd, 'POSCAR'), lines.join('\n'));
  const args = [
    'run',
    'POSCAR',
    '--pseudo-dir',
    TABLE,
    '--spin-orbit',
    '--threads',
    '1',
    '--json',
    '--quiet',
    ...flags,
  ];
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--import', METER, COMMAND, ...args], {
    cwd,
    encoding: 'utf8',
    maxBuffer: 1e8,
  });
  rmSync(cwd, { recursive: true });
  if (status !== 0) throw new Error(stderr);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr.trim().split('\n').at(-1));
  const { spin, orbital, dft, timing, convergence } = JSON.parse(stdout);
  const component = ({ value, error, modelError }) =>
    `${value[0][2][0][1].toFixed(0)} ± ${Math.hypot(error[0][2][0][1], modelError?.[0][2][0][1] ?? 0).toFixed(0)}`;
  console.log(
    `${metal}: ${((userCPUTime + systemCPUTime) / 1e6).toFixed(0)} s of CPU and ${(maxRSS / 2 ** 20).toFixed(1)} GB.`,
    `On the clock, DFT took ${dft.timing.seconds.toFixed(0)} s for ${dft.history.length} iterations at ${dft.settings.kPoints} k-points, and the sums ${timing.seconds.toFixed(0)} s.`,
    `Spin ${component(spin)}, orbital ${component(orbital)}; the tolerance was ${convergence.met ? '' : 'NOT '}met.`,
  );
}

if (existsSync(TABLE)) {
  const words = process.argv.slice(2);
  const end = words.includes('--') ? words.indexOf('--') : words.length;
  console.log(describeMachine());
  for (const metal of end > 0 ? words.slice(0, end) : Object.keys(METALS))
    measure(metal, words.slice(end + 1));
} else console.log("Skipped: set HALL_PSEUDO_DIR to a folder with PseudoDojo's fully relativistic table.");
