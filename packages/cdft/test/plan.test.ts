// From a structure to a run, without solving it.
import {
  type CrystalOptions,
  dftCrystal,
  type DftPlanOptions,
  idealizeSystem,
  parseDftInput,
  parseElementPotential,
  planDft,
} from '@hall/cdft';
import { readPseudoFolder } from '@hall/cdft/node';
import { InputError, norm, RYDBERG, type Structure, type Vec3 } from '@hall/core';
import { findSymmetry } from '@hall/symmetry';
import { readStructure } from '@hall/symmetry/node';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { maxDifference, needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { UPF_1, UPF_2 } from './file-samples.js';
import { scratchFolder, textSource } from './support.js';

const root = scratchFolder();

function folderOf(files: Record<string, string | Uint8Array>): string {
  const folder = mkdtempSync(join(root, 'table-'));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

const upf = (element: string, { cutoff = 0, isFull = true } = {}) =>
  UPF_2.replace('"Si"', `"${element}" wfc_cutoff="${cutoff}"`).replace(
    'has_so="T"',
    `has_so="${isFull ? 'T' : 'F'}"`,
  );

const index = (element: string, valence: number, ecut: number) =>
  `{"pseudos_metadata": {"${element}": {"Z_val": ${valence}, "dfact_meV": NaN, "hints": {"low": {"ecut": 9}, "normal": {"ecut": ${ecut}}}}}}`;

const cube = (first: string, second = first, moments?: Vec3[]): Structure => ({
  lattice: [
    [3, 0, 0],
    [0, 3, 0],
    [0, 0, 3],
  ],
  atoms: [
    { species: first, position: [0, 0, 0] },
    { species: second, position: [0.5, 0.5, 0.5] },
  ],
  moments,
});

const planOf = async (
  structure: Structure,
  files: Parameters<typeof folderOf>[0],
  options: DftPlanOptions = {},
) =>
  planDft(
    structure,
    await readPseudoFolder(folderOf(files), structure, { spinOrbit: options.spinOrbit }),
    options,
  );

async function expectRefusal(attempt: Promise<unknown>, message: RegExp) {
  const error = await attempt.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect((error as InputError).message).toMatch(message);
}

describe('the cutoff', () => {
  const cutoffOf = async (...given: Parameters<typeof planOf>) => {
    const { choices, system } = await planOf(...given);
    return [Number((system.cutoff / RYDBERG).toFixed(6)), choices.cutoff.source, choices.cutoff.element];
  };
  const files = { 'W.upf': upf('W', { cutoff: 43.2 }), 'C.UPF.gz': gzipSync(upf('C', { cutoff: 50 })) };

  test('is the highest of the elements, from the table before the file', async () => {
    expect(await cutoffOf(cube('W'), files)).toEqual([44, 'file', 'W']);
    expect(await cutoffOf(cube('W', 'C'), files)).toEqual([50, 'file', 'C']);
    const hinted = { ...files, 'standard.djson': index('W', 4, 31) };
    expect(await cutoffOf(cube('W', 'C'), hinted)).toEqual([62, 'table', 'W']);
    expect(await cutoffOf(cube('W'), hinted, { cutoff: 20 * RYDBERG })).toEqual([20, 'given', undefined]);
  });

  test('is not that of a hint for another potential', async () => {
    expect(await cutoffOf(cube('W'), { ...files, 'a.djson': index('W', 14, 31) })).toEqual([44, 'file', 'W']);
  });

  test('is read from a file of version 1', async () => {
    const text = UPF_1.replace('0.0 0.0\n', ' 35.0 140.0 Suggested cutoff for wfc and rho\n');
    expect((await parseElementPotential(textSource('Si.UPF', text))).cutoff).toEqual({
      value: 35 * RYDBERG,
      source: 'file',
    });
    expect((await parseElementPotential(textSource('Si.UPF', UPF_1))).cutoff).toBeUndefined();
  });
});

describe('the folder', () => {
  const both = {
    'S_ONCV-1.0.upf': upf('S', { cutoff: 30, isFull: false }),
    'S_ONCV_FR-1.0.upf': upf('S', { cutoff: 30 }),
    'S_ONCV_FR-1.0.upf.gz': gzipSync(upf('S', { cutoff: 30 })),
    'S.paw.UPF': upf('S').replace('"NC"', '"PAW"'),
    'Si.upf': upf('Si', { cutoff: 30 }),
  };

  test('gives the kind of file that the run needs', async () => {
    const choice = async (spinOrbit?: boolean) => {
      const { choices, system } = await planOf(cube('S'), both, { spinOrbit });
      return [choices.pseudopotentials.S, system.spinOrbit ?? false];
    };
    expect(await choice()).toEqual(['S_ONCV_FR-1.0.upf', true]);
    expect(await choice(false)).toEqual(['S_ONCV-1.0.upf', false]);
  });

  test('leaves the choice between two usable files to the user', async () => {
    const folder = folderOf({ ...both, 'S.upf': upf('S') });
    await expectRefusal(readPseudoFolder(folder, cube('S')), /S has 2 pseudopotentials.*`files` S=/);
    const { S } = await readPseudoFolder(folder, cube('S'), { files: { S: 'S.upf' } });
    expect(S.pseudo.file).toBe(join(folder, 'S.upf'));
  });

  test.for<[string, Structure, Record<string, string>, RegExp]>([
    [
      'a missing element',
      cube('W', 'C'),
      { 'W.upf': upf('W'), 'Ca.upf': upf('Ca') },
      /no pseudopotential for C\./,
    ],
    ['a misnamed file', cube('W'), { 'W.upf': upf('Mo') }, /W.upf: .*is for "Mo", not for W/],
    ['a PAW file', cube('S'), { 'S.upf': both['S.paw.UPF'] }, /PAW data set/],
    [
      'a scalar file',
      cube('W'),
      { 'W.upf': upf('W', { isFull: false }) },
      /W.upf: .*W is scalar-relativistic/,
    ],
    [
      'one scalar file',
      cube('W', 'C'),
      { 'W.upf': upf('W', { isFull: false }), 'C.upf': upf('C') },
      /of W has none/,
    ],
    [
      'two functionals',
      cube('W', 'C'),
      { 'W.upf': upf('W'), 'C.upf': upf('C').replace('PBE', 'PZ') },
      /"PZ"/,
    ],
    ['a damaged index', cube('W'), { 'W.upf': upf('W'), 'a.djson': '{"pseudos' }, /a.djson: .*not JSON/],
    ['a label', cube('Q'), {}, /"Q" is no element/],
  ])('refuses %s before any test of a cutoff', ([, structure, files, message]) =>
    expectRefusal(
      planOf(structure, files, { spinOrbit: true, onCutoffTest: () => expect.unreachable() }),
      message,
    ),
  );
});

describe('the crystal', () => {
  const UP: Vec3 = [0, 0, 2];
  const DOWN: Vec3 = [0, 0, -2];
  const summary = async (structure: Structure, options?: CrystalOptions) => {
    const { atoms, moments, notes = [] } = await dftCrystal(structure, options);
    return [atoms.length, moments, notes.some(({ code }) => code === 'nonmagnetic')];
  };

  test.for([['Fe'], ['Cr'], ['Gd', 'Ag'], ['Mn', 'Te'], ['Cu', 'O'], ['Ru', 'Cl'], ['V', 'Se']])(
    'of %s and %s needs a word on its moments',
    ([first, second]) =>
      expectRefusal(dftCrystal(cube(first, second)), new RegExp(`${first} may be magnetic.*moments: 'none'`)),
  );

  test.for([['V'], ['Cu', 'Au'], ['Mo', 'S'], ['Pt']])('of %s and %s needs none', async ([first, second]) =>
    expect(await summary(cube(first, second))).toEqual([second ? 2 : 1, undefined, false]),
  );

  test('is nonmagnetic on request, or with zeros for moments', async () => {
    expect(await summary(cube('Cr', 'Cr', [UP, DOWN]))).toEqual([2, [UP, DOWN], false]);
    expect(await summary(cube('Cr', 'Cr', [UP, DOWN]), { moments: 'none' })).toEqual([1, undefined, true]);
    expect(
      await summary(
        cube('Fe', 'Fe', [
          [0, 0, 0],
          [0, 0, 0],
        ]),
      ),
    ).toEqual([1, undefined, true]);
    expect(await summary(cube('Fe'), { moments: 'none', cell: 'given' })).toEqual([2, undefined, true]);
  });

  test('for a ranking is that of the atoms alone', async () => {
    expect(await summary(cube('Cr', 'Cr', [DOWN, UP]), { moments: 'candidates' })).toEqual([1, [UP], false]);
  });

  test('keeps a small displacement unless it is idealised', async () => {
    const { lattice, atoms } = cube('W');
    const displaced: Structure = {
      lattice,
      atoms: [atoms[0], { species: 'W', position: [0.5005, 0.5, 0.5] }],
    };
    expect((await dftCrystal(displaced, { idealize: false })).atoms).toEqual(displaced.atoms);
    expect((await dftCrystal(displaced)).atoms).toHaveLength(1);
  });

  test('must be ordered', async () => {
    const { lattice, atoms } = cube('W');
    const occupants = [{ species: 'W', occupancy: 0.9 }];
    const crystal = { lattice, atoms: [atoms[0], { ...atoms[1], occupants }] };
    await expectRefusal(dftCrystal(crystal), /site 2, W0.9 .*partly occupied/);
    await expectRefusal(idealizeSystem({ ...crystal, pseudopotentials: {}, cutoff: 300 }), /site 2, W0.9/);
  });
});

test.for<[Vec3[] | undefined, boolean, string]>([
  [undefined, false, 'none'],
  [undefined, true, 'noncollinear'],
  [
    [
      [0, 0, 3],
      [0, 0, -1],
    ],
    false,
    'collinear',
  ],
  [
    [
      [1, 0, 0],
      [-1, 0, 0],
    ],
    false,
    'noncollinear',
  ],
  [
    [
      [1, -2, 0.5],
      [0, 0, -3],
    ],
    true,
    'noncollinear',
  ],
])('the input and the system have the moments %j', async ([moments, spinOrbit, spin]) => {
  const structure = { ...cube('Mn', 'Mn', moments), name: "a'\n/ &b" };
  const { system, files } = await planOf(
    structure,
    { 'Mn.upf': upf('Mn', { cutoff: 30 }) },
    { spinOrbit, startingMoment: moments && Math.max(...moments.map(norm)) },
  );
  const read = await parseDftInput(textSource('pw.in', files['pw.in']), (name) =>
    textSource(name, files[name]),
  );
  for (const each of [system, read]) {
    expect([each.spin, each.spinOrbit ?? false, each.lattice]).toEqual([spin, spinOrbit, structure.lattice]);
    expect(
      maxDifference(
        each.moments ?? [0],
        moments ??
          (spinOrbit
            ? [
                [0, 0, 0],
                [0, 0, 0],
              ]
            : [0]),
      ),
    ).toBeLessThan(1e-8);
  }
  expect([system.atoms, system.name]).toEqual([structure.atoms, structure.name]);
});

test.for<[number, number[], number[]]>([
  [16, [0.5, -0.25], [4, -2]],
  [4, [0.5, -0.25], [2, -1]],
  [16, [5, 0], [5, 0]],
])('with the valence %d, the moments %j start as %j', async ([valence, given, start]) => {
  const structure = cube(
    'Mn',
    'Mn',
    given.map((z): Vec3 => [0, 0, z]),
  );
  const { system } = await planOf(structure, {
    'Mn.upf': upf('Mn', { cutoff: 30 }).replace('"4.0"', `"${valence}"`),
  });
  expect(
    maxDifference(
      system.moments!.map(([, , z]) => z),
      start,
    ),
  ).toBeLessThan(1e-8);
});

test.for([
  ['0.800_MnTe', 4, '63.457'],
  ['0.199_Mn3Sn', 8, '63.463'],
  ['0.59_Cr2O3', 10, '167.106'],
  ['MnO', 4, '15.90'],
] as const)(
  'the run of %s keeps its magnetic group to the last digits',
  async ([name, atoms, bns], context) => {
    needReferenceData(context);
    const crystal = await dftCrystal(await readStructure(referencePath(`magnetic/${name}.mcif`)));
    const { system, choices } = await planDft(
      crystal,
      await readPseudoFolder(referencePath('pseudodojo/fr'), crystal),
    );
    const { magneticSpaceGroup } = await findSymmetry(system, { tolerance: 1e-7, momentTolerance: 1e-7 });
    expect([system.atoms.length, magneticSpaceGroup.bns, choices.cutoff.source]).toEqual([
      atoms,
      bns,
      'table',
    ]);
  },
);
