import { dftBands, runDft } from '@hall/cdft';
import { readDftOrbitals, threadedRunner } from '@hall/cdft/node';
import { irreducibleMesh, latticeGroup } from '@hall/symmetry/point-groups';
import { bands } from '@hall/wannier';
import { readModel } from '@hall/wannier/node';
import { crystalModel, orderRuns, rankOrders } from '@hall/workflows';
import { cpSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { folder, IRON, responsesOf, subfolder, systemOf } from './support.js';

const runner = threadedRunner({ threads: 1 });
const plain = await systemOf({ ...IRON, system: 'ibrav=3 a=2.87 ecutwfc=40' });
const magnet = await systemOf({
  ...IRON,
  system: 'ibrav=3 a=2.87 ecutwfc=40 nspin=2 starting_magnetization(1)=0.4',
});

async function staged(system, options) {
  const stages = [];
  const onStage = ({ name, reused }) => stages.push(reused ? `kept ${name}` : name);
  const settings = { threads: 1, modelError: false, allowOneProjector: true, onStage, ...options };
  return { ...(await crystalModel(system, settings)), stages };
}

describe('a crystal model', () => {
  test('has the frozen bands of DFT on its mesh, and the symmetry of the crystal', async () => {
    const { model, wannier } = await crystalModel(plain, { wannierMesh: 4, threads: 1 });
    const kPoints = [[0.25, 0.5, 0]];
    const [[exact]] = (await dftBands(await runDft(plain, { runner }), kPoints, { bands: 9, runner }))
      .energies.value;
    const frozen = exact.filter((energy) => energy < wannier.windows.value.frozen[1]);
    expect(frozen.length).toBeGreaterThan(4);
    expect(maxDifference(bands(model, kPoints).value[0].slice(0, frozen.length), frozen)).toBeLessThan(1e-4);
    const [, pz, px, py, dz2, dxz, dyz, dx2, dxy] = wannier.spreads.value;
    expect(maxDifference([px, py, dx2, dyz, dxy], [pz, pz, dz2, dxz, dxz])).toBeLessThan(1e-5);
    expect(wannier.bandError.value.method).toBe('measured');
  });

  test('has L from a one-projector potential only on request, even if the folder holds a model with it', async () => {
    const options = { folder: join(folder, 'projectors'), wannierMesh: 2 };
    expect((await staged(plain, options)).model.orbital).toBeDefined();
    for (const allowOneProjector of [undefined, false]) {
      const { model } = await staged(plain, { ...options, allowOneProjector });
      expect(model.orbital).toBeUndefined();
      expect(model.notes.find(({ code }) => code === 'no-orbital-moment').message).toMatch(/one projector/);
    }
  });

  test('reuses each stage whose inputs are the same', async () => {
    const options = { folder: join(folder, 'stages'), wannierMesh: 3 };
    const first = await staged(plain, options);
    expect(first.stages).toEqual(['dft', 'orbitals', 'wannier']);
    const again = await staged({ ...plain, name: 'renamed' }, options);
    expect([again.stages, again.model.name]).toEqual([['kept dft', 'kept wannier'], 'renamed']);
    expect(await responsesOf(again.model)).toEqual(await responsesOf(first.model));

    const smaller = await staged(plain, { ...options, sphereRadius: 0.8 });
    expect(smaller.stages).toEqual(['kept dft', 'kept orbitals', 'wannier']);
    expect(smaller.model.hamiltonian).toEqual(first.model.hamiltonian);
    expect(smaller.model.orbital).not.toEqual(first.model.orbital);
    expect((await staged(plain, { ...options, wannierMesh: 2 })).stages).toEqual([
      'kept dft',
      'orbitals',
      'wannier',
    ]);
    expect((await staged({ ...plain, charge: 0.1 }, { ...options, wannierMesh: 2 })).stages[0]).toBe('dft');

    const file = join(
      options.folder,
      readdirSync(options.folder).find((name) => name.endsWith('.orbitals')),
    );
    truncateSync(file, 9000);
    await expect(readDftOrbitals(file)).rejects.toThrow(/not a whole file of orbitals/);
  });

  describe('with a folder of format 1', () => {
    async function reopened(name, change) {
      const place = join(folder, name);
      cpSync(join(import.meta.dirname, 'fixtures/format-1'), place, { recursive: true });
      const fileOf = (pattern) =>
        join(
          place,
          readdirSync(place).find((file) => pattern.test(file)),
        );
      const old = await readModel(fileOf(/\.hall$/));
      const result = JSON.parse(readFileSync(fileOf(/^dft.*json$/), 'utf8'));
      writeFileSync(fileOf(/^dft.*json$/), JSON.stringify(change(result)));
      const system = await systemOf({ ...IRON, system: 'ibrav=3 a=2.87 ecutwfc=16' });
      const stages = [];
      const onStage = ({ name, reused }) => stages.push(reused ? `kept ${name}` : name);
      const options = { folder: place, wannierMesh: 2, projections: 'Fe: s', bands: 5, frozen: false };
      const error = await crystalModel(system, { ...options, threads: 1, onStage }).catch((thrown) => thrown);
      return { old, stages, error };
    }

    test('keeps the DFT and the orbitals, and judges the functions anew', async () => {
      const { old, stages, error } = await reopened('old', (result) => result);
      expect(old.centres).toHaveLength(1);
      expect(stages).toEqual(['kept dft', 'kept orbitals', 'wannier']);
      // One s function cannot give the d bands at the Fermi level.
      expect(error.message).toMatch(/not in a frozen window/);
    });

    test.for([
      ['too few bands', (result) => ({ ...result, notes: [{ code: 'too-few-bands', level: 'warning' }] })],
      ['too few operations', (result) => ({ ...result, settings: { ...result.settings, operations: 4 } })],
    ])('keeps nothing of a run with %s', async ([name, change]) => {
      expect((await reopened(name, change)).stages).toEqual(['dft', 'orbitals', 'wannier']);
    });
  });

  test('refuses bad options before any run, and a folder with other files', async () => {
    const onStage = () => expect.unreachable();
    await expect(crystalModel(plain, { sphereRadius: 1.3, onStage })).rejects.toThrow(/overlap/);
    await expect(crystalModel(plain, { projections: 'Co: d', onStage })).rejects.toThrow(/Fe/);
    await expect(crystalModel(plain, { bands: 8, onStage })).rejects.toThrow(/Give about 19/);
    writeFileSync(join(subfolder('papers'), 'draft.tex'), '');
    await expect(crystalModel(plain, { folder: join(folder, 'papers'), onStage })).rejects.toThrow(
      /other files/,
    );
  });
});

describe('defaults', () => {
  test('a mesh has one point only across a vacuum, where more bands are found', async () => {
    const flat = (system) =>
      systemOf({ ...IRON, system: `${system} ecutwfc=25`, kPoints: 'automatic\n2 2 1 0 0 0' });
    const meshOf = async (system) =>
      (await crystalModel(await flat(system), { wannierMesh: 2, modelError: false, threads: 1 })).wannier;
    expect((await meshOf('ibrav=6 a=2.4 c=3.0')).mesh).toEqual([2, 2, 2]);
    const slab = await meshOf('ibrav=4 a=2.3 c=7');
    expect(slab.mesh).toEqual([2, 2, 1]);
    expect(slab.bands).toBeGreaterThan(18);
  });

  test('without the lowest band, the frozen window lies around the Fermi level', async () => {
    const { wannier, model } = await crystalModel(plain, {
      wannierMesh: 3,
      projections: 'Fe: d',
      threads: 1,
    });
    const [bottom, top] = wannier.windows.value.frozen;
    expect(
      wannier.windows.value.outer[0] < bottom && bottom < model.fermiEnergy && model.fermiEnergy < top,
    ).toBe(true);
  });
});

describe('ranking', () => {
  test('ties the directions of a ferromagnet without spin-orbit coupling, at the energy of a free run', async () => {
    const { orders, notes } = await rankOrders(magnet, { select: [1, 3], threads: 1 });
    const { energy } = (await runDft(magnet, { runner })).result;
    expect(
      maxDifference(
        orders.map(({ dft }) => dft.energy.value),
        [energy.value, energy.value],
      ),
    ).toBeLessThan(1e-6);
    expect(notes.map(({ code }) => code)).toContain('orders-tied');
  });

  test.for([[[0.5, 0, 0]], [[0.25, 0.25, 0.25]], [[0, 0, 1 / 3]]])(
    'gives the cell of k = %j a mesh with its symmetry',
    async ([k]) => {
      const [{ system }] = await orderRuns({ ...magnet, kPoints: { mesh: [7, 7, 7] } }, { k });
      expect(irreducibleMesh(latticeGroup(system.lattice), system.kPoints.mesh).invariant).toBe(true);
    },
  );

  test('builds the cell of a propagation vector, with k-points as dense', async () => {
    const [{ system, constraint }] = await orderRuns(magnet, { k: [0.5, 0.5, -0.5] });
    const [first, second] = constraint.moments.map(({ direction }) => direction);
    expect(
      maxDifference(
        first,
        second.map((x) => -x),
      ),
    ).toBe(0);
    expect([system.atoms.length, system.kPoints.mesh]).toEqual([2, [3, 3, 3]]);
    await expect(orderRuns(magnet, { select: [9] })).rejects.toThrow(/no candidate 9/);
  });
});
