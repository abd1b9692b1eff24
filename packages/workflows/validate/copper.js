// The orbital Hall conductivity of Cu by both definitions of the current, as each choice is changed. It gives the
// table of docs/orbital-current.md, and fails unless the complete current is free of the arbitrary choices.
import { dftCrystal, planDft } from '@hall/cdft';
import { readPseudoFolder } from '@hall/cdft/node';
import { BOHR, RYDBERG } from '@hall/core';
import { hallConductivity } from '@hall/kubo/node';
import { parseStructure } from '@hall/symmetry';
import { crystalModel } from '@hall/workflows';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { referencePath } from '../../../tools/testing/index.js';
import { wannier90Model } from '../../../tools/testing/models/index.js';

const POSCAR = `Cu\n${6.83 * BOHR}\n0 .5 .5\n.5 0 .5\n.5 .5 0\nCu\n1\nDirect\n0 0 0\n`;
const SUM = { mesh: 48, temperature: 300, broadening: 0.025, responses: ['orbital'] };

/** The most that an arbitrary choice may move the complete value, as a share of it. */
const SETTLED = 0.02;

const ARBITRARY = {
  defaults: {},
  'a lower outer window': { outer: 29, relative: true },
  '27 bands for 18': { bands: 32 },
  '36 bands for 18': { bands: 41 },
  '72 bands for 18': { bands: 77 },
  'localised functions': { localise: 200 },
  'a Wannier mesh of 10³': { wannierMesh: 10 },
};

async function systemWith(table, options) {
  const crystal = await dftCrystal(
    await parseStructure({ name: 'POSCAR', bytes: new TextEncoder().encode(POSCAR) }),
  );
  const potentials = await readPseudoFolder(referencePath(table), crystal);
  return (await planDft(crystal, potentials, options)).system;
}

const valueOf = async (model, options) =>
  Math.round((await hallConductivity(model, { ...SUM, ...options })).orbital.value[0][2][0][1]);

async function check(folder) {
  const rows = {};
  async function addRow(name, system, options) {
    const { model, wannier } = await crystalModel(system, {
      ...{ folder, sphereRadius: 2.29 * BOHR, orbitalCurrent: 'complete', modelError: false },
      allowOneProjector: true,
      ...options,
    });
    rows[name] = {
      'outer top': Math.round(
        (wannier.windows.value.reach ?? wannier.windows.value.outer[1]) - model.fermiEnergy,
      ),
      wannier: await valueOf(model),
      'without A': await valueOf(model, { position: false }),
      complete: await valueOf(model, { orbitalCurrent: 'complete' }),
    };
  }
  const dojo = await systemWith('pseudodojo/sr');
  for (const [name, options] of Object.entries(ARBITRARY)) await addRow(name, dojo, options);
  await addRow('a radius 10% less', dojo, { sphereRadius: 0.9 * 2.29 * BOHR });
  await addRow('one projector', await systemWith('dft', { cutoff: 70 * RYDBERG }));
  const onSite = await wannier90Model('Cu');
  rows['Wannier90 with on-site L'] = {
    wannier: await valueOf(onSite),
    'without A': await valueOf(onSite, { position: false }),
  };
  console.table(rows);
  return Object.keys(ARBITRARY).every(
    (name) => Math.abs(rows[name].complete / rows.defaults.complete - 1) <= SETTLED,
  );
}

if (existsSync(referencePath('pseudodojo'))) {
  const folder = mkdtempSync(join(tmpdir(), 'hall-copper-'));
  const holds = await check(folder).finally(() => rmSync(folder, { recursive: true }));
  console.log(`copper: ${holds ? 'holds' : 'FAILS'}`);
  if (!holds) process.exitCode = 1;
} else console.log('copper: skipped, since the reference data in ../shared are absent');
