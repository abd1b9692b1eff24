// Choices among equal distances do not follow the last digits of the centres or of the lattice.
import { type Mat3, mat3, toCartesian, type Vec3, vec3 } from '@hall/core';
import { cellKey } from '@hall/core/math';
import { bands, parseModel } from '@hall/wannier';
import { expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { nearestStencil } from '../src/checkpoint/stencil.js';
import { mixing, parentModel } from './checkpoint-run.js';
import { K, operatorGap, sourcesOf } from './support.js';
import { centresText, textRun } from './text-run.js';

const ROOT3 = Math.sqrt(3);
// prettier-ignore
const HEXAGONAL: Mat3 = [[4.1475, 0, 0], [-4.1475 / 2, (4.1475 * ROOT3) / 2, 0], [0, 0, 6.71]];

/** The same lattice along seeded axes, so that none of its numbers is round. */
function turned(lattice: Mat3, random: () => number): Mat3 {
  const [a, b] = [random(), random()].map((angle) => [Math.cos(angle), Math.sin(angle)]);
  // prettier-ignore
  const rotation: Mat3 = [[a[0], a[1], 0], [-a[1] * b[0], a[0] * b[0], b[1]], [a[1] * b[1], -a[0] * b[1], b[0]]];
  return mat3((i, j) => toCartesian(lattice[i], rotation)[j]);
}

const fourDigits = (x: number) => Number(x.toFixed(4));

/** Hoppings of 1 eV between all functions in each of the 27 cells of a mesh of 3 × 3 × 3, so that every image shows. */
function hamiltonianOf(lattice: Mat3, sites: readonly Vec3[]) {
  const cells = [-1, 0, 1].flatMap((a) => [-1, 0, 1].flatMap((b) => [-1, 0, 1].map((c) => `${a} ${b} ${c}`)));
  const lines = cells.flatMap((cell) =>
    sites.flatMap((_, i) => sites.map((_, j) => `${cell} ${i + 1} ${j + 1} 1 0`)),
  );
  const files = {
    'x_hr.dat': `hoppings\n${sites.length}\n27\n${'1 '.repeat(27)}\n${lines.join('\n')}\n`,
    'x_centres.xyz': centresText(sites.map((site) => toCartesian(site, lattice))),
    'x.win': 'mp_grid = 3 3 3',
  };
  return parseModel(sourcesOf(files), { lattice, spinDegeneracy: 1 }).then(({ hamiltonian }) => hamiltonian);
}

test.each([1, 2, 3])(
  'four digits of the sites and the lattice of NiAs give the same images, seed %i',
  async (seed) => {
    const random = seededRandom(seed);
    const [lattice, origin] = [turned(HEXAGONAL, random), vec3(() => random())];
    // prettier-ignore
    const sites = [[0, 0, 0], [0, 0, 1 / 2], [1 / 3, 2 / 3, 1 / 4], [2 / 3, 1 / 3, 3 / 4]].map((site) => vec3((a) => site[a] + origin[a]));
    const exact = await hamiltonianOf(lattice, sites);
    const rounded = await hamiltonianOf(
      mat3((i, j) => fourDigits(lattice[i][j])),
      sites.map((site) => vec3((a) => fourDigits(site[a]))),
    );
    expect(operatorGap(rounded, exact)).toBeLessThan(1e-12);
    // Three images tie for some hoppings.
    expect(exact.values.some((x) => Math.abs(x - 1 / 3) < 1e-12)).toBe(true);
  },
);

test('no hopping jumps as a centre leaves a tie', async () => {
  const at = (x: number) => hamiltonianOf(HEXAGONAL, [[0, 0, 0] as Vec3, [0.1, 0.23, 0.5 + x]]);
  const steps = await Promise.all(Array.from({ length: 41 }, (_, i) => at(1e-4 * i)));
  expect(operatorGap(steps[0], steps[40])).toBeCloseTo(0.5, 12);
  expect(Math.max(...steps.slice(1).map((one, i) => operatorGap(one, steps[i])))).toBeLessThan(0.06);
});

// prettier-ignore
test.each<[string, Mat3, Vec3]>([
  ['hexagonal', HEXAGONAL, [3, 3, 2]],
  ['face-centred cubic', [[0, 1.8, 1.8], [1.8, 0, 1.8], [1.8, 1.8, 0]], [4, 4, 4]],
  ['body-centred tetragonal', [[-2, 2, 3.5], [2, -2, 3.5], [2, 2, -3.5]], [4, 4, 4]],
  ['rhombohedral', [[2, 2 / ROOT3, 4], [-2, 2 / ROOT3, 4], [0, -4 / ROOT3, 4]], [4, 4, 4]],
])('four digits of a %s lattice give the same neighbours of a k-point', (_, shape, counts) => {
  const lattice = turned(shape, seededRandom(4));
  const [exact, rounded] = [lattice, mat3((i, j) => fourDigits(lattice[i][j]))].map((one) =>
    nearestStencil({ file: 'x', lattice: one, mesh: { counts } }).toSorted((a, b) => cellKey(a.step) - cellKey(b.step)),
  );
  expect(rounded.map(({ step }) => step)).toEqual(exact.map(({ step }) => step));
  expect(maxDifference(rounded.map(({ weight }, i) => weight / exact[i].weight), exact.map(() => 1))).toBeLessThan(1e-3);
});

test('on a mesh without Γ, the images of text files get their phases', async () => {
  const cells = [0, 0, 2, 2].map((n): Vec3 => [n, 0, 0]);
  const { read } = await textRun({ shift: [0.5, 0.25, 0], cells, functions: mixing(4, 0) });
  for (const endings of ['_hr.dat _centres.xyz', '_hr.dat _centres.xyz _wsvec.dat'])
    expect(
      maxDifference(bands(await read(endings), [K]).value, bands(parentModel(), [K]).value),
    ).toBeLessThan(1e-4);
});
