import { OperatorBuilder } from '@hall/core';
import { hallConductivity } from '@hall/kubo/node';
import { bands, supercell, symmetrizeModel } from '@hall/wannier';
import { readModel } from '@hall/wannier/node';
import { expect, test } from 'vitest';
import { maxDifference, needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { wannier90Model } from '../../../tools/testing/models/index.js';
import { crystals } from './crystals.js';
import { haldane, kaneMele, randomModel, tensorsOf } from './models.js';

const codes = ({ notes }) => notes.map(({ code }) => code);

/** Sums with and without symmetry, which must agree within `tolerance` of the largest component. */
async function compare(model, settings, tolerance = 1e-11) {
  const reduced = await hallConductivity(model, settings);
  const full = await hallConductivity(model, { ...settings, symmetry: false });
  const size = Math.max(...tensorsOf(full).flat(3).map(Math.abs));
  expect(size).toBeGreaterThan(0.01);
  expect(maxDifference(tensorsOf(reduced), tensorsOf(full)) / size).toBeLessThan(tolerance);
  return { reduced, full };
}

test.for([
  ['cubic', "m-3m1'", 48],
  ['cubic in a skewed basis', "m-3m1'", 48],
  ['hexagonal', "6/mmm1'", 24],
  ['ferromagnet', "4/mm'm'", 16],
  ['ferromagnet along 111', "-3m'", 12],
  ['very weak ferromagnet', "4/mm'm'", 16],
  ['noncollinear', "-3m'", 12],
  ['square sheet', "4/mm'm'", 8],
  ['buckled sheet', "-3m1'", 12],
])('the %s has the group %s, and reduced and full meshes agree', async ([name, group, saving]) => {
  const model = crystals[name]();
  const settings = { fermi: [-0.6, 0.37], temperature: 300, broadening: 0.01 };
  const { reduced, full } = await compare(model, { ...settings, mesh: model.dimensions === 2 ? 60 : 18 });
  expect(reduced.symmetry).toMatchObject({ group, used: reduced.symmetry.operations, broken: undefined });
  expect(reduced.timing.kPoints).toBeLessThan((1.8 * full.timing.kPoints) / saving);
  // The bars are equal, but a large mesh predicts part of its bar from a sample of its points.
  const barRatio = (pair) => pair.reduced.orbital.error[1][2][0][1] / pair.full.orbital.error[1][2][0][1];
  expect(Math.abs(barRatio({ reduced, full }) - 1)).toBeLessThan(0.25);
  expect(barRatio(await compare(model, { ...settings, mesh: 12 }))).toBeCloseTo(1, 6);
  await compare(model, { fermi: 0.37, mesh: 7, backend: 'wasm' }, 1e-10);
});

test('Haldane and Kane-Mele sheets agree too, and the smallest flux lifts the ban on a Hall effect', async () => {
  await compare(haldane(0.15, 0.2), { mesh: 30, fermi: [0, 1] });
  const { reduced } = await compare(kaneMele(0.1, 0.2), { mesh: 30, fermi: [0, 1] });
  expect(reduced.symmetry.forbidden).toEqual(['charge']);
  expect((await hallConductivity(haldane(1e-7, 0), { mesh: 4 })).symmetry.forbidden).toEqual([]);
});

test('the mesh of fcc has the textbook count of irreducible points', async () => {
  const points = async (mesh) => (await hallConductivity(crystals.cubic(), { mesh })).timing.kPoints;
  expect([await points(4), await points(8), await points(12)]).toEqual([8, 29, 72]);
});

test('a mesh or a cell of lower symmetry uses only the operations that it keeps', async () => {
  const { reduced } = await compare(crystals.hexagonal(), { mesh: [8, 6, 4], temperature: 300 });
  expect(reduced.symmetry.used).toBeLessThan(reduced.symmetry.operations);
  expect(codes(reduced)).toContain('mesh-lowers-symmetry');
  await compare(supercell(crystals.ferromagnet(), [1, 1, 2]), { mesh: [8, 8, 4], temperature: 300 });
});

test('degenerate pairs that are not Kramers pairs are summed band by band', async () => {
  // Spin-up and spin-down bands are degenerate here, and only spin up carries a moment.
  const model = kaneMele(0.1, 0);
  const up = new OperatorBuilder(4).add([0, 0, 0], 0, 0, 1).add([0, 0, 0], 2, 2, 1).build();
  await compare({ ...model, orbital: { source: 'supplied', components: [up, up, up] } }, { mesh: 30 });
});

test('Kramers pairs of a large cell, which leaves the lanes, agree too', async () => {
  await compare(supercell(crystals.hexagonal(), [1, 1, 11]), { mesh: [4, 4, 1], broadening: 0.01 });
});

test('a random model on a cubic lattice has no symmetry', async () => {
  const model = {
    ...randomModel(3, 4),
    lattice: [
      [3, 0, 0],
      [0, 3, 0],
      [0, 0, 3],
    ],
  };
  expect((await hallConductivity(model, { mesh: 4, fermi: 0 })).symmetry).toMatchObject({
    group: '1',
    operations: 1,
  });
});

test('an operator can lack the symmetry of the bands, and then only its response is held back', async () => {
  const model = crystals.cubic();
  const [x, y, z] = model.orbital.components;
  const lopsided = {
    ...model,
    orbital: { source: 'supplied', components: [x, y, { ...z, values: z.values.map((v) => 1.001 * v) }] },
  };
  const { reduced } = await compare(lopsided, { mesh: 8, temperature: 300 });
  expect(reduced.symmetry.group).toBe("4/mmm1'");
  expect((await hallConductivity(lopsided, { mesh: 4, responses: ['spin'] })).symmetry.group).toBe("m-3m1'");
});

test('real models are reduced by what holds to within their noise', async () => {
  const settings = { mesh: 12, temperature: 300, broadening: 0.025 };
  const fe = await compare(await wannier90Model('Fe'), settings, 1e-5);
  expect(fe.reduced.symmetry).toMatchObject({ group: "4/mm'm'", broken: undefined });
  // The bands of Pt are cubic, but its Wannier functions are only tetragonal.
  const pt = await compare(await wannier90Model('Pt'), settings, 1e-5);
  await compare(await wannier90Model('Pt'), { mesh: 16, fermi: [-2, -1, 0, 1], relative: true }, 1e-5);
  expect(pt.reduced.symmetry).toMatchObject({ group: "4/mmm1'", broken: { expected: 96 } });
  expect(codes(pt.reduced)).toContain('broken-operator-symmetry');
});

test('Pt-small is reported as broken and not reduced by what it lacks, until it is symmetrised', async (context) => {
  needReferenceData(context);
  const model = await readModel(referencePath('wannier/Pt-small/Pt_tb.dat.gz'));
  const settings = { mesh: 12, temperature: 300, broadening: 0.025 };
  const { reduced } = await compare(model, settings, 1e-4);
  expect(reduced.symmetry.group).toBe('-1');
  expect(reduced.symmetry.broken.timeReversal).toBe(true);
  expect(reduced.symmetry.broken.bands.value).toBeGreaterThan(0.02);
  expect(reduced.notes).toContainEqual(expect.objectContaining({ code: 'broken-symmetry', level: 'info' }));

  const { model: restored } = await symmetrizeModel(model);
  expect((await compare(restored, settings)).reduced.symmetry).toMatchObject({
    group: "m-3m1'",
    broken: undefined,
  });
  const [energies] = bands(restored, [[0.11, 0.23, 0.37]]).value;
  expect(
    maxDifference(
      energies.filter((_, n) => n % 2),
      energies.filter((_, n) => n % 2 === 0),
    ),
  ).toBeLessThan(1e-12);
});
