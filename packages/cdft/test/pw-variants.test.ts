import { parseDftInput } from '@hall/cdft';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { UPF_2 } from './file-samples.js';
import { ALAT_IN_CARD, PLAIN, VARIANTS } from './pw-variants.js';

const source = (name, text) => ({ name, bytes: new TextEncoder().encode(text) });
const parse = (text) => parseDftInput(source('si.in', text), (name) => source(name, UPF_2));
const plain = await parse(PLAIN);

const numbersOf = ({ lattice, atoms, kPoints }) =>
  [...lattice, ...atoms.map(({ position }) => position), ...kPoints.points].flat();
const restOf = (system) => ({ ...system, lattice: 0, atoms: 0, kPoints: 0, symmetry: 0 });

test.for(Object.entries({ ...VARIANTS, 'alat in the card alone': ALAT_IN_CARD }))(
  'reads %s',
  async ([, text]) => {
    const system = await parse(text);
    expect(maxDifference(numbersOf(system), numbersOf(plain))).toBeLessThan(1e-8);
    expect(restOf(system)).toEqual(restOf(plain));
  },
);

test('a row that repeats K_POINTS gamma may stay', async () => {
  expect((await parse(PLAIN.replace(/tpiba[^]*/, 'gamma\n1 1 1 0 0 0\n'))).kPoints).toEqual({
    mesh: [1, 1, 1],
  });
});

test.for([
  [
    PLAIN.replace('CELL_PARAMETERS alat', 'CELL_PARAMETERS (alat= 10.26)'),
    /si.in:10: alat is 10.26 bohr here, and 10.20000000 in &system/,
  ],
  [ALAT_IN_CARD.replace('10.20000000', '-1'), /alat is -1/],
  [PLAIN.replace('-0.5 0 0.5', '-0.5 0 0.5 angstrom'), /si.in:11: the lattice vector/],
  [PLAIN.replace('-0.5 0 0.5', '-0.5 0 0.5 1'), /the lattice vector/],
  [PLAIN.replace('Si 0.25', 'Si -2^2'), /a coordinate is "-2\^2"/],
  [PLAIN.replace('Si 0.25', 'Si 1/0'), /a coordinate is "1\/0"/],
  [PLAIN.replace('Si 0.25', `Si ${'('.repeat(1e5)}`), /a coordinate is/],
  [PLAIN.replace('ecutwfc = 6', 'ecutwfc = 12/2'), /text follows the "\/"/],
  [PLAIN.replace('&control', '&control lfcp = .true.'), /lfcp is not supported/],
  [PLAIN.replace('&control', '&control trism = .true.'), /trism is not supported/],
  [PLAIN.replace('&electrons', '&inputph tr2_ph = 1e-12 /\n&electrons'), /&inputph is not supported/],
  [PLAIN.replace('K_POINTS', 'Si 0.5 0.5 0.5\nK_POINTS'), /3 rows instead of 2/],
])('still refuses what could be misread: %#', async ([text, message]) => {
  await expect(parse(text)).rejects.toThrow(message);
});

// The shares of the valence are those that pw.x 7.5 prints under "Starting magnetic structure".
test.for([
  ['1.0, 0.5', [1 / 4, 0.5 / 4], true],
  ['-1.0, 0.2', [-1 / 4, 0.2 / 4], true],
  ['2.0, 0.5', [2 / 4, 0.5 / 4], false],
  ['0.999, 0.5', [0.999, 0.5], false],
])('starting_magnetization = %s', async ([values, shares, hasNote]) => {
  const text = PLAIN.replace(
    'ntyp = 1',
    `ntyp = 2, noncolin = .true., angle1 = 60.0, 60.0, angle2 = 10.0, 10.0, starting_magnetization = ${values}`,
  )
    .replace('UPF\n', 'UPF\nSi2 28.085 Si.pz-vbc.UPF\n')
    .replace('Si 0.25', 'Si2 0.25');
  const { moments, notes } = await parse(text);
  expect(
    maxDifference(
      moments.map(([, , z]) => (2 * z) / 4),
      shares,
    ),
  ).toBeLessThan(1e-12);
  expect(notes.some(({ code }) => code === 'starting-magnetons')).toBe(hasNote);
});
