// Small crystals, as inputs that both pw.x and hall read.
import { readDftInput } from '@hall/cdft/node';
import { hallConductivity } from '@hall/kubo/node';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterAll } from 'vitest';
import { hasProgram } from '../../../tools/testing/index.js';

export const LIBRARY = '/usr/share/espresso/pseudo';

export const folder = mkdtempSync(join(tmpdir(), 'hall-workflows-'));
afterAll(() => rmSync(folder, { recursive: true }));
writeFileSync(
  join(folder, 'Fe.UPF'),
  gunzipSync(readFileSync(join(import.meta.dirname, '../../cdft/models/Fe.lda-tm.UPF.gz'))),
);

export function needEspresso(context) {
  if (!['pw.x', 'pw2wannier90.x', 'wannier90.x'].every(hasProgram) || !existsSync(LIBRARY))
    context.skip('Quantum ESPRESSO, its data or Wannier90 are absent');
}

export function inputOf({
  label,
  pseudo,
  from = LIBRARY,
  system,
  atoms = ['0 0 0'],
  kPoints,
  calculation = 'scf',
  occupations = "occupations='smearing' degauss=0.04",
}) {
  return `&control calculation='${calculation}' pseudo_dir='${from}' /
&system nat=${atoms.length} ntyp=1 ${occupations} ${system} /
&electrons conv_thr=1e-10 diago_full_acc=.true. startingwfc='random' /
ATOMIC_SPECIES
${label} 1 ${pseudo}
ATOMIC_POSITIONS crystal
${atoms.map((position) => `${label} ${position}`).join('\n')}
K_POINTS ${kPoints}
`;
}

export const IRON = { label: 'Fe', pseudo: 'Fe.UPF', from: folder, kPoints: 'automatic\n3 3 3 0 0 0' };

export function subfolder(name) {
  mkdirSync(join(folder, name), { recursive: true });
  return join(folder, name);
}

export function systemOf(crystal) {
  writeFileSync(join(folder, 'pw.in'), inputOf(crystal));
  return readDftInput(join(folder, 'pw.in'));
}

/** Every Hall tensor at a few levels, which tests all operators of a model whatever its gauge. */
export async function responsesOf(model) {
  const settings = {
    mesh: 5,
    fermi: [-3, -1, 0.5],
    relative: true,
    temperature: 2000,
    broadening: 0.4,
    symmetry: false,
    threads: 1,
  };
  const { charge, spin, orbital } = await hallConductivity(model, settings);
  return [charge, spin, orbital].flatMap(({ value }) => value.flat(3));
}
