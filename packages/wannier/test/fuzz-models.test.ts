// Damaged files of WannierTools, JSON models and structures give a model whose bands can be drawn, or a clear error.
import { readFileSync } from 'node:fs';
import { bands, parseModel } from '@hall/wannier';
import { test } from 'vitest';
import { fuzz } from '../../../tools/testing/fuzz.js';
import { parentModel } from './checkpoint-run.js';
import { K, sourcesOf, wannierText } from './support.js';
import { CHAIN, CHAIN_INPUT, overlapFiles } from './overlap-files.js';
import { inputText, sparseText, tarOf } from './wanniertools-files.js';

const read = (options?) => async (files) => {
  const model = await parseModel(sourcesOf(files), options);
  return { model, bands: bands(model, [K]) };
};

const parent = parentModel();
const { hr } = wannierText(parent);
const cards = `ATOM_POSITIONS\n2\nDirect\nGa 0 0 0\nAs 0.2 0.15 0.1\nPROJECTORS\n2*1\nGa s\nAs pz
WANNIER_CENTRES\nCartesian\n${parent.centres.map((centre) => `${centre.join(' ')}\n`).join('')}`;
const system = 'SOC = 1\nE_FERMI = 0.25\nAdd_Zeeman_Field = T\nBx = 1, Zeeman_energy_in_eV = 0.1';
const input = (files = '') => inputText(parent, { files: `Package = 'QE'\n${files}`, system, cards });

test("WannierTools' input", () => fuzz({ 'wt.in': input(), 'model.dat': hr }, read(), { only: ['wt.in'] }));

test.for([
  ['dense', '', hr],
  ['sparse', 'Is_Sparse = T', sparseText(parent)],
])('its %s Hamiltonian', ([, files, text]) =>
  fuzz({ 'wt.in': input(files), 'model.dat': text }, read(), { only: ['model.dat'], cases: 80 }),
);

test('its overlap matrix', () => {
  const files = { ...overlapFiles(CHAIN), 'wt.in': CHAIN_INPUT };
  return fuzz(files, read(), { only: ['H.dat', 'S.dat'], cases: 80 });
});

test('its archive', async () => {
  const files = {
    'wt.in': input(),
    'a.tar': await tarOf({ [`${'long'.repeat(40)}.txt`]: 'text', 'model.dat': hr }),
  };
  await fuzz(files, read(), { only: ['a.tar'], cases: 60 });
});

test('a JSON model', () => {
  const definition = {
    lattice: [
      [2, 0],
      [0, 2.5],
    ],
    orbitals: [
      {
        position: [0, 0.5],
        energy: [
          [1, 0],
          [0, -1],
        ],
        character: 'px',
      },
    ],
    hoppings: [{ row: 0, column: 0, cell: [1, 0], value: { re: 0.5, im: 0.25 } }],
    spinful: true,
    path: [{ from: { label: 'G', k: [0, 0] }, to: { label: 'X', k: [0.5, 0] } }],
  };
  return fuzz({ 'm.json': JSON.stringify(definition, undefined, 1) }, read());
});

test('_hr.dat beside a POSCAR', () => {
  const names = ['POSCAR', 'wannier90_centres.xyz', 'wannier90_hr.dat'];
  const files = names.map((name) => [
    name,
    readFileSync(new URL(`fixtures/hr-with-poscar/${name}`, import.meta.url), 'utf8'),
  ]);
  return fuzz(Object.fromEntries(files), read({ spinDegeneracy: 1 }), { cases: 100 });
});
