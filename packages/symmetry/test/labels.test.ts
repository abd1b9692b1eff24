// What the labels of a file say of its atoms, and files that list less than the whole crystal.
import { findSymmetry, parseStructure } from '@hall/symmetry';
import { expect, test } from 'vitest';
import { refusalOf, sourcesOf } from './support.js';

const parse = (text: string) => parseStructure(sourcesOf({ x: text }));
const speciesOf = async (text: string) => (await parse(text)).atoms.map(({ species }) => species);
const symmetryOf = async (text: string) => findSymmetry(await parse(text));

const pw = ([a, b]: readonly string[], system = '', files = ['Fe.upf', 'Fe.upf']) =>
  `&system ibrav=1, A=2.87, nat=2, ntyp=2, ${system} /\nATOMIC_SPECIES\n${a} 1 ${files[0]}\n${b} 1 ${files[1]}\n` +
  `ATOMIC_POSITIONS crystal\n${a} 0 0 0\n${b} .5 .5 .5\n`;
const OPPOSED = 'starting_magnetization(1)=.5, starting_magnetization(2)=-.5';

test.for([
  ['Feu', 'Fed'],
  ['FeA', 'FeB'],
  ['Fep', 'Fem'],
  ['up', 'dw'],
])('the sublattices %s and %s of one pseudopotential make an antiferromagnet', async (labels) => {
  const { parentSpaceGroup, magneticSpaceGroup } = await symmetryOf(
    pw(labels, `noncolin=.true., ${OPPOSED}`),
  );
  expect([parentSpaceGroup.number, magneticSpaceGroup.type]).toEqual([229, 4]);
});

test('the pseudopotential tells the element of a label that looks like another', async () => {
  expect(await speciesOf(pw(['Cu', 'Cd'], '', ['C.upf', 'C.upf']))).toEqual(['C', 'C']);
  expect(await speciesOf(pw(['Fe', 'Co'], '', ['sg15_Fe.upf', 'sg15_Co.upf']))).toEqual(['Fe', 'Co']);
});

test.for([
  ['Mnup Mndn', ['Mn', 'Mn']],
  ['Vup Vdown', ['V', 'V']],
  ['NiA Nib', ['Ni', 'Ni']],
  ['V Vac', ['V', 'Vac']],
] as const)('a POSCAR with the labels %s', async ([labels, species]) => {
  expect(await speciesOf(`x\n3\n1 0 0\n0 1 0\n0 0 1\n${labels}\n1 1\nD\n0 0 0\n.5 .5 .5\n`)).toEqual(species);
});

test('a held total moment makes a magnet, whatever the start', async () => {
  const momentsOf = async (system: string) =>
    (await parse(pw(['Fe1', 'Fe2'], `nspin=2, ${system}`))).moments?.map(([, , z]) => z);
  expect(await momentsOf('tot_magnetization=4')).toEqual([2, 2]);
  expect(await momentsOf(`tot_magnetization=4, ${OPPOSED}`)).toEqual([2.5, 1.5]);
  expect(await momentsOf(`tot_magnetization=0, ${OPPOSED}`)).toEqual([0.5, -0.5]);
  expect(await momentsOf('tot_magnetization=-10000')).toBeUndefined();
});

const cif = (rows: string, { head = '', column = '', angle = 90 } = {}) =>
  `data_x\n${[...'abc'].map((axis) => `_cell_length_${axis} 4\n`).join('')}` +
  ['alpha', 'beta', 'gamma'].map((name) => `_cell_angle_${name} ${angle}\n`).join('') +
  `${head}\nloop_ _atom_site_label _atom_site_fract_x _atom_site_fract_y _atom_site_fract_z ${column}\n${rows}\n`;

test.for(['Fe/Co', 'Fe1/Co1', 'FeCo', 'Fe0.5Co0.5', '(Fe,Co)'])(
  'a site named %s is not taken for its first element',
  async (name) => {
    expect(await refusalOf(parse(cif(`${name} 0 0 0`)))).toMatch(/names Fe and Co/);
    const column = '_atom_site_type_symbol';
    expect(await refusalOf(parse(cif(`M1 0 0 0 ${name}`, { column })))).toMatch(/names Fe and Co/);
    expect(await speciesOf(cif(`${name} 0 0 0 Co`, { column }))).toEqual(['Co']);
  },
);

test('other letters in a label name no second element', async () => {
  const labels = ['OW1', 'O-H2', 'Wat3', 'Mn1B', 'Fe(1)', 'Fe1/Fe2', 'Oeq'];
  const rows = labels.map((label, i) => `${label} ${i / 8} 0 0`).join('\n');
  expect(await speciesOf(cif(rows))).toEqual(['O', 'O', 'O', 'Mn', 'Fe', 'Fe', 'O']);
});

test('a dummy site is no atom', async () => {
  const rows = 'Fe1 0 0 0 d\nCg1 .1 .2 .3 dum\nH1 ? ? ? dum';
  expect(await speciesOf(cif(rows, { column: '_atom_site_calc_flag' }))).toEqual(['Fe']);
});

const SALT = 'Na 0 0 0\nCl .5 .5 .5';
const named = (name: string, operations: string) =>
  `_symmetry_space_group_name_H-M '${name}'\nloop_ _symmetry_equiv_pos_as_xyz ${operations}`;

test.for([
  ['only the identity', named('P m -3 m', 'x,y,z')],
  ['no centring', named('I -1', 'x,y,z -x,-y,-z')],
  ['a subgroup', `_space_group_IT_number 47\n${named('P m m m', 'x,y,z -x,-y,-z')}`],
])('a list of operations with %s is refused', async ([, head]) => {
  expect(await refusalOf(parse(cif(SALT, { head })))).toMatch(/needs more operations/);
});

test('multiplicities show that operations are missing', async () => {
  const text = cif('Na 0 0 0 4', { column: '_atom_site_symmetry_multiplicity' });
  expect(await refusalOf(parse(text))).toMatch(/multiplicity is "4", which needs more operations/);
});

test('a centred cell with its centring is read, and so is a primitive one without', async () => {
  const head = named('I 1', 'x,y,z x+1/2,y+1/2,z+1/2');
  expect(await speciesOf(cif('Fe 0 0 0', { head }))).toEqual(['Fe', 'Fe']);
  const primitive = cif(SALT, { head: named('R -1', 'x,y,z -x,-y,-z'), angle: 60 });
  expect((await symmetryOf(primitive)).parentSpaceGroup.number).toBe(225);
});
