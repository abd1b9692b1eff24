import {
  encodeCubes,
  encodeExtendedXyz,
  encodeForceSets,
  energySurface,
  fluctuatingBands,
  forceSets,
  localExchange,
  runDft,
  spinLatticeFrames,
  spinSpirals,
} from '@hall/cdft';
import { dot, norm, toCartesian, toReduced } from '@hall/core';
import { phononFrequencies } from '@hall/phonon';
import { readPhononModel } from '@hall/phonon/node';
import { evaluateField } from '@hall/skyrmion';
import { fitExchangeFieldFiles } from '@hall/skyrmion/node';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { at, iron, runner, scratchFolder, solve } from './support.js';

const folder = scratchFolder();

function written(name, files) {
  mkdirSync(join(folder, name));
  for (const [file, text] of Object.entries(files)) writeFileSync(join(folder, name, file), text);
  return join(folder, name);
}

test('a surface holds the energies of single runs, and its slope is their derivative', async () => {
  const { energy, slope, moment } = await energySurface(iron, {
    angles: [59, 60, 61],
    sizes: [null, 1.5],
    runner,
  });
  expect(energy.value[1][0]).toBeCloseTo((await solve(iron, [at(1.5, 0), at(1.5, 59)])).energy.value, 7);
  expect(energy.value[0][1]).toBeLessThan(energy.value[1][1]);
  expect(maxDifference(moment.value[1], [1.5, 1.5, 1.5])).toBeLessThan(1e-7);
  for (const [row, [before, , after]] of energy.value.entries())
    expect(slope.value[row][1] / ((after - before) / (Math.PI / 90))).toBeCloseTo(1, 2);
});

test('a spiral to the zone boundary of bcc is the antiferromagnet, and J maps their energies on eight bonds', async () => {
  const { energy, supercell, runs } = await spinSpirals(
    iron,
    [
      [0, 0, 0],
      [0, 0, 0.5],
      [0, 0, 1],
    ],
    { size: 2, runner },
  );
  expect(supercell).toEqual([1, 1, 2]);
  expect(
    maxDifference(runs[1].moments.value, [
      [2, 0, 0],
      [-2, 0, 0],
      [0, 2, 0],
      [0, -2, 0],
    ]),
  ).toBeLessThan(1e-7);
  const exchange = await localExchange(iron, { angles: [0, 90, 180], size: 2, runner });
  const [parallel, , opposed] = exchange.energy.value[0];
  expect(maxDifference([energy.value[0], energy.value[2]], [parallel, opposed])).toBeLessThan(1e-6);
  expect(exchange.mapped.value[0]).toBeCloseTo((1000 * (opposed - parallel)) / 16, 6);
});

test('exchange fails on moments that collapse', async () => {
  const squeezed = {
    ...iron,
    lattice: iron.lattice.map((row) => row.map((x) => 0.85 * x)),
    smearing: { kind: 'gaussian', width: 3 },
  };
  await expect(localExchange(squeezed, { angles: [0, 90, 180], runner })).rejects.toMatchObject({
    reason: 'collapsed',
    message: expect.stringMatching(/at point 1 of 3.*atom 1 has collapsed.*Constrain its size/),
  });
});

test('a free sublattice keeps its start, and the spheres of a data set fit any displacement', async () => {
  const ferrimagnet = { ...iron, moments: [at(2, 0), [0, 0, -2]] };
  const constraint = { moments: [at(2, 0), null] };
  const [{ result }] = await spinLatticeFrames(ferrimagnet, { constraint, cone: 0, count: 1, runner });
  expect(result.energy.value).toBeCloseTo((await solve(ferrimagnet, constraint.moments)).energy.value, 6);
  const [moved] = await spinLatticeFrames(
    { ...iron, kPoints: { mesh: [1, 1, 1] } },
    { size: 2, count: 1, displacement: 0.2, runner },
  );
  // The bond of 2.484 Å may shorten to 2.084 Å.
  expect(moved.result.settings.sphereRadii.value).toEqual([1, 1]);
});

test('force sets keep an order whose cell is larger than that of the crystal', async () => {
  const atoms = [0, 1, 2].map((z) => ({ species: 'Fe1', position: [0, 0, z / 3] }));
  const chain = {
    ...iron,
    lattice: [
      [2.6, 0, 0],
      [0, 2.6, 0],
      [0, 0, 7.2],
    ],
    atoms,
    moments: undefined,
  };
  // Springs along z, of which the one between the first two atoms is twice as stiff.
  const stiffness = [
    [3, -2, -1],
    [-2, 3, -1],
    [-1, -1, 2],
  ];
  const displacements = atoms.flatMap((_, atom) =>
    [0, 1, 2].flatMap((axis) =>
      [0.01, -0.01].map((length) => {
        const along = (size) => [0, 1, 2].map((c) => (c === axis ? size : 0));
        return {
          atom,
          shift: { value: along(length) },
          forces: { value: stiffness[atom].map((k) => along(-k * length)) },
        };
      }),
    ),
  );
  const files = encodeForceSets(chain, { supercell: chain, repeats: [1, 1, 1], displacements });
  const model = await readPhononModel(join(written('chain', files), 'phonopy_disp.yaml'));
  const expected = [0, 3, 5].flatMap((k) => Array(3).fill(521.47 * Math.sqrt(k / 55.845)));
  expect(maxDifference(phononFrequencies(model, [[0, 0, 0]]).value[0], expected)).toBeLessThan(0.01);
});

test('bands spread under tilts, though not when the only moment turns', async () => {
  const kPoints = [[0.1, 0.2, 0.3]];
  const options = { count: 1, cone: 40, bands: 16, runner };
  const { spread } = await fluctuatingBands(iron, kPoints, options);
  expect(Math.max(...spread.value[0])).toBeGreaterThan(0.01);
  const alone = await fluctuatingBands(
    { ...iron, atoms: iron.atoms.slice(0, 1), moments: iron.moments.slice(0, 1) },
    kPoints,
    options,
  );
  expect(Math.hypot(...alone.runs[1].moments.value[0].slice(0, 2))).toBeGreaterThan(0.1);
  expect(Math.max(...alone.spread.value[0])).toBeLessThan(1e-3);
});

test('force sets give @hall/phonon the frequency of a frozen phonon', async () => {
  const [moments, step] = [[at(2, 0), at(2, 90)], 0.01];
  const sets = await forceSets(iron, { constraint: { moments }, displacement: step, runner });
  expect([sets.displacements.length, sets.runs.length]).toEqual([12, 1]);
  const model = await readPhononModel(
    join(written('sets', encodeForceSets(iron, sets)), 'phonopy_disp.yaml'),
  );
  const [lowest, , , , , highest] = phononFrequencies(model, [[0, 0, 0]]).value[0];

  const position = toReduced([0, -step, 0], iron.lattice).map((x) => x + 0.5);
  const frozen = await solve({ ...iron, atoms: [iron.atoms[0], { species: 'Fe2', position }] }, moments);
  const stiffness = (2 * (frozen.energy.value - (await solve(iron, moments)).energy.value)) / step ** 2;
  // 521.47 cm⁻¹ is √(eV/(Å² u)), and the reduced mass is half that of an atom.
  const frequency = 521.47 * Math.sign(stiffness) * Math.sqrt(Math.abs(stiffness) / (55.845 / 2));
  expect((stiffness < 0 ? lowest : highest) / frequency).toBeCloseTo(1, 1.7);
});

test('a data set follows its seed, stays within its bounds, and is written as extended XYZ', async () => {
  const base = { ...iron, kPoints: { mesh: [1, 1, 1] } };
  const options = { cone: 25, size: 2, sizeSpread: 0.1, displacement: 0.05, seed: 7, runner };
  const frames = await spinLatticeFrames(base, { ...options, count: 2 });
  const [again] = await spinLatticeFrames(base, { ...options, count: 1 });
  expect(again.system.atoms).toEqual(frames[0].system.atoms);
  expect(again.result.settings.constraint).toEqual(frames[0].result.settings.constraint);

  const lines = encodeExtendedXyz(frames).trimEnd().split('\n');
  expect([lines.length, lines[4]]).toEqual([8, '2']);
  const { system, result } = frames[1];
  expect(Number(/ energy=(\S+)/.exec(lines[5])[1])).toBeCloseTo(result.energy.value, 9);
  const [symbol, ...numbers] = lines[7].split(' ');
  const [position, moment] = [toCartesian(system.atoms[1].position, iron.lattice), result.moments.value[1]];
  expect(symbol).toBe('Fe');
  expect(
    maxDifference(
      numbers.map(Number),
      [position, result.forces.value[1], moment, result.effectiveField.value[1], 1.15].flat(),
    ),
  ).toBeLessThan(1e-9);
  const shift = Math.hypot(...position.map((x) => x - iron.lattice[0][0] / 2));
  expect(shift > 0 && shift <= 0.05).toBe(true);
  expect(Math.abs(norm(moment) - 2)).toBeLessThan(0.2);
  expect(moment[2] / norm(moment)).toBeGreaterThan(Math.cos((25 * Math.PI) / 180));
});

test("@hall/skyrmion's fit takes the cube files, and finds a field against the spin", async () => {
  const runs = [];
  // One canted pair in three orientations, so that any two runs predict the third.
  for (const turns of [0, 1, 2]) {
    const moments = [
      [0, 0, 2],
      [1.2, 0, 1.6],
    ].map((moment) => moment.map((_, axis) => moment[(axis + turns) % 3]));
    runs.push(
      written(
        `run ${turns}`,
        await encodeCubes(await runDft(iron, { constraint: { moments }, runner }), { runner }),
      ),
    );
  }
  const crystal = { lattice: iron.lattice, dimensions: 3, sites: iron.atoms.map(({ position }) => position) };
  const fit = await fitExchangeFieldFiles({ crystal, runs }, { coupling: 'isotropic' });
  expect(fit.quality.field.leftOut.relativeRms).toBeLessThan(1e-3);
  const spin = [0, 0.6, 0.8];
  const { field } = evaluateField(fit, () => spin);
  expect(
    dot(
      field.map((values) => values.reduce((a, b) => a + b)),
      spin,
    ),
  ).toBeLessThan(0);
});

test.for([
  [() => energySurface(iron, { angles: [90, 30] }), /rising angles/],
  [() => energySurface(iron, { atoms: [0] }), /two magnetic sublattices/],
  [() => localExchange(iron, { shells: 2 }), /larger supercell/],
  [() => spinSpirals(iron, [[0, 0, 0.333]]), /exact fractions/],
  [() => spinLatticeFrames(iron, { sizeSpread: 0.1 }), /`size/],
  [() => forceSets(iron, { displacement: 1 }), /0.001 to 0.2/],
])('refuses study %#', async ([study, message]) => {
  await expect(study()).rejects.toThrow(message);
});
