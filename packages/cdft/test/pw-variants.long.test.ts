// The forms of an input that hall takes for equal are equal for pw.x too.
import { runDft } from '@hall/cdft';
import { readDftInput } from '@hall/cdft/node';
import { RYDBERG } from '@hall/core';
import { copyFileSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hasProgram } from '../../../tools/testing/index.js';
import { runEspresso } from '../../../tools/testing/pw.js';
import { PLAIN, VARIANTS } from './pw-variants.js';
import { runner, scratchFolder } from './support.js';

const PSEUDOPOTENTIAL = '/usr/share/espresso/pseudo/Si.pz-vbc.UPF';
const folder = scratchFolder();

function needPw(context) {
  if (!hasProgram('pw.x') || !existsSync(PSEUDOPOTENTIAL))
    context.skip('Quantum ESPRESSO or its data are absent');
  copyFileSync(PSEUDOPOTENTIAL, join(folder, 'Si.pz-vbc.UPF'));
}

/** In Ry. */
const energyOfPw = (text) =>
  Number(
    /^!.*= *(\S+)/m.exec(
      runEspresso(
        'pw.x',
        folder,
        text.replace(/.control/, "$& pseudo_dir = '.'").replace(/.electrons/, '$& conv_thr = 1e-10'),
      ),
    )[1],
  );

async function energyOfHall(text) {
  writeFileSync(join(folder, 'si.in'), text);
  return (await runDft(await readDftInput(join(folder, 'si.in')), { runner })).result.energy.value / RYDBERG;
}

test('every variant has the energy of the plain input', async (context) => {
  needPw(context);
  const expected = await energyOfHall(PLAIN);
  for (const [name, text] of Object.entries(VARIANTS))
    expect.soft(energyOfPw(text), name).toBeCloseTo(expected, 4);
});

test('a cell as a relaxation prints it', async (context) => {
  needPw(context);
  const text = VARIANTS['the output of a relaxation']
    .replace(/0\.5(?!\d)/g, '0.503')
    .replace('ecutwfc = 6', 'ecutwfc = 12')
    .replace('POSITIONS alat', 'POSITIONS (crystal)')
    .replace(/tpiba[^]*/, 'automatic\n2 2 2 1 1 1\n');
  expect(energyOfPw(text)).toBeCloseTo(-15.79486101, 5);
  expect(await energyOfHall(text)).toBeCloseTo(-15.79486101, 4);
});
