// One row from its lattice to its unrounded model, by hall run with its defaults.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { BOHR } from '@hall/core';

const COMMAND = join(import.meta.dirname, '../../cli/bin/hall.js');

/** In μB. From above, the iterations come down to the magnetic state. */
const STARTING_MOMENT = 4;

/** The atoms of the conventional cell. */
// prettier-ignore
const SITES = {
  bcc: [[0, 0, 0], [0.5, 0.5, 0.5]],
  fcc: [[0, 0, 0], [0.5, 0.5, 0], [0, 0.5, 0.5], [0.5, 0, 0.5]],
  hcp: [[1 / 3, 2 / 3, 0.25], [2 / 3, 1 / 3, 0.75]],
};

/** In Å. */
function conventionalCell({ lattice, a, c }) {
  const second = lattice === 'hcp' ? [-a / 2, (a * Math.sqrt(3)) / 2, 0] : [0, a, 0];
  return [[a, 0, 0], second, [0, 0, c]].map((row) => row.map((x) => x * BOHR));
}

function poscarOf(metal) {
  const sites = SITES[metal.lattice];
  const rows = (list) => list.map((row) => row.join(' '));
  const lines = [metal.name, 1, ...rows(conventionalCell(metal)), metal.element, sites.length, 'Direct'];
  return [...lines, ...rows(sites), ''].join('\n');
}

function momentFlags({ lattice, order }) {
  if (order === 'nonmagnetic') return ['--nonmagnetic'];
  const signs = SITES[lattice].map(([, , z]) => (order === 'antiferromagnetic' && z > 0 ? -1 : 1));
  return ['--magmom', signs.map((sign) => sign * STARTING_MOMENT).join(' ')];
}

export const filesOf = ({ name }, folder) => ({
  model: join(folder, name, 'model.hall'),
  document: join(folder, name, 'run.json'),
});

/** The document is written last. */
export const isFinished = (metal, folder) => existsSync(filesOf(metal, folder).document);

export function runRow(metal, pseudoDir, folder, machineFlags) {
  const cwd = join(folder, metal.name);
  mkdirSync(cwd, { recursive: true });
  writeFileSync(join(cwd, 'POSCAR'), poscarOf(metal));
  const args = [
    ...['run', 'POSCAR', '--pseudo-dir', resolve(pseudoDir), ...momentFlags(metal)],
    metal.isScalar ? '--no-spin-orbit' : '--spin-orbit',
    ...['--sphere', `${metal.radius}bohr`, '--save-model', 'model.hall'],
    // Only the model is wanted, so the zone sum is a token one.
    ...['--mesh', '4', '--json', ...machineFlags],
  ];
  const { status, stdout } = spawnSync(process.execPath, [COMMAND, ...args], {
    cwd,
    stdio: ['ignore', 'pipe', 'inherit'],
    maxBuffer: Infinity,
  });
  if (status !== 0) throw new Error(`hall ${args.join(' ')} failed in ${cwd}`);
  writeFileSync(filesOf(metal, folder).document, stdout);
}
