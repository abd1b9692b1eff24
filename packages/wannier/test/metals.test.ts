// The bundled models, and the Wannier90 files of real metals where the reference data are present.
import { readFileSync } from 'node:fs';
import { type BlochModel, OperatorBuilder, forEachTerm, type Vec3 } from '@hall/core';
import { fileSource } from '@hall/core/node';
import { blochMatrix, multiply } from '@hall/linalg';
import { bandPath, bands, parseModel } from '@hall/wannier';
import { BUNDLED_MODELS, bundledModel, readModel } from '@hall/wannier/node';
import { beforeEach, describe, expect, test } from 'vitest';
import {
  maxDifference,
  needReferenceData,
  referencePath,
  seededRandom,
} from '../../../tools/testing/index.js';
import { wannier90Model } from '../../../tools/testing/models/index.js';
import {
  codesOf,
  commutatorError,
  K,
  matricesOf,
  noteOf,
  operatorGap,
  relabelled,
  sourcesOf,
  vectorGap,
  wannierText,
} from './support.js';

describe('bundled models', () => {
  test.each(BUNDLED_MODELS)('%s is whole, and its bands have the symmetry of a cube', async (name) => {
    const model = await bundledModel(name);
    expect(model).toMatchObject({ name, spinDegeneracy: name === 'Cu' ? 2 : 1, atoms: [{ species: name }] });
    expect(model.position).toHaveLength(3);
    expect([model.orbital!.source, model.spin?.source]).toEqual([
      'supplied',
      name === 'Cu' ? undefined : 'supplied',
    ]);
    expect(model.notes.filter(({ level }) => level === 'warning')).toEqual([]);

    // A quarter turn about z, which also leaves Fe's magnetisation alone. k_i = a_i·q / 2π.
    const at = (q: Vec3) =>
      model.lattice.map((row) => row[0] * q[0] + row[1] * q[1] + row[2] * q[2]) as unknown as Vec3;
    const [before, after] = bands(model, [at([0.03, 0.07, 0.11]), at([-0.07, 0.03, 0.11])]).value;
    expect(maxDifference(before, after)).toBeLessThan(1e-9);
    expect(before[0]).toBeLessThan(model.fermiEnergy!);
    expect(before.at(-1)).toBeGreaterThan(model.fermiEnergy!);

    // ΓX of fcc and ΓH of bcc are 2π/a long.
    const side = 2 * Math.abs(model.lattice[0][0]);
    expect(bandPath(model).ticks[1].distance).toBeCloseTo((2 * Math.PI) / side, 10);
  });

  test("Pt's on-site Hamiltonian holds λ L·S with λ near 0.55 eV on the d shell, which ties L and S to the files", async () => {
    const { hamiltonian, spin, orbital } = await wannier90Model('Pt');
    const onSite = new OperatorBuilder(18);
    forEachTerm(hamiltonian, (cell, row, column, re, im) => {
      if (cell.join() === '0,0,0' && row >= 8 && column >= 8) onSite.add(cell, row, column, re, im);
    });
    const h = blochMatrix(onSite.build(), K).data;
    const [l, s] = [matricesOf(orbital!.components), matricesOf(spin!.components)];
    for (const axis of [0, 1, 2]) {
      // Tr (L_c S_c)² = 5 for a d shell.
      const lambda = multiply(l[axis], s[axis]).data.reduce((sum, value, i) => sum + value * h[i], 0) / 5;
      expect(lambda).toBeGreaterThan(0.45);
      expect(lambda).toBeLessThan(0.65);
    }
  });

  test('an unknown name is refused', async () => {
    await expect(bundledModel('Au' as 'Pt')).rejects.toThrow(/Pt, Cu, Fe/);
  });
});

describe('reference files', () => {
  beforeEach(needReferenceData);
  const path = (...parts: string[]) => referencePath('wannier', ...parts);
  const parse = (...names: string[]) => parseModel(names.map((name) => fileSource(path(name))));

  function bandError(model: BlochModel, name: string): number {
    const expected = JSON.parse(readFileSync(path('expected.json'), 'utf8'))[name];
    return maxDifference(bands(model, [expected.k]).value[0], expected.bands);
  }

  test.each(BUNDLED_MODELS)('%s has the expected bands, and so has its packed copy', async (name) => {
    const [model, packed] = [await readModel(path(name)), await wannier90Model(name)];
    expect(bandError(model, name)).toBeLessThan(1e-6);
    expect(bandError(packed, name)).toBeLessThan(2e-6);
    const random = seededRandom(3);
    const kPoints = Array.from({ length: 40 }, (_, i): Vec3 =>
      i ? [random(), random(), random()] : [0, 0, 0],
    );
    expect(maxDifference(bands(packed, kPoints).value, bands(model, kPoints).value)).toBeLessThan(2e-6);
    expect(vectorGap(packed.position!, model.position!)).toBeLessThan(1e-8);
    expect(commutatorError(matricesOf(packed.orbital!.components))).toBeLessThan(1e-12);
    expect(packed.spin).toEqual(model.spin);
  });

  test.each(['Fe-small', 'Pt-small'])(
    '%s has the expected bands, and its images can be rebuilt',
    async (folder) => {
      const seed = `${folder}/${folder.slice(0, 2)}`;
      const [model, rebuilt] = [
        await readModel(path(folder), { checkpoint: false }),
        await parse(`${seed}_tb.dat.gz`, `${seed}.win`),
      ];
      expect(bandError(model, folder)).toBeLessThan(1e-6);
      expect(codesOf(rebuilt)).toContain('wsvec-rebuilt');
      expect(operatorGap(rebuilt.hamiltonian, model.hamiltonian)).toBeLessThan(1e-12);
    },
  );

  test('_hr.dat with _r.dat agrees with _tb.dat to six decimals', async () => {
    const [tb, hr] = [
      await readModel(path('Fe-small', 'Fe_tb.dat.gz')),
      await readModel(path('Fe-small', 'Fe_hr.dat.gz')),
    ];
    expect(operatorGap(hr.hamiltonian, tb.hamiltonian)).toBeLessThan(1e-6);
    expect(vectorGap(hr.position!, tb.position!)).toBeLessThan(1e-6);
  });

  test('Pt rewritten with blocked spins is recognised', async () => {
    const blocked = relabelled(
      await readModel(path('Pt-small'), { checkpoint: false }),
      (i) => (i % 2) * 9 + Math.floor(i / 2),
    );
    const win = readFileSync(path('Pt-small', 'Pt.win'));
    const model = await parseModel(sourcesOf({ 'x_tb.dat': wannierText(blocked).tb, 'x.win': win }));
    expect(noteOf(model, 'spin-order')!.message).toContain('are blocked');
    expect(vectorGap(model.spin!.components, blocked.spin!.components)).toBe(0);
    expect(vectorGap(model.orbital!.components, blocked.orbital!.components)).toBe(0);
  });
});
