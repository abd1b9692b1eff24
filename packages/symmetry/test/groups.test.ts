import { type Structure, toReduced, type Vec3, vec3 } from '@hall/core';
import { cellsWithin, isWhole, minus, plus, scaled } from '@hall/core/math';
import { applyOperation, findSymmetry, hallVectors, magneticPointGroupSymbol } from '@hall/symmetry';
import { readStructure } from '@hall/symmetry/node';
import { beforeAll, expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { askSpglib } from '../bench/spglib.js';
import { diagonal, disguised, fixture, refusalOf } from './support.js';
import { crystalOf, latticeFor, operationsOf } from './tabulated.js';

const ALL = Array.from({ length: 1651 }, (_, i) => i + 1);
const cube = (moment?: Vec3): Structure => ({
  lattice: diagonal(3, 3, 3),
  atoms: [{ species: 'Fe', position: [0, 0, 0] }],
  moments: moment && [moment],
});

beforeAll(async () => void (await findSymmetry(cube())));

/** Every 11th group by default, and all of them, in half a minute, with HALL_ALL_GROUPS=1. */
test('a crystal made from a tabulated group has that group, however it is disguised', async () => {
  for (const uni of ALL.filter((uni) => process.env.HALL_ALL_GROUPS || uni % 11 === 0)) {
    const random = seededRandom(uni);
    const { structure } = disguised(crystalOf(uni, random), random, uni < 400 ? 1 + (uni % 2) : 1);
    expect((await findSymmetry(structure, { tolerance: 1e-4 })).magneticSpaceGroup.uni).toBe(uni);
  }
});

test('the 1651 groups have 122 point groups, of which 31 allow a Hall effect', () => {
  const groups = new Map(
    ALL.map(operationsOf).map((operations) => [magneticPointGroupSymbol(operations), operations]),
  );
  expect(groups.size).toBe(122);
  const ferromagnetic = [...groups].filter(
    ([, operations]) =>
      hallVectors({ lattice: latticeFor(operations, seededRandom(1)), operations }).length > 0,
  );
  expect(ferromagnetic.map(([symbol]) => symbol).sort()).toEqual(
    `1 -1 2 2' m m' 2/m 2'/m' 2'2'2 m'm2' m'm'2 m'm'm 4 -4 4/m 42'2' 4m'm' -42'm' 4/mm'm' 3 -3 32' 3m' -3m'
     6 -6 6/m 62'2' 6m'm' -6m'2' 6/mm'm'`
      .split(/\s+/)
      .sort(),
  );
  // These are the groups with PT but neither P nor T, beside -1'.
  const reversesInversion = (symbol: string) =>
    groups
      .get(symbol)!
      .some(({ rotation: w, timeReversal }) => timeReversal && w[0][0] + w[1][1] + w[2][2] === -3);
  expect(
    [...groups.keys()].filter((symbol) => !symbol.endsWith("1'") && reversesInversion(symbol)).sort(),
  ).toEqual(
    `2'/m 2/m' m'mm m'm'm' 4/m' 4'/m' 4/m'mm 4'/m'm'm 4/m'm'm' -3' -3'm -3'm' 6'/m 6/m' 6/m'mm 6'/mmm' 6/m'm'm'
     m'-3' m'-3'm m'-3'm'`
      .split(/\s+/)
      .sort(),
  );
});

test('spglib finds the same groups for random orders on a cubic lattice', async (context) => {
  const random = seededRandom(5);
  const directions = cellsWithin(1);
  const corners = directions.filter((cell) => cell.every((x) => x >= 0));
  const structures = Array.from({ length: 25 }, (): Structure => {
    const waves = [0, 1].map(() => ({
      k: corners[Math.floor(4 * (random() + 1))],
      moment: directions[Math.floor((13 * (random() + 1)) / 2)],
    }));
    const momentAt = (cell: Vec3) =>
      waves
        .map(({ k, moment }, i) =>
          scaled(moment, (1 + i / 2) * (-1) ** (k[0] * cell[0] + k[1] * cell[1] + k[2] * cell[2])),
        )
        .reduce(plus);
    return {
      lattice: diagonal(6, 6, 6),
      atoms: corners.map((cell) => ({ species: 'Fe', position: scaled(cell, 0.5) })),
      moments: corners.map(momentAt),
    };
  });
  const answers = askSpglib(structures);
  context.skip(!answers, 'no Python here has spglib');
  expect(new Set(answers.map(({ uni }) => uni)).size).toBeGreaterThan(8);
  for (const [i, { number, uni, operations }] of answers.entries()) {
    const { parentSpaceGroup, magneticSpaceGroup } = await findSymmetry(structures[i]);
    expect([parentSpaceGroup.number, magneticSpaceGroup.uni, magneticSpaceGroup.operations.length]).toEqual([
      number,
      uni,
      operations,
    ]);
  }
});

test('the operations map the atoms of the cell as given, and the standard origin is a centre of inversion', async () => {
  const { structure } = disguised(await readStructure(fixture('Cr2O3.POSCAR')), seededRandom(3), 3);
  const { parentSpaceGroup, magneticSpaceGroup } = await findSymmetry(structure);
  const isOccupied = (point: Vec3) => structure.atoms.some(({ position }) => isWhole(minus(position, point)));
  for (const operation of [...parentSpaceGroup.operations, ...magneticSpaceGroup.operations]) {
    expect(structure.atoms.every(({ position }) => isOccupied(applyOperation(operation, position)))).toBe(
      true,
    );
  }
  const centre = toReduced(parentSpaceGroup.standardCell.origin, structure.lattice);
  expect(structure.atoms.every(({ position }) => isOccupied(minus(scaled(centre, 2), position)))).toBe(true);
});

test('a mirror image has the other screw', async () => {
  const atoms = [
    [0.1, 0.25, 0],
    [-0.25, 0.1, 0.25],
    [-0.1, -0.25, 0.5],
    [0.25, -0.1, 0.75],
  ].map((position) => ({ species: 'Se', position }));
  const numberFor = async (c: number) =>
    (await findSymmetry({ lattice: diagonal(5, 5, c), atoms })).parentSpaceGroup.symbol.slice(0, 4);
  expect([await numberFor(7), await numberFor(-7)]).toEqual(['P4_1', 'P4_3']);
});

test('without moments the group is grey, and a tiny moment still counts', async () => {
  expect(await findSymmetry(cube())).toMatchObject({
    magneticSpaceGroup: { bns: '221.93', type: 2 },
    magneticPointGroup: { symbol: "m-3m1'" },
  });
  expect((await findSymmetry(cube([0, 0, 0.003]))).magneticPointGroup.symbol).toBe("4/mm'm'");
  const erased = await findSymmetry(cube([0, 0, 0.003]), { momentTolerance: 0.1 });
  expect(erased.notes).toMatchObject([{ code: 'moments-nearly-symmetric', level: 'info' }]);
});

test('a structure that is only nearly symmetric is named so, with the option to change', async () => {
  const strained = { ...cube(), lattice: diagonal(3, 3, 3.02) };
  const strict = await findSymmetry(strained);
  expect(strict.parentSpaceGroup.number).toBe(123);
  expect(strict.notes[0].message).toMatch(/Pm-3m \(221\).*`tolerance/);
  expect((await findSymmetry(strained, { tolerance: 0.05 })).parentSpaceGroup.number).toBe(221);
  const tilted = await findSymmetry(cube([0.03, 0, 2]));
  expect(tilted.magneticPointGroup.symbol).toBe("2'/m'");
  expect(tilted.notes[0].message).toMatch(/123\.345.*`momentTolerance/);
});

test('noise within the tolerances changes nothing, and noise at their edge still gives a group', async () => {
  const exact = await readStructure(fixture('Mn3Ir.POSCAR'));
  const random = seededRandom(9);
  const noisy = (size: number): Structure => ({
    lattice: exact.lattice,
    atoms: exact.atoms.map((atom) => ({
      ...atom,
      position: plus(
        atom.position,
        vec3(() => 1e-4 * random()),
      ),
    })),
    moments: exact.moments!.map((moment) =>
      plus(
        moment,
        vec3(() => size * random()),
      ),
    ),
  });
  const found = await findSymmetry(noisy(0.003));
  expect(found.magneticSpaceGroup.bns).toBe('166.101');
  expect(maxDifference(hallVectors(found.magneticPointGroup), [vec3(() => 3 ** -0.5)])).toBeLessThan(1e-12);
  for (let trial = 0; trial < 10; trial++) {
    expect(12 % (await findSymmetry(noisy(0.01))).magneticSpaceGroup.operations.length).toBe(0);
  }
});

test('senseless structures and options are refused', async () => {
  const twice = { ...cube(), atoms: [...cube().atoms, { species: 'O', position: [1, 0, 0.01] }] };
  expect(await refusalOf(findSymmetry(twice))).toMatch(/1 \(Fe\) and 2 \(O\) overlap: they are 0.030 Å/);
  expect(await refusalOf(findSymmetry({ ...cube(), moments: [] }))).toMatch(/moments do not fit/);
  expect(await refusalOf(findSymmetry({ ...cube(), atoms: [] }))).toMatch(/no atoms/);
  expect(await refusalOf(findSymmetry(cube(), { tolerance: -1 }))).toMatch(/tolerance/);
  expect(() => magneticPointGroupSymbol([{ rotation: diagonal(2, 1, 1), timeReversal: false }])).toThrow(
    /no crystallographic/,
  );
});
