import { E2_OVER_H, InputError } from '@hall/core';
import { chernNumbers, curvatureOnPlane, hallConductivity } from '@hall/kubo/node';
import { supercell } from '@hall/wannier';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../tools/testing/index.js';
import { hofstadter, weyl } from './maps-models.js';
import { haldane, kaneMele, rashbaGraphene, transformed } from './models.js';

const groupsOf = async (model, options) => (await chernNumbers(model, options)).planes[0].groups;
const numbersOf = async (model, options) => (await groupsOf(model, options)).map(({ chern }) => chern);
const kubo = async (model, options) =>
  (await hallConductivity(model, options)).charge.value.map((tensor) => tensor[0][1]);
const codes = ({ notes }) => notes.filter(({ level }) => level === 'warning').map(({ code }) => code);

describe.each(['wasm', 'native'])('%s', (backend) => {
  test.for([
    [0.15, 0.2, 1],
    [-0.15, 0.2, 1],
    [0.05, 0.8, 0],
  ])('Haldane with t2 = %d and mass %d has the %d quanta of the Kubo sum', async ([t2, mass, quanta]) => {
    const model = haldane(t2, mass);
    const [lower, upper] = await groupsOf(model, { mesh: [10, 7], backend });
    const [sigma] = await kubo(model, { mesh: 96 });
    expect([Math.abs(lower.chern), lower.chern + upper.chern]).toEqual([quanta, 0]);
    expect(lower.chern).toBeCloseTo(-sigma, 8);
    expect(lower.conductance).toEqual({ unit: 'e²/h', value: expect.closeTo(sigma, 8) });
    // The narrower valley lies between the points of the mesh.
    expect(lower.gap.value).toBeCloseTo(2 * Math.abs(mass - 3 * Math.sqrt(3) * Math.abs(t2)), 2);
  });

  test('the bands of Hofstadter have the steps of the Kubo sum', async () => {
    const model = hofstadter(5);
    const fermi = [-2.1, -0.6, 0.6, 2.1];
    expect(await numbersOf(model, { backend })).toEqual([1, 1, -4, 1, 1]);
    expect(
      await numbersOf(model, {
        groups: [
          [2, 4],
          [1, 2],
        ],
        backend,
      }),
    ).toEqual([-2, 2]);
    const sigmas = await kubo(model, { mesh: [24, 120, 1], fermi });
    for (const [level, sigma] of sigmas.entries())
      expect((await numbersOf(model, { fermi: fermi[level], backend }))[0]).toBeCloseTo(-sigma, 5);
  });

  test('each slice of a Weyl semimetal has the flux of its curvature map', async () => {
    const model = weyl(2.3);
    const { planes, period } = await chernNumbers(model, { groups: 'filled', planes: 8, backend });
    expect(planes.map(({ groups }) => groups[0].chern)).toEqual([-1, -1, 0, 0, 0, 0, 0, -1]);
    for (const { offset, groups } of planes) {
      const [{ occupied }] = (await curvatureOnPlane(model, { offset: offset.value, mesh: 90, backend }))
        .maps;
      const flux = occupied.value.reduce((sum, omega) => sum + omega) * ((2 * Math.PI) / 3 / 90) ** 2;
      expect(groups[0].chern).toBeCloseTo(flux / (2 * Math.PI), 6);
    }
    expect(period.value).toBeCloseTo(Math.PI / 2, 12);
  });
});

test('slanting planes of a stack of Chern layers give its conductivity, along either normal', async () => {
  const model = weyl(0.5, {
    lattice: [
      [3, 0, 0],
      [0, 3, 0],
      [0, 0, 3],
    ],
  });
  const stack = transformed(model, (builder, cell, ...term) => cell[2] === 0 && builder.add(cell, ...term));
  const [sigma] = await kubo(stack, { mesh: [60, 60, 1] });
  for (const normal of [
    [1, 0, 1],
    [1, 1, -2],
    [0, 1, 0],
  ]) {
    const found = await chernNumbers(stack, { groups: 'filled', normal });
    const along = (-found.planes[0].groups[0].chern * found.period.value * E2_OVER_H * 1e8) / (2 * Math.PI);
    expect(along).toBeCloseTo((sigma * normal[2]) / Math.hypot(...normal), 3);
  }
});

test('a left-handed lattice and spin degeneracy keep the relation to σ_xy', async () => {
  const model = haldane(0.15, 0.2);
  const [a, b, c] = model.lattice;
  const swapped = transformed(model, (builder, [r1, r2], ...term) => builder.add([r2, r1, 0], ...term));
  const same = { ...swapped, lattice: [b, a, c], spinDegeneracy: 2 };
  const [group] = await groupsOf(same, { groups: 'filled' });
  expect(group.chern).toBe((await numbersOf(model))[0]);
  expect(group.conductance.value).toBeCloseTo((await kubo(same, { mesh: 96 }))[0], 8);
  expect(Math.abs(group.conductance.value)).toBe(2);
});

test('the cell to which an orbital is assigned changes no flux', async () => {
  const model = haldane(0.15, 0.2);
  const moved = transformed(model, (builder, [r1, r2], i, j, re, im) =>
    builder.add([r1 + 9 * (i - j), r2, 0], i, j, re, im),
  );
  const centres = [model.centres[0], model.centres[1].map((x, axis) => x + 9 * model.lattice[0][axis])];
  const [[before], [after]] = [await groupsOf(model), await groupsOf({ ...moved, centres })];
  expect([after.chern, after.mesh]).toEqual([before.chern, before.mesh]);
  expect(after.largestFlux.value).toBeCloseTo(before.largestFlux.value, 10);
});

test('bands that touch form one group, also in a model too large for lanes', async () => {
  const described = async (...args) => (await groupsOf(...args)).map(({ bands, chern }) => [...bands, chern]);
  expect(await described(kaneMele(0.15, 0))).toEqual([
    [1, 2, 0],
    [3, 4, 0],
  ]);
  const [expected] = await numbersOf(haldane(0.15, 0.2));
  const large = supercell(haldane(0.15, 0.2), [11, 6, 1]);
  expect(await described(large, { groups: 'filled', mesh: 6 })).toEqual([[1, 66, expected]]);
});

test('finds the integer where the curvature hides between the points of the mesh', async () => {
  const random = seededRandom(7);
  for (let trial = 0; trial < 24; trial++) {
    // An inversion in a tiny ring around k = shift, or its absence, with a gap down to 1 meV.
    const inversion = (trial % 2 ? 1 : -1) * 10 ** (random() - 2);
    const model = weyl(3 - inversion, { speed: 10 ** (random() - 0.5), shift: [random(), random(), 0] });
    expect(await numbersOf(model, { groups: [[1, 1]], mesh: 8 }), `trial ${trial}`).toEqual([
      inversion > 0 ? -1 : 0,
    ]);
  }
  expect(Math.abs((await numbersOf(rashbaGraphene(0.1, 0.005), { groups: 'filled', mesh: 10 }))[0])).toBe(2);
});

test('gives no number where bands touch between the points of the mesh', async () => {
  const result = await chernNumbers(haldane(0, 0), { groups: [[1, 1]], mesh: 10 });
  const [{ chern, status, gap, conductance }] = result.planes[0].groups;
  expect([chern, status, conductance, codes(result)]).toEqual([null, 'touching', undefined, ['bands-touch']]);
  expect(gap.k.slice(0, 2).sort()).toEqual([expect.closeTo(1 / 3, 4), expect.closeTo(2 / 3, 4)]);
  expect((await groupsOf(haldane(0, 0), { mesh: 10 })).map(({ bands }) => bands)).toEqual([[1, 2]]);
});

test('gives no number for a metal, however small its pocket, or beyond the cap', async () => {
  const model = haldane(0, 0.05);
  const metal = await chernNumbers(model, { fermi: 0.051, mesh: 10 });
  expect([metal.planes[0].groups[0].chern, codes(metal)]).toEqual([null, ['fermi-level-in-band']]);
  expect(await numbersOf(model, { fermi: 0.049, mesh: 10 })).toEqual([0]);
  const capped = await chernNumbers(model, { mesh: 10, maxPoints: 200 });
  expect([capped.planes[0].groups[0].chern, codes(capped)]).toEqual([null, ['chern-not-converged']]);
  expect(codes(await chernNumbers(model, { fermi: -9 }))).toEqual(['levels-outside-bands']);
});

test.for([
  [{ bands: [1] }, /no option "bands"/],
  [{ groups: [[1, 3]] }, /from 1 to 2/],
  [{ groups: [[1, 1]], fermi: 0 }, /both bands and a Fermi level/],
  [
    {
      vectors: [
        [1, 1, 0],
        [1, -1, 0],
      ],
    },
    /several cells/,
  ],
  [
    {
      vectors: [
        [0.5, 0, 0],
        [0, 1, 0],
      ],
    },
    /does not repeat/,
  ],
  [{ normal: [1, Math.PI, Math.SQRT2] }, /does not repeat/],
  [{ mesh: 2 }, /`mesh`.*from 4/],
  [{ planes: 0 }, /`planes` cannot be 0/],
  [{ memoryLimit: 100 }, /GB of memory/],
])('refuses %j', async ([options, message]) => {
  const error = await chernNumbers(weyl(2.3), options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
