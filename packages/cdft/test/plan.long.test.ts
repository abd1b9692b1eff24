// The choices for a structure, beside pw.x and PseudoDojo's own studies.
import { dftCrystal, planDft, runDft } from '@hall/cdft';
import { readPseudoFolder } from '@hall/cdft/node';
import { RYDBERG, type Structure, type Vec3 } from '@hall/core';
import { copyFileSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hasProgram, needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { runPw } from '../../../tools/testing/pw.js';
import { fixture, runner, scratchFolder } from './support.js';

const table = scratchFolder();
copyFileSync(fixture('../../models/Fe.lda-tm.UPF.gz'), join(table, 'Fe.lda-tm.UPF.gz'));

const bcc = (species: string, a: number, moments?: Vec3[]): Structure => ({
  lattice: [
    [a, 0, 0],
    [0, a, 0],
    [0, 0, a],
  ],
  atoms: [
    { species, position: [0, 0, 0] },
    { species, position: [0.5, 0.5, 0.5] },
  ],
  moments,
});

test.for<[string, Structure, string]>([
  [
    'an antiferromagnet that collapses from the moments as given',
    bcc('Fe', 3, [
      [0, 0, 2],
      [0, 0, -2],
    ]),
    table,
  ],
  [
    'an oblique ferromagnet',
    bcc('Fe', 2.87, [
      [1, 1, 1],
      [1, 1, 1],
    ]),
    table,
  ],
  ['a metal with spin-orbit coupling', bcc('Ta', 3.3), referencePath('pseudodojo/fr')],
])('pw.x solves the files for %s to the same energy', async ([, structure, folder], context) => {
  if (!hasProgram('pw.x')) context.skip('Quantum ESPRESSO is absent');
  if (folder !== table) needReferenceData(context);
  const crystal = await dftCrystal(structure);
  const settings = { cutoff: 36 * RYDBERG, kMesh: 2, scfTolerance: 1e-7 };
  const { system, files } = await planDft(crystal, await readPseudoFolder(folder, crystal), settings);
  const place = mkdtempSync(join(table, 'pw-'));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(place, name), text);
  const { result } = await runDft(system, { runner });
  expect(Math.abs(result.energy.value - runPw(place, files['pw.in']).energy)).toBeLessThan(1e-3);
  expect(result.absoluteMoment.value > 1).toBe(structure.moments !== undefined);
});

test.for(['Si', 'Ta'])(
  "the test of %s's cutoff comes near the hint of its table",
  async (element, context) => {
    needReferenceData(context);
    const crystal = bcc(element, 3.3);
    const { cutoff: hint, ...bare } = (await readPseudoFolder(referencePath('pseudodojo/fr'), crystal))[
      element
    ];
    const { cutoff } = (await planDft(crystal, { [element]: bare }, { runner })).choices;
    expect([hint!.source, cutoff.source]).toEqual(['table', 'test']);
    // One step of the test.
    expect(Math.abs(cutoff.value - hint!.value)).toBeLessThan(10 * RYDBERG);
  },
);
