// Runs that cannot give what was asked for are mended, or fail.
import { dftBands, dftFields, forceSets, runDft, runDftScan } from '@hall/cdft';
import { readDftInput, scanFolder } from '@hall/cdft/node';
import { RYDBERG } from '@hall/core';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { hasProgram, maxDifference } from '../../../tools/testing/index.js';
import { runPw } from '../../../tools/testing/pw.js';
import { at, fixture, hcpIron, iron, runner, scratchFolder, solve } from './support.js';

const folder = scratchFolder();
const codesOf = ({ notes }) => notes.map(({ code }) => code);
const plain = { ...iron, spin: 'none', moments: undefined };

test.for([
  ['without spin', plain, 9],
  ['of a ferromagnet', { ...iron, spin: 'collinear' }, 9],
])('too few bands %s are made more', async ([, system, bands]) => {
  const [few, enough] = [await runDft({ ...system, bands }, { runner }), await solve(system)];
  expect(codesOf(few.result)).toEqual(['bands-added']);
  expect(few.result.energy.value).toBeCloseTo(enough.energy.value, 4);
  const { energies } = await dftBands(few, [[0, 0, 0]], { runner });
  expect(energies.value[0][0]).toHaveLength(few.result.settings.bands);
});

describe('fixed occupations', () => {
  const fixed = { ...plain, smearing: undefined };

  test('fail for a metal, whose run then has no bands or fields', async () => {
    const error = await solve({ ...fixed, kPoints: { mesh: [2, 2, 2] }, maxIterations: 20 }).catch(
      (error) => error,
    );
    expect(error.message).toMatch(/full and empty bands overlap.*Use smearing/);
    await expect(dftFields(error.run)).rejects.toThrow(/this run has failed/);
  });

  test('may leave one spin empty, and fail as soon as further k-points show an overlap', async () => {
    const atom = { ...fixed, atoms: iron.atoms.slice(0, 1), kPoints: { mesh: [1, 1, 1] } };
    const run = await runDft({ ...atom, spin: 'collinear', charge: 2, totalMoment: 6 }, { runner });
    expect(run.result.totalMoment.value[2]).toBeCloseTo(6, 9);
    const points = [
      [0.5, 0, 0],
      [0.5, 0.5, 0.5],
    ];
    await expect(dftBands(run, points, { runner })).rejects.toThrow(/overlap by .* Use smearing/);
    expect((await dftBands(run, points, { bands: 2, runner })).energies.value[0][0]).toHaveLength(2);
  });
});

describe('moments that vanish', () => {
  const hot = { ...iron, spin: 'collinear', smearing: { kind: 'gaussian', width: 6 } };

  test('fail where their direction is held', async () => {
    const up = { direction: [0, 0, 1] };
    await expect(solve(hot, [up, up])).rejects.toMatchObject({ reason: 'collapsed' });
  });

  test('give the nonmagnetic state, marked as such, where they are free', async () => {
    const [lost, none] = [await solve(hot), await solve({ ...hot, spin: 'none', moments: undefined })];
    expect([lost.momentsVanished, codesOf(lost)]).toEqual([true, ['moments-vanished']]);
    expect(none.momentsVanished).toBeUndefined();
    expect(lost.energy.value).toBeCloseTo(none.energy.value, 4);
  });
});

test.for([1.5, -1])(
  'tot_magnetization = %f gives the energy and the two Fermi levels of pw.x',
  async (moment, context) => {
    if (!hasProgram('pw.x')) context.skip('Quantum ESPRESSO is absent');
    writeFileSync(join(folder, 'Fe.UPF'), gunzipSync(readFileSync(fixture('../../models/Fe.lda-tm.UPF.gz'))));
    const inputOf = (total) => `&control pseudo_dir = '.' /
&system ibrav = 3, a = 2.87, nat = 1, ntyp = 1, ecutwfc = 30, nspin = 2, tot_magnetization = ${total}
  occupations = 'smearing', degauss = 0.03 /
&electrons conv_thr = 1e-10 /
ATOMIC_SPECIES
Fe 1 Fe.UPF
ATOMIC_POSITIONS crystal
Fe 0 0 0
K_POINTS automatic
3 3 3 0 0 0
`;
    writeFileSync(join(folder, 'pw.in'), inputOf(moment));
    const run = await runDft(await readDftInput(join(folder, 'pw.in')), { runner });
    // Before version 7 pw.x holds only positive moments.
    const peer = runPw(folder, inputOf(Math.abs(moment)));
    const levels = /Fermi energies are +(\S+) +(\S+)/.exec(peer.printed).slice(1).map(Number);
    const { energy, totalMoment } = run.result;
    const { spinLevels } = await dftBands(run, [[0, 0, 0]], { runner });
    expect(totalMoment.value[2]).toBeCloseTo(moment, 9);
    expect(Math.abs(energy.value - peer.energy)).toBeLessThan(3e-4);
    expect(maxDifference(spinLevels.value, moment > 0 ? levels : levels.toReversed())).toBeLessThan(1e-3);
  },
);

describe('a folder of format 1', () => {
  const constraint = { moments: [at(0.1, 0), [0.1, 0, 0]] };
  const cutoff = 8 * RYDBERG;

  function opened(name, copy = name) {
    cpSync(fixture(name), join(folder, copy), { recursive: true });
    const computed = new Set();
    const onIteration = (_, point) => computed.add(point);
    return [{ store: scanFolder(join(folder, copy)), runner, onIteration }, computed];
  }

  test('goes on with the grid that its labels gave it', async () => {
    const [options, computed] = opened('format-1-labels');
    const points = [{ constraint }, { constraint: { moments: [at(0.1, 0), [0, 0, -0.1]] } }];
    const results = await runDftScan({ ...hcpIron, cutoff }, points, options);
    expect([...computed]).toEqual([1]);
    expect(results.map(({ settings }) => settings.grid.join())).toEqual(['9,9,15', '9,9,15']);
    expect(codesOf(results[1])).toEqual(['scan-as-typed']);
  });

  test('keeps the force sets that its smaller group needed', async () => {
    const [options, computed] = opened('format-1-forces');
    const { runs } = await forceSets({ ...iron, cutoff }, { constraint, ...options });
    expect([runs.length, computed.size]).toEqual([2, 0]);
  });

  test.for([
    ['too few bands', { notes: [{ code: 'too-few-bands', level: 'warning', message: '' }] }],
    ['a kink in PBE', { settings: { spin: 'noncollinear', functional: 'pbe' } }],
  ])('has a point with %s computed again', async ([fault, change]) => {
    const [options, computed] = opened('format-1', fault);
    const file = join(folder, fault, 'point-000001.json');
    writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), ...change }));
    const [result] = await runDftScan({ ...iron, cutoff }, [{ constraint }], options);
    expect([[...computed], result.notes]).toEqual([[0], []]);
  });
});
