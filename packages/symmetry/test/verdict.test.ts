// The Hall verdict is neither guessed nor erased by a tolerance.
import { type Structure, vec3 } from '@hall/core';
import { plus } from '@hall/core/math';
import { findSymmetry, hallVectors, idealizeStructure, parseStructure } from '@hall/symmetry';
import { readStructure } from '@hall/symmetry/node';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../tools/testing/index.js';
import { diagonal, fixture, refusalOf, sourcesOf } from './support.js';

const componentsOf = async (structure, options?) =>
  hallVectors((await findSymmetry(await structure, options)).magneticPointGroup).length;

const RUTILE = `&control
/
&system
  ibrav = 6, a = 4.5, c = 3.1, nat = 6, ntyp = 3, ecutwfc = 30, nspin = 2
  starting_magnetization(1) = 0.3, starting_magnetization(2) = -0.3
/
&electrons
/
ATOMIC_SPECIES
Ru1 1 Ru.upf
Ru2 1 Ru.upf
O 1 O.upf
ATOMIC_POSITIONS crystal
Ru1 0 0 0
Ru2 0.5 0.5 0.5
O 0.3 0.3 0
O 0.7 0.7 0
O 0.2 0.8 0.5
O 0.8 0.2 0.5
K_POINTS gamma
`;

describe('collinear moments without a direction', () => {
  const read = (name, magmom, saxis?) => readStructure(fixture(`${name}.POSCAR`), { magmom, saxis });

  test('are refused for the altermagnet MnTe, and a direction settles it', async () => {
    expect(await refusalOf(componentsOf(read('MnTe_x', '4 -4 0 0')))).toMatch(/decides.*\(0, 0, 1\).*`saxis/);
    expect(await componentsOf(read('MnTe_x', '4 -4 0 0', [0, 0, 1]))).toBe(0);
    expect(await componentsOf(read('MnTe_x', '4 -4 0 0', [0, 1, 0]))).toBe(1);
  });

  test('are refused in a pw.x input, and where z alone would allow the effect', async () => {
    const sources = sourcesOf({ 'scf.in': RUTILE });
    expect(await refusalOf(componentsOf(parseStructure(sources)))).toMatch(/`saxis/);
    expect(await componentsOf(parseStructure(sources, { saxis: [1, 1, 0] }))).toBe(1);
    const upright = await parseStructure(sources);
    const lying = { ...upright, lattice: upright.lattice.map(([x, y, z]) => [z, x, y]) };
    expect(await componentsOf({ ...lying, notes: [] })).toBe(1);
    expect(await refusalOf(componentsOf(lying))).toMatch(/forbidden with the moments along \(1, 0, 0\)/);
  });

  test('are answered where every direction gives the same verdict', async () => {
    expect(await componentsOf(read('Fe_001', '2.2'))).toBe(1);
    expect(await componentsOf(read('NiO', '2 -2 0 0'))).toBe(0);
  });
});

test('missing moments are not taken for none, nor a spiral for a periodic order', async () => {
  const files = sourcesOf({ POSCAR: readFileSync(fixture('Fe_001.POSCAR')), INCAR: 'ISPIN = 2' });
  expect(await refusalOf(componentsOf(parseStructure(files)))).toMatch(/no MAGMOM.*`magmom/);
  expect(await componentsOf(parseStructure(files, { magmom: '0' }))).toBe(0);
  const tags = `_parent_space_group.child_transform_Pp_abc 'a,b,c;0,0,0'\nloop_ _parent_propagation_vector.kxkykz\n[0 0 0.137]\n`;
  const spiral = readFileSync(fixture('triangles.mcif'), 'utf8')
    .replaceAll('_parent_', '_other_')
    .replace('_cell_length_a 6', `${tags}_cell_length_a 6`);
  expect(await refusalOf(componentsOf(parseStructure(sourcesOf({ 'x.mcif': spiral }))))).toMatch(
    /incommensurate/,
  );
});

describe('within the default tolerances', () => {
  const neel = (canting: number): Structure => ({
    lattice: diagonal(3, 3, 3),
    atoms: [0, 0.5].map((x) => ({ species: 'Cr', position: [x, x, x] })),
    moments: [2, -2].map((z) => [canting, 0, z]),
  });

  test('a canting of 0.005 μB allows a Hall effect, and is not idealised away', async () => {
    expect(await componentsOf(neel(0))).toBe(0);
    expect(await componentsOf(neel(0.005))).toBe(1);
    expect((await idealizeStructure(neel(0.005))).changes.moment).toBe(0);
    expect(await componentsOf(neel(0.005), { momentTolerance: 0.02 })).toBe(0);
  });

  test('a strain of 0.004 Å allows one, and rounding and noise do not', async () => {
    const exact = await readStructure(fixture('Mn3GaN_Gamma5g.POSCAR'));
    expect(await componentsOf({ ...exact, lattice: diagonal(3.9, 3.9, 3.9) })).toBe(0);
    expect(await componentsOf({ ...exact, lattice: diagonal(3.9, 3.9, 3.904) })).toBeGreaterThan(0);
    const random = seededRandom(4);
    for (let trial = 0; trial < 5; trial++) {
      const moments = exact.moments!.map((moment) =>
        plus(
          moment,
          vec3(() => 0.003 * random()),
        ),
      );
      expect(await componentsOf({ ...exact, moments })).toBe(0);
    }
    const triangles = await readStructure(fixture('Mn3Sn_x.POSCAR'));
    const moments = triangles.moments!.map((moment) => moment.map((x) => Number((1.234 * x).toFixed(2))));
    expect((await findSymmetry({ ...triangles, moments })).magneticSpaceGroup.bns).toBe('63.463');
  });
});
