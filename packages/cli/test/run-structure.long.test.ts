// The commands that start from a structure file.
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { maxDifference, needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { expectRefusal, folder, hall, hallJson } from './hall.js';

mkdirSync(join(folder, 'table'));
copyFileSync(
  join(import.meta.dirname, '../../cdft/models/Fe.lda-tm.UPF.gz'),
  join(folder, 'table/Fe.UPF.gz'),
);

const poscar = (names: string, counts: string) =>
  `&system\n2.87\n1 0 0\n0 1 0\n0 0 1\n${names}\n${counts}\nDirect\n0 0 0\n0.5 0.5 0.5\n`;
writeFileSync(join(folder, 'Fe.vasp'), poscar('Fe', '2'));
writeFileSync(join(folder, 'FeAl.vasp'), poscar('Fe Al', '1 1'));
writeFileSync(join(folder, 'Ta.vasp'), poscar('Ta', '2').replace('2.87', '3.3'));
writeFileSync(
  join(folder, 'holes.cif'),
  `data_holes
${[...'abc'].map((axis) => `_cell_length_${axis} 2.87`).join('\n')}
${['alpha', 'beta', 'gamma'].map((angle) => `_cell_angle_${angle} 90`).join('\n')}
loop_\n_symmetry_equiv_pos_as_xyz\nx,y,z
loop_\n${['label', 'fract_x', 'fract_y', 'fract_z', 'occupancy'].map((tag) => `_atom_site_${tag}`).join('\n')}
Fe1 0 0 0 0.9
`,
);

const COARSE = '--pseudo-dir table --cutoff 35 --k-mesh 3 --smearing 0.04Ry --threads 1';
const ZONE = '--wannier-mesh 3 --mesh 6 --temperature 1000 --broadening 0.1';

test('hall run solves the primitive cell, and its input gives the same tensors', () => {
  const line = `run Fe.vasp --magmom 2*2.5 ${COARSE} ${ZONE} --allow-one-projector`;
  const { choices, inputFile, orbital, spin, dft } = hallJson(line);
  expect(choices).toMatchObject({ atoms: [{ species: 'Fe' }], spin: 'collinear', kMesh: [3, 3, 3] });
  expect([dft.totalMoment.value[2] > 1, spin]).toEqual([true, undefined]);
  const again = hallJson(`run ${inputFile} ${ZONE} --allow-one-projector --threads 1`);
  expect(Math.abs(orbital.value[0][2][0][1])).toBeGreaterThan(100);
  expect(maxDifference(again.orbital.value, orbital.value)).toBeLessThan(1e-3);
  const { stdout, stderr } = hall(line);
  expect(stderr).toMatch(
    /^Cell: Fe, primitive, with 1 of the file's 2 atoms[^]*Cutoff: 35 Ry, as given[^]*DFT \(kept/,
  );
  expect(stdout).toMatch(/Approximations: .*no spin-orbit coupling.*one-projector/);
});

test('a model from a one-projector potential gives no orbital response later', () => {
  const { modelFile, notes } = hallJson(
    `run Fe.vasp --nonmagnetic --no-spin-orbit ${COARSE} ${ZONE} --responses charge`,
  );
  expect(notes.map(({ code }) => code)).toContain('nonmagnetic');
  expectRefusal(hall(`conductivity ${modelFile} --responses orbital`), /only one projector/);
});

test('spin-orbit coupling follows the table, and the tensor has the cubic form in the frame of the file', (context) => {
  needReferenceData(context);
  const line = `run Ta.vasp --cutoff 30 --k-mesh 3 ${ZONE} --threads 1 --no-symmetry --pseudo-dir`;
  const [x, y, z] = hallJson(line, referencePath('pseudodojo/fr')).spin.value[0];
  const size = z[0][1];
  expect(Math.abs(size)).toBeGreaterThan(10);
  const cubic = [0, 1, 2].map((c) =>
    [0, 1, 2].map((a) => [0, 1, 2].map((b) => (size * (a - b) * (b - c) * (c - a)) / 2)),
  );
  expect(maxDifference([x, y, z], cubic)).toBeLessThan(0.01 * Math.abs(size));
  expectRefusal(hall(line, referencePath('pseudodojo/sr')), /Ta depends on spin-orbit coupling/);
});

test('hall dft gives a cube the energy of its primitive cell', () => {
  const primitive = 'Fe\n1.435\n-1 1 1\n1 -1 1\n1 1 -1\nFe\n1\nDirect\n0 0 0\n';
  writeFileSync(join(folder, 'primitive.vasp'), primitive);
  const energyOf = (line: string) => hallJson(`dft ${line} --nonmagnetic ${COARSE}`).energy.value;
  expect(energyOf('Fe.vasp --save-input saved')).toBeCloseTo(energyOf('primitive.vasp'), 5);
  expect(readdirSync(join(folder, 'saved')).sort()).toEqual(['Fe.upf', 'pw.in']);
  expectRefusal(hall('dft saved/pw.in --cutoff 40'), /--cutoff has no use with an input of pw.x/);
});

test('hall rank and hall multipole take the same order and settings from a bare crystal', () => {
  const order = 'Fe.vasp --k 0,0,1 --select 1 --pseudo-dir table --cutoff 30';
  const { candidates } = hallJson(`multipole ${order} --export orders --format pw`);
  const { orders } = hallJson(`rank ${order} --k-mesh 3 --threads 1 --run-dir ranked`);
  expect([orders[0].name, orders[0].magneticSpaceGroup.bns]).toEqual([
    candidates[0].name,
    candidates[0].magneticSpaceGroup.bns,
  ]);
  const [input, potential] = readdirSync(join(folder, 'orders')).sort();
  expect(potential).toBe('Fe.upf');
  // 4 μB of 8 electrons, and steps of 0.18/Å in 2π/2.87 Å.
  expect(readFileSync(join(folder, 'orders', input), 'utf8')).toMatch(
    /ecutwfc = 30\n[^]*= 0.50*,[^]*\n13 13 13 0 0 0/,
  );
});

test.for<[string, RegExp]>([
  ['Fe.vasp --pseudo-dir table', /Fe may be magnetic.*--nonmagnetic/],
  ['Fe.vasp --nonmagnetic --pseudo-dir table', /one projector.*--allow-one-projector/],
  ['Fe.vasp --nonmagnetic --pseudo-dir table --spin-orbit', /Fe is scalar-relativistic/],
  ['Fe.vasp --nonmagnetic --pseudo-dir table --doping 0.1', /--doping may refer to.*--cell given/],
  ['Fe.vasp --cutoff 500', /500eV/],
  ['FeAl.vasp --nonmagnetic --pseudo-dir table', /no pseudopotential for Al/],
  ['holes.cif --nonmagnetic --pseudo-dir table', /occup.*ordered crystal/],
])('hall run %s is refused before any work', ([line, message]) => {
  const refused = hall(`run ${line} --run-dir unused`);
  expectRefusal(refused, message);
  expect([existsSync(join(folder, 'unused')), refused.stderr.includes('Testing')]).toEqual([false, false]);
});
