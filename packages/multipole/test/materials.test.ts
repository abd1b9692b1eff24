// Observed orders against the candidates and bases of their bare crystals.
import { determinant, dot, norm, type Structure, toCartesian, toReduced, vec3, type Vec3 } from '@hall/core';
import { scaled, total } from '@hall/core/math';
import {
  candidateOrders,
  clusterMultipoles,
  decomposeOrder,
  magneticOrder,
  multipoleBasis,
} from '@hall/multipole';
import { encodeStructure, findSymmetry, parseStructure } from '@hall/symmetry';
import { describe, expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { codesOf, diagonal, disguised, refusalOf, sourcesOf } from '../../symmetry/test/support.js';
import { bare, likeness, overlapOf, own, reference, vectorsOf } from './support.js';

test.for([
  ['Mn3Sn_x', 'T2 E1g x', '63.463'],
  ['Mn3Sn_y', 'T2 E1g y', '63.464'],
  ['Mn3Ir', 'M3 T1g x+y+z', '166.101'],
  ['Mn3GaN_Gamma4g', 'M3 T1g x+y+z', '166.101'],
  ['Mn3GaN_Gamma5g', 'T2 T2g yz+zx+xy', '166.97'],
  ['Cr2O3', 'M2 A1u', '167.106'],
  ['Cd2Os2O7_AIAO', 'M3 A2g', '227.131'],
  ['RuO2_110', 'T2 Eg x+y', '65.486'],
])('one candidate of the bare crystal is %s, in any cell', async ([file, name, bns]) => {
  for (const observed of [await own(file), disguised(await own(file), seededRandom(1)).structure]) {
    const { candidates } = await candidateOrders(bare(observed));
    const scores = await Promise.all(candidates.map(({ moments }) => likeness(observed, moments)));
    expect(
      candidates
        .filter((_, at) => scores[at] > 1 - 1e-6)
        .map((one) => [one.name, one.magneticSpaceGroup.bns]),
    ).toEqual([[name, bns]]);
  }
});

test('a cubic ferromagnet has 6, 12 and 8 domains along [100], [110] and [111]', async () => {
  const { candidates } = await candidateOrders(bare(await own('Fe_001')), { moment: 2.2 });
  expect(candidates.map(({ name, domains }) => [name, domains])).toEqual([
    ['M1 T1g x', 6],
    ['M1 T1g x+y', 12],
    ['M1 T1g x+y+z', 8],
  ]);
  for (const { netMoment, hallVectors, moments } of candidates)
    expect(Math.abs(dot(netMoment, hallVectors[0]))).toBeCloseTo(2.2 * moments.length, 9);
});

test('two orbits are combined with either sign', async () => {
  const atoms = [
    { species: 'Fe', position: [0, 0, 0] },
    { species: 'Mn', position: [0.5, 0.5, 0.5] },
  ] as const;
  const { candidates } = await candidateOrders({ lattice: diagonal(3, 3, 3), atoms });
  expect(
    candidates
      .filter(({ name }) => name === 'M1 T1g x')
      .map(({ orbits, netMoment }) => [orbits, Math.round(netMoment[0])]),
  ).toEqual([
    [{ Fe: 1, Mn: 1 }, 6],
    [{ Fe: 1, Mn: -1 }, 0],
    [{ Fe: 1 }, 3],
    [{ Mn: 1 }, 3],
  ]);
});

describe.each([
  ['MnO.mcif', [1, 1, 1], 'M1 Eg', '15.90'],
  ['1.0.8_Ba3MnNb2O9.mcif', [1, 1, 0], 'M1 E', '157.53'],
  ['own/NiO.POSCAR', undefined, 'M1 Eg', '15.90'],
] as const)('%s', (file, given, lowest, bns) => {
  test('is spanned by the basis at its propagation vector, and is among the candidates', async (context) => {
    const { structure } = await reference(file, context);
    const { multipoles, modulations } = await decomposeOrder(structure);
    expect([multipoles, modulations.map((part) => part.multipoles[0].lowestMT)]).toEqual([[], [lowest]]);
    const k = given ?? modulations[0].k;
    const basis = await multipoleBasis(bare(structure), { k });
    const [{ atoms, blocks }] = basis.orbits;
    const observed = { real: atoms.map((atom) => structure.moments![atom]) };
    const amplitudes = vectorsOf(blocks).map((vector) => {
      const [re, im] = overlapOf(vector, observed).map(
        (x) => ((basis.period > 2 ? 2 : 1) * x) / Math.sqrt(atoms.length),
      );
      return [vector.name, { re, im }];
    });
    expect(
      maxDifference(magneticOrder(basis, Object.fromEntries(amplitudes)).moments, structure.moments),
    ).toBeLessThan(0.01);
    const { candidates } = await candidateOrders(bare(structure), { k });
    const scores = await Promise.all(candidates.map(({ moments }) => likeness(structure, moments)));
    expect(
      candidates.filter((_, at) => scores[at] > 1 - 1e-5).map((one) => one.magneticSpaceGroup.bns),
    ).toEqual([bns]);
  });
});

test('orbits are summed in phase: a wave and a helix on both atoms are candidates', async () => {
  const atoms = [
    { species: 'Fe', position: [0, 0, 0] },
    { species: 'Co', position: [0.5, 0.5, 0.5] },
  ] as const;
  const { cell, candidates } = await candidateOrders(
    { lattice: diagonal(3, 3, 3), atoms },
    { k: [0, 0, 0.25] },
  );
  const angles = cell.atoms.map(
    ({ position }) => (2 * Math.PI * toCartesian(position, cell.lattice)[2]) / 12,
  );
  const wave = angles.map((angle): Vec3 => [
    0,
    0,
    Math.cos(angle) / (Math.abs(Math.sin(2 * angle)) > 0.5 ? Math.SQRT1_2 : 1),
  ]);
  for (const moments of [wave, angles.map((angle): Vec3 => [Math.cos(angle), Math.sin(angle), 0])]) {
    const scores = await Promise.all(candidates.map((one) => likeness({ ...cell, moments }, one.moments)));
    expect(Math.max(...scores)).toBeCloseTo(1, 9);
  }
});

test('the collinear order of LaMnO3 is a candidate, and mixtures are marked', async (context) => {
  const { structure } = await reference('LaMnO3.mcif', context);
  const { candidates, notes } = await candidateOrders(bare(structure));
  const scores = await Promise.all(candidates.map(({ moments }) => likeness(structure, moments)));
  expect(candidates.filter((_, at) => scores[at] > 1 - 1e-9)).toMatchObject([
    { name: 'B2g along x', dependsOnXi: false },
  ]);
  expect(candidates.find(({ name }) => name === 'T2 B2g')!.dependsOnXi).toBe(true);
  expect(codesOf({ notes })).toContain('depends-on-xi');
});

test('at the K point of a honeycomb, names keep their groups from any origin, and read back', async () => {
  const lattice = [
    [5, 0, 0],
    [-2.5, 2.5 * Math.sqrt(3), 0],
    [0, 0, 6],
  ] as const;
  const crystalAt = (places: Vec3[]) => ({
    lattice,
    atoms: places.map((position) => ({ species: 'Mn', position })),
  });
  const [own, moved] = await Promise.all(
    [
      crystalAt([
        [1 / 3, 2 / 3, 0],
        [2 / 3, 1 / 3, 0],
      ]),
      crystalAt([
        [2 / 3 + 0.6, 1 / 3 - 1.2, 0.3],
        [1 / 3 - 0.4, 2 / 3 + 0.8, 0.3],
      ]),
    ].map((crystal) => candidateOrders(crystal, { k: [1 / 3, 1 / 3, 0] })),
  );
  const groups = ({ candidates }) =>
    candidates.map(({ name, magneticSpaceGroup }) => [name, magneticSpaceGroup.bns]);
  expect(groups(moved)).toEqual(groups(own));
  for (const { moments, magneticSpaceGroup, type, rank, irrep } of own.candidates) {
    const read = await decomposeOrder({ ...own.cell, moments });
    expect([read.magneticSpaceGroup, read.modulations[0].multipoles[0].lowestMT]).toEqual([
      magneticSpaceGroup,
      `${type}${rank} ${irrep}`,
    ]);
  }
});

test.for([0, 1 / 2, 1 / 3, 1 / 4])('an amplitude at k = %f comes back from the decomposition', async (z) => {
  const basis = await multipoleBasis(
    { lattice: diagonal(3, 3, 4), atoms: [{ species: 'Fe', position: [0, 0, 0] }] },
    { k: [0, 0, z] },
  );
  const { name } = basis.orbits[0].blocks[0].vectors[0];
  const order = magneticOrder(basis, { [name]: 3 });
  expect(Math.max(...order.moments!.map(norm))).toBeCloseTo(3, 9);
  const result = await decomposeOrder(order);
  expect((result.modulations[0] ?? result).multipoles[0].basisMT[0].amplitudes[name]).toBeCloseTo(3, 9);
});

test('an induced moment has no candidates of its own', async () => {
  const structure = await own('Mn3Sn_x');
  const moments = structure.moments!.map((moment): Vec3 => (norm(moment) > 0 ? moment : [0.05, 0, 0]));
  const { magneticAtoms, notes } = await candidateOrders({ ...structure, moments });
  expect([magneticAtoms.length, codesOf({ notes }).includes('weak-moments')]).toEqual([6, true]);
});

test('the triple-q order of CoNb3S6 has three equal arms', async (context) => {
  const { modulations } = await decomposeOrder((await reference('3.26_CoNb3S6.mcif', context)).structure);
  expect(
    maxDifference(
      modulations.map(({ share }) => share),
      [1 / 3, 1 / 3, 1 / 3],
    ),
  ).toBeLessThan(1e-3);
});

test.for([
  ['Mn3Sn_x', [0, 0, 0.5]],
  ['Cd2Os2O7_AIAO', [0, 0.5, 0.5]],
] as const)('%s has no labels at %j, and candidates of the groups that they claim', async ([file, k]) => {
  const crystal = bare(await own(file));
  const { orbits, notes } = await multipoleBasis(crystal, { k });
  expect(orbits.map(({ irreps, blocks }) => [irreps, ...new Set(blocks.map(({ irrep }) => irrep))])).toEqual([
    [null, null],
  ]);
  expect(codesOf({ notes })).toContain('no-irrep-labels');
  const { cell, candidates } = await candidateOrders(crystal, { k });
  for (const { moments, magneticSpaceGroup } of candidates)
    expect((await findSymmetry({ ...cell, moments }, { momentTolerance: 1e-6 })).magneticSpaceGroup.bns).toBe(
      magneticSpaceGroup.bns,
    );
});

test('a k that a conventional cell hides is not zero', async () => {
  const corners: Vec3[] = [
    [0, 0, 0],
    [0, 0.5, 0.5],
    [0.5, 0, 0.5],
    [0.5, 0.5, 0],
  ];
  const crystal = {
    lattice: diagonal(4, 4, 4),
    atoms: corners.map((position) => ({ species: 'Mn', position })),
  };
  const { candidates, conventionalK } = await candidateOrders(crystal, { k: [0, 0, 1] });
  expect(conventionalK.map(Math.abs)).toEqual([0, 0, 1]);
  expect(candidates[0].moments.map((moment) => Math.round(moment[2] * candidates[0].moments[0][2]))).toEqual([
    9, -9, -9, 9,
  ]);
});

test.for(['mcif', 'poscar', 'pw'] as const)('a candidate reads back from its %s file', async (format) => {
  // A left-handed cell in no special orientation.
  const { structure } = disguised(bare(await own('Mn3Sn_x')), seededRandom(2));
  const handed =
    determinant(structure.lattice) < 0
      ? structure
      : {
          lattice: structure.lattice.map((row) => scaled(row, -1)),
          atoms: structure.atoms.map((atom) => ({ ...atom, position: scaled(atom.position, -1) })),
        };
  const { cell, candidates } = await candidateOrders(handed as Structure);
  for (const { name, moments, magneticSpaceGroup } of candidates) {
    const files = encodeStructure({ ...cell, name, moments }, format);
    const read = await parseStructure(
      sourcesOf(Object.fromEntries(files.map(({ ending, text }) => [`order${ending}`, text]))),
    );
    const result = await decomposeOrder(read);
    expect([result.magneticSpaceGroup.bns, result.multipoles[0].lowestMT]).toEqual([
      magneticSpaceGroup.bns,
      name.split(' ').slice(0, 2).join(' '),
    ]);
    const along = ({ lattice, atoms, moments: all }: Structure) =>
      all!
        .filter((_, at) => atoms[at].species === 'Mn')
        .map((moment) =>
          scaled(toReduced(moment, lattice), Math.sign(determinant(lattice)) / Math.max(...all!.map(norm))),
        );
    expect(maxDifference(along(read), along({ ...cell, moments }))).toBeLessThan(1e-6);
  }
});

describe('a real cluster', () => {
  test('of one atom has the multipoles of a point dipole, to any rank', async () => {
    const structure: Structure = {
      lattice: diagonal(30, 31, 32),
      atoms: [{ species: 'Fe', position: [0.02, 0.04, -0.03] }],
      moments: [[1, -2, 0.5]],
    };
    const [r, m] = [toCartesian(structure.atoms[0].position, structure.lattice), structure.moments![0]];
    const { norms, moments } = await clusterMultipoles(structure, { centre: [0, 0, 0], rank: 30 });
    const [radial, across] = [dot(m, r) ** 2 / dot(r, r), dot(m, m) - dot(m, r) ** 2 / dot(r, r)];
    for (let l = 1; l <= 30; l++) {
      expect(
        norms[`M${l}`] / (norm(r) ** (l - 1) * Math.sqrt(l * l * radial + (l * (l + 1) * across) / 2)),
      ).toBeCloseTo(1, 9);
      expect(norms[`T${l}`] / (norm(r) ** l * Math.sqrt((l * across) / (2 * (l + 1))))).toBeCloseTo(1, 9);
    }
    // T₁ = r × m/2, in the order y, z, x.
    expect(
      maxDifference(
        moments.T1.value,
        [1, 2, 0].map((i) => (r[(i + 1) % 3] * m[(i + 2) % 3] - r[(i + 2) % 3] * m[(i + 1) % 3]) / 2),
      ),
    ).toBeLessThan(1e-12);
  });

  test('has the magnetisation for its dipole density, though its atoms are shared', async () => {
    const random = seededRandom(4);
    const { structure: crystal } = disguised(await own('Cd2Os2O7_AIAO'), random, 2);
    const moments = crystal.atoms.map(({ species }) => vec3(() => (species === 'Os' ? random() : 0)));
    const { densities } = await clusterMultipoles(
      { ...crystal, moments },
      { centre: [0.1, 0.2, 0.3], radius: 6 },
    );
    const [x, y, z] = scaled(total(moments), 1 / Math.abs(determinant(crystal.lattice)));
    expect(maxDifference(densities.M1.value, [y, z, x])).toBeLessThan(1e-12);
  });

  test('of the pyrochlore has an M4 that the crystal lacks, and an octupole that it keeps', async () => {
    const structure = await own('Cd2Os2O7_AIAO');
    const { norms, densities, clusters } = await clusterMultipoles(structure, {
      centre: [0.125, 0.125, 0.125],
    });
    expect([clusters, norms.M4 > 80]).toEqual([2, true]);
    expect(Math.hypot(...densities.M4.value)).toBeLessThan(1e-5);
    expect(Math.hypot(...densities.M3.value) * Math.abs(determinant(structure.lattice))).toBeCloseTo(
      norms.M3,
      4,
    );
  });
});

describe('says what to change for', () => {
  const salt: Structure = {
    lattice: diagonal(4, 4, 4),
    atoms: [
      { species: 'Na', position: [0, 0, 0] },
      { species: 'Cl', position: [0.5, 0.5, 0.5] },
    ],
  };

  test.for([
    ['no magnetic atoms', {}, /no element that is usually magnetic.*`magnetic.*Na, Cl/],
    ['an absent element', { magnetic: ['Fe'] }, /no "Fe".*`magnetic/],
    [
      'an incommensurate vector',
      { magnetic: ['Na'], k: [0, 0, 0.1371] },
      /incommensurate: 0.1371.*`k.*2\/15/,
    ],
    ['a cell that is too large', { magnetic: ['Na'], k: [1 / 97, 1 / 89, 0] }, /17266 atoms.*`k/],
    ['a negative moment', { magnetic: ['Na'], moment: -1 }, /`moment/],
  ] as const)('%s', async ([, options, message]) =>
    expect(await refusalOf(candidateOrders(salt, options))).toMatch(message),
  );

  test('no moments', async () =>
    expect(await refusalOf(decomposeOrder(salt))).toMatch(/no moments.*`magmom/));

  test('coordinates of two digits', async () => {
    const structure = await own('Mn3Sn_x');
    const atoms = structure.atoms.map((atom) => ({
      ...atom,
      position: vec3((i) => Number(atom.position[i].toFixed(2))),
    }));
    expect(codesOf(await candidateOrders({ lattice: structure.lattice, atoms }))).toContain(
      'nearly-symmetric',
    );
    expect(await refusalOf(clusterMultipoles(structure, { centre: [0.33, 0.67, 0.25] }))).toMatch(
      /`centre.*`radius/,
    );
  });

  test('a crystal that is only nearly symmetric', async () => {
    const crystal = bare(await own('Mn3Sn_x'));
    const shift = toReduced([0.02, 0, 0], crystal.lattice);
    const atoms = crystal.atoms.map((atom, at) =>
      at ? atom : { ...atom, position: vec3((i) => atom.position[i] + shift[i]) },
    );
    const { notes } = await candidateOrders({ ...crystal, atoms });
    expect(notes.find(({ level }) => level === 'warning')!.message).toMatch(/P6_3\/mmc.*`tolerance/);
    const mended = await candidateOrders({ ...crystal, atoms }, { tolerance: 0.05 });
    expect(mended.candidates.map(({ name }) => name)).toEqual(
      (await candidateOrders(crystal)).candidates.map(({ name }) => name),
    );
  });
});
