// A model written as WannierTools' files comes back as it was built.
import { BOHR, type BlochModel, toCartesian } from '@hall/core';
import { bands, buildModel, parseModel, type ParseOptions } from '@hall/wannier';
import { describe, expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { pShell } from './p-shell.js';
import {
  codesOf,
  CUBE,
  K,
  noteOf,
  operatorGap,
  refusalOf,
  relabelled,
  sourcesOf,
  twoAtomModel,
  vectorGap,
  wannierText,
} from './support.js';
import { blocked, inputText, sparseText, TWO_ATOM_CARDS } from './wanniertools-files.js';

const read = (input: string, hr: string, options?: ParseOptions) =>
  parseModel(sourcesOf({ 'my input': input, 'model.dat': hr }), options);

function expectSame(found: BlochModel, model: BlochModel): void {
  expect(operatorGap(found.hamiltonian, model.hamiltonian)).toBeLessThan(1e-6);
  expect(maxDifference(found.centres.flat(), model.centres.flat())).toBeLessThan(1e-9);
  if (model.spin) expect(vectorGap(found.spin!.components, model.spin.components)).toBeLessThan(1e-9);
}

const plain = twoAtomModel();
const spinful = twoAtomModel({ spinful: true });
const { hr } = wannierText(plain);
const input = inputText(plain);
const ONE_ATOM = (names: string) => `ATOM_POSITIONS\n1\nDirect\nBi 0 0 0\nPROJECTORS\n3\nBi ${names}\n`;

describe('the input', () => {
  test('gives the lattice, atoms, Fermi level and path', async () => {
    const model = await read(inputText(plain, { system: 'soc=0, E_Fermi = -1.5d0' }), hr);
    expectSame(model, plain);
    expect(model).toMatchObject({
      name: 'model',
      lattice: plain.lattice,
      fermiEnergy: -1.5,
      spinDegeneracy: 1,
    });
    expect(model.atoms!.map(({ species }) => species)).toEqual(['Ga', 'As']);
    expect(model.path).toEqual([{ from: { label: 'G', k: [0, 0, 0] }, to: { label: 'X', k: [0.5, 0, 0] } }]);
    expect((await read(input, hr)).fermiEnergy).toBeUndefined();
  });

  test('has Cartesian positions and centres in the unit of its lattice', async () => {
    const inBohr = (vector) => vector.map((x) => x / BOHR);
    const centres = plain.centres.map(([x, y, z], i) => [x + 0.01 * i, y, z]);
    const cards =
      TWO_ATOM_CARDS.replace('Direct', 'Cartisen').replace(
        '0.5 0.4 0.3',
        inBohr(toCartesian([0.5, 0.4, 0.3], plain.lattice)).join(', '),
      ) + `wannier_centers\ncart\n${centres.map((centre) => `${inBohr(centre).join(' ')} 2.5\n`).join('')}`;
    const text = inputText({ ...plain, lattice: plain.lattice.map(inBohr) }, { cards }).replace(
      'Angstrom',
      'Bohr',
    );
    const model = await read(text, hr);
    expectSame(model, { ...plain, centres });
    expect(maxDifference(model.atoms![1].position, [0.5, 0.4, 0.3])).toBeLessThan(1e-12);
  });

  test.for([
    ['CRLF and a byte-order mark', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['tabs and blank lines', (text) => text.replace(/(?<=\d) /g, '\t').replaceAll('\n', '\n\n')],
    ['lower case', (text) => text.toLowerCase()],
    ['a name without quotes', (text) => text.replace("'model.dat'", 'model.dat')],
    ['typographic quotes', (text) => text.replace("'model.dat'", '‘model.dat’')],
    ['the name in another case', (text) => text.replace('model.dat', 'Model.DAT')],
    ['a faulty path', (text) => text.replace('X 0.5 0 0', 'X')],
  ])('may have %s', async ([, change]) => expectSame(await read(change(input), hr), plain));

  test.for([
    ['Angstrom', 'nm', /:18: "nm" stands for the unit/],
    ['3 0.2 0', '3,0 0,2 0', /:19: "3,0" has a decimal comma/],
    ['2*4', '4 3', /7 projectors with SOC = 0 are 7 functions, but model.dat has 8/],
    ['SOC = 0', 'SOC = 1', /8 projectors with SOC = 1 are 16 functions/],
    ['ATOM_POSITIONS', 'ATOMS', /no ATOM_POSITIONS card/],
    ['KPATH_BULK', 'WANNIER_CENTRES\nCart\n0 0 0\nKPATH_BULK', /centre 2 of 8/],
    ['Hrfile', "Particle = 'phonon'\nHrfile", /:3: Particle is "phonon"/],
    ['Hrfile', 'Orthogonal_Basis = F\nHrfile', /needs a sparse Hamiltonian and an overlap matrix/],
    ['Hrfile', "KPorTB = 'KP'\nHrfile", /KPorTB asks/],
    ['Hrfile', "Is_Sparse = T, Package = 'OPENMX'\nHrfile", /Hartree or in eV/],
    ['SOC = 0', 'Add_Zeeman_Field = T', /Add_Zeeman_Field is set for a Hamiltonian without spin/],
    ['Nk1 = 5', 'Rcut = 3.2', /Rcut drops/],
    ['model.dat', 'other.dat', /:3: the Hamiltonian other.dat is missing/],
  ] as const)('is refused for fault %# near %s', async ([from, to, message]) => {
    expect((await refusalOf(read(input.replace(from, to), hr))).message).toMatch(message);
  });

  test('may set an electric field only where WannierTools leaves the bulk alone', async () => {
    const system = 'Electric_field_in_eVpA = 0.01';
    expectSame(await read(inputText(plain, { system }), hr), plain);
    const slab = inputText({ ...plain, lattice: [CUBE[0], CUBE[1], [0, 0, 20]] }, { system });
    expect((await refusalOf(read(slab, hr))).message).toMatch(/:12: the input sets an electric field/);
  });

  test('with an atom in another cell than its functions is refused', async () => {
    const moved = input.replace('As 0.5', 'As 2.5');
    expect((await refusalOf(read(moved, hr))).message).toMatch(/in another cell/);
  });
});

describe('the Hamiltonian', () => {
  const lines = hr.split('\n').filter(Boolean);

  test('may have remarks, surplus weights and its lines in any order', async () => {
    const byElement = lines.slice(4).toSorted((a, b) => a.slice(15, 25).localeCompare(b.slice(15, 25)));
    const header = ['', `${lines[1]} num_wann`, `${lines[2]} ! nrpts`, `${lines[3]} 1 1`];
    expectSame(await read(input, [...header, ...byElement, ''].join('\n')), plain);
  });

  test('may end in unused cells of zeros, but in no other repeated cell', async () => {
    const padded = (value: string) => {
      const block = lines.slice(4, 68).map((line) => `${line.slice(0, 25)} ${value} 0.0`);
      return [lines[0], lines[1], '8', `${lines[3]} 1`, ...lines.slice(4), ...block, ''].join('\n');
    };
    expectSame(await read(input, padded('0.0')), plain);
    expect((await refusalOf(read(input, padded('0.1')))).message).toMatch(/7 cells instead of 8/);
  });

  test.for(['', '7 ! cells\n'])('may be sparse, with or without a count of cells (%#)', async (cellsLine) => {
    expectSame(
      await read(inputText(plain, { files: 'Is_Sparse = .true.' }), sparseText(plain, cellsLine)),
      plain,
    );
  });

  test.for([
    ['cut short', lines.slice(0, -64), /ends after 384 of its 448 elements/],
    ['with a line twice', lines.with(5, lines[4]), /:6: element .* repeats line 5/],
    ['too long', [...lines, lines[4]], /goes on after/],
    ['not Hermitian', lines.with(5, lines[5].replace(/\S+$/, '9.000000')), /not Hermitian/],
    ['sparse without Is_Sparse', sparseText(plain).split('\n'), /Is_Sparse, which is false/],
    ['beyond the memory', lines.with(2, '900000000'), /of memory/],
  ] as const)('is refused if it is %s', async ([, damaged, message]) => {
    expect((await refusalOf(read(input, `${damaged.join('\n')}\n`))).message).toMatch(message);
  });

  test('of thousands of orbitals stays sparse', async () => {
    const size = 3000;
    const orbitals = Array.from({ length: size }, (_, i) => ({ position: [i / size, 0, 0] }));
    const hoppings = orbitals.map((_, row) => ({
      row,
      column: (row + 1) % size,
      cell: [Number(row === size - 1), 0, 0],
      value: -1 - row / size,
    }));
    const chain = buildModel({ lattice: [[size, 0, 0], CUBE[1], CUBE[2]], orbitals, hoppings });
    const atoms = orbitals.map(({ position }) => `C ${position.join(' ')}\n`).join('');
    const cards = `ATOM_POSITIONS\n${size}\nDirect\n${atoms}PROJECTORS\n${size}*1\n${'C pz\n'.repeat(size)}`;
    const text = inputText(chain, { files: 'Is_Sparse_Hr = T', cards });
    // Its full matrices would take over 2 GB.
    const limits = { memoryLimit: 1e7 };
    const model = await read(text, sparseText(chain), limits);
    expectSame(model, chain);
    expect(model.spinDegeneracy).toBe(2);
    const lopsided = sparseText(chain).replace('-1.00000000', '-1.50000000');
    expect((await refusalOf(read(text, lopsided, limits))).message).toMatch(/not Hermitian/);
  });
});

describe('spin', () => {
  const inputFor = (name: string, rest = {}) =>
    inputText(spinful, { files: name && `Package = '${name}'`, system: 'SOC = 1', ...rest });

  test.for([
    ['VASP', blocked(spinful), false],
    ['', blocked(spinful), false],
    ['QE', spinful, false],
    ['VASP6', spinful, false],
    ['VASP', spinful, true],
    ['QE', blocked(spinful), true],
  ] as const)('has the order of the Hamiltonian with Package "%s" (%#)', async ([name, model, overruled]) => {
    const found = await read(inputFor(name), wannierText(model).hr);
    expectSame(found, model);
    expect(codesOf(found).includes('package-overruled')).toBe(overruled);
  });

  test('has the order of Package where the Hamiltonian cannot tell', async () => {
    const orbitals = [1, 2].map((energy) => ({ position: [0, 0, 0], energy }));
    const hoppings = [0, 1].map((row) => ({ row, column: row, cell: [1, 0, 0], value: 1 }));
    const twins = buildModel({ lattice: spinful.lattice, orbitals, hoppings, spinful: true });
    const cards = 'ATOM_POSITIONS\n1\nDirect\nH 0 0 0\nPROJECTORS\n2\nH s s\n';
    expectSame(await read(inputFor('QE', { cards }), wannierText(twins).hr), twins);
    expectSame(await read(inputFor('VASP', { cards }), wannierText(blocked(twins)).hr), blocked(twins));
  });

  test.for([
    ['blocked', blocked],
    ['interleaved', (model) => model],
  ] as const)('that is interleaved takes its centres from a %s card', async ([, order]) => {
    const model = {
      ...spinful,
      centres: spinful.centres.map(([x, y, z], i) => [x + 0.02 * (i >> 1) + 0.001 * i, y, z]),
    };
    const cards = `${TWO_ATOM_CARDS}WANNIER_CENTRES\nCartesian\n${order(model)
      .centres.map((centre) => `${centre.join(' ')}\n`)
      .join('')}`;
    expectSame(await read(inputFor('QE', { cards }), wannierText(model).hr), model);
  });

  test('is left out where ab initio functions are not paired, and their atoms are found', async () => {
    // Both spins of the first atom, then both of the second, as from WIEN2k.
    const byAtom = relabelled(
      spinful,
      (i) => 8 * (i >> 3) + 4 * (i % 2) + ((i % 8) >> 1),
      (i) => [2 * (i >> 3), 0, 0],
    );
    const text = inputFor('VASP').replace('As 0.5', 'As 2.5');
    const model = await read(
      text,
      wannierText(byAtom).hr.replace('written today', 'written on  1Jan2020 at 12:00:00'),
    );
    expectSame(model, { ...byAtom, spin: undefined });
    expect([model.spin, model.orbital]).toEqual([undefined, undefined]);
    expect(noteOf(model, 'no-spin-operator')!.message).toMatch(/does not have the pairs of spins/);
  });

  test('that is declared against the Hamiltonian or SOC is refused', async () => {
    const refusal = async (options: ParseOptions) =>
      (await refusalOf(read(inputFor('QE'), wannierText(spinful).hr, options))).message;
    expect(await refusal({ spinOrder: 'blocked' })).toMatch(/are interleaved, not blocked/);
    expect(await refusal({ spinDegeneracy: 2 })).toMatch(/SOC = 1 contradicts/);
  });

  test.for([
    ['Zeeman_energy_in_eV = 0.6, Bx = 2, By = -1, Bz = 2', [0.2, -0.1, 0.2]],
    ['Zeeman_energy_in_eV = 0.6', [0, 0, 0.3]],
    // g μB B / 2
    ['Bmagnitude = 1000, Btheta = 90, Bphi = 90, Effective_gfactor = 4', [0, 0.11576764, 0]],
  ] as const)('gets the Zeeman term of %s', async ([field, exchange]) => {
    const bare = blocked(pShell({ exchange: [0, 0, 0] }));
    const text = inputText(bare, {
      system: `SOC = 1\nAdd_Zeeman_Field = T\n${field}`,
      cards: ONE_ATOM('pz px py'),
    });
    expectSame(await read(text, wannierText(bare).hr), blocked(pShell({ exchange })));
    expectSame(await read(text.replace('Field = T', 'Field = F'), wannierText(bare).hr), bare);
  });
});

describe('L', () => {
  const withNames = (model: BlochModel, names: string) =>
    read(inputText(model, { system: 'SOC = 1', cards: ONE_ATOM(names) }), wannierText(model).hr);

  test.for([['px py pz'], ['pz px py']])(
    'is that of functions in the order %s, named px py pz',
    async ([order]) => {
      const model = blocked(pShell({ order: order.split(' ') }));
      const found = await withNames(model, 'PX py pz');
      expect(vectorGap(found.orbital!.components, model.orbital!.components)).toBeLessThan(1e-9);
    },
  );

  test('is left out if the names are wrong or unknown, and the bands stay', async () => {
    const model = blocked(pShell({ order: ['py', 'pz', 'px'] }));
    for (const names of ['px py pz', 'p1 p2 p3']) {
      const found = await withNames(model, names);
      expect(found.orbital).toBeUndefined();
      expect(maxDifference(bands(found, [K]).value[0], bands(model, [K]).value[0])).toBeLessThan(1e-4);
    }
  });
});

test.for([
  ['wannier90.1_hr.dat_nsymm4', 1],
  ['bilayer_13.2_hr.dat', 2],
] as const)('a real Hamiltonian called %s holds %i electrons per state', async ([name, degeneracy]) => {
  const model = pShell({ spinful: false });
  const files = {
    'wt.in': inputText(model, { hr: name, cards: ONE_ATOM('pz px py') }),
    [name]: wannierText(model).hr,
  };
  expect((await parseModel(sourcesOf(files))).spinDegeneracy).toBe(degeneracy);
});
