// Models that are not a Wannier90 seed. The values come from separate NumPy sums on the same meshes, or are exact.
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CHAIN, CHAIN_INPUT, overlapFiles } from '../../wannier/test/overlap-files.js';
import { expectRefusal, folder, hall, hallJson } from './hall.js';

for (const name of ['wanniertools', 'hr-with-poscar'])
  cpSync(join(import.meta.dirname, '../../wannier/test/fixtures', name), join(folder, name), {
    recursive: true,
  });

const write = (name, value) => writeFileSync(join(folder, name), JSON.stringify(value));

test('a folder of WannierTools gives all three Hall conductivities', () => {
  const { charge, spin, orbital } = hallJson('conductivity wanniertools --mesh 16 --no-position --threads 1');
  expect(charge.value[0][0][1]).toBeCloseTo(-124.05, 1);
  expect(spin.value[0][2][0][1]).toBeCloseTo(-605.5, 0);
  expect(orbital.value[0][2][0][1]).toBeCloseTo(1264.2, 0);
});

test('its input is converted, and a plot in its folder is not taken for an input', () => {
  write('wanniertools/old.svg', '');
  hallJson('convert wanniertools/wt.in converted.hall');
  const energies = (rest) => hallJson(`bands ${rest} --points 8`).energies.value;
  expect(energies('converted.hall')).toEqual(
    energies('wanniertools/model_hr.dat_nsymm16 --plot wanniertools/old.svg'),
  );
});

test('a model with an overlap gives what hall info lists, also as _tb.dat', () => {
  for (const [name, text] of Object.entries({ ...overlapFiles(CHAIN), 'chain.in': CHAIN_INPUT }))
    writeFileSync(join(folder, name), text);
  const available = hallJson('info chain.in').responses.filter(({ available }) => available);
  expect(new Set(available.map(({ command }) => command))).toEqual(
    new Set(['hall dos', 'hall fermi', 'hall chern']),
  );
  // The band (0.5 − 2 cos k) / (1 + 0.4 cos k) is half filled at cos k = 0.
  const { fermi } = hallJson('fermi chain.in --electrons 1 --mesh 400,1,1 --threads 1');
  expect(fermi.value).toBeCloseTo(0.5, 1);
  hallJson('convert chain.in chain_tb.dat');
  expectRefusal(hall('conductivity chain_tb.dat --fermi 0'), /orbitals that overlap.*--no-position/);
});

test('_hr.dat takes its lattice from the POSCAR', () => {
  const { charge } = hallJson(
    'conductivity hr-with-poscar --mesh 40,40,1 --fermi -1 --spin-degeneracy 1 --threads 1',
  );
  expect(charge.value[0][0][1]).toBeCloseTo(120.33, 1);
});

test('a JSON model of a Chern insulator conducts e²/h', () => {
  const half = (re, im) => ({ re: re / 2, im: im / 2 });
  // H = sin x σx + sin y σy + (1 + cos x + cos y) σz
  write('chern.json', {
    lattice: [
      [3, 0],
      [0, 3],
    ],
    spinful: true,
    orbitals: [
      {
        position: [0, 0],
        energy: [
          [1, 0],
          [0, -1],
        ],
      },
    ],
    hoppings: [
      {
        row: 0,
        column: 0,
        cell: [1, 0],
        value: [
          [0.5, half(0, -1)],
          [half(0, -1), -0.5],
        ],
      },
      {
        row: 0,
        column: 0,
        cell: [0, 1],
        value: [
          [0.5, -0.5],
          [0.5, -0.5],
        ],
      },
    ],
    fermiEnergy: 0,
  });
  const { charge } = hallJson('conductivity chern.json --mesh 40,40,1 --responses charge --threads 1');
  expect(charge.unit).toBe('e²/h');
  expect(Math.abs(charge.value[0][0][1])).toBeCloseTo(1, 6);
});

test('a skyrmion job takes a JSON model as it does its own lattice', () => {
  const hoppings = [
    [1, 0],
    [0, 1],
  ].map((cell) => ({ row: 0, column: 0, cell, value: -1 }));
  write('square.json', {
    lattice: [
      [1, 0],
      [0, 1],
    ],
    orbitals: [{ position: [0, 0] }],
    hoppings,
    spinDegeneracy: 2,
  });
  const sigma = (source) => {
    const texture = { kind: 'double-q' };
    write('job.json', {
      source: { kind: 'double-exchange', coupling: 3, ...source },
      cell: 4,
      texture,
      fermi: -5,
      temperature: 300,
      mesh: [4, 4, 1],
    });
    return hallJson('skyrmion job.json --threads 1').charge.value[0][0][1];
  };
  const expected = sigma({ lattice: 'square' });
  expect(Math.abs(expected)).toBeGreaterThan(0.1);
  expect(sigma({ model: 'square.json' })).toBeCloseTo(expected, 8);
});
