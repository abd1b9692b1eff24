// Functions from states: the same model for the same crystal, and windows and subspaces that are sound or refused.
import { forEachTerm } from '@hall/core';
import { bands, planFunctions, wannieriseStates } from '@hall/wannier';
import { describe, expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { cubic, HCP, operationsOf, POLAR, wellStates } from './well-states.js';

const codesOf = ({ notes }) => notes.map(({ code }) => code);

/** The largest difference of an element, where a term that one operator lacks is zero. */
function termDifference(one, other) {
  const terms = new Map();
  for (const [sign, operator] of [
    [1, one],
    [-1, other],
  ])
    forEachTerm(operator, (cell, i, j, re, im) => {
      const [x, y] = terms.get(`${cell} ${i} ${j}`) ?? [0, 0];
      terms.set(`${cell} ${i} ${j}`, [x + sign * re, y + sign * im]);
    });
  return Math.max(...[...terms.values()].map((term) => Math.hypot(...term)));
}

const operatorsOf = ({ hamiltonian, position, orbital }) => [hamiltonian, ...position, ...orbital.components];

test.for([
  ['hcp', HCP, 'Mg: s;pz'],
  ['polar', POLAR, 'Mg: s\nAl: s;pz'],
])('the %s model is the same about any origin, and from four digits', async ([, crystal, projections]) => {
  const modelOf = async (own) => (await wannieriseStates(wellStates(own, -1), { projections })).model;
  const exact = operatorsOf(await modelOf(crystal));
  const random = seededRandom(18);
  const origin = [random(), random(), random()];
  const asTyped = (digits, shift) => {
    const typed = (vector) => vector.map((x) => Number(x.toFixed(digits)));
    const atoms = crystal.atoms.map(({ species, position }) => ({
      species,
      position: typed(position.map((x, axis) => x + shift[axis])),
    }));
    return { ...crystal, lattice: crystal.lattice.map(typed), atoms };
  };
  // Four digits move an atom by up to 4e-4 Å, and the states are those of the moved atoms.
  for (const [digits, shift, bound] of [
    [14, origin, 1e-8],
    [4, [0, 0, 0], 2e-3],
    [4, origin, 2e-3],
  ]) {
    const found = operatorsOf(await modelOf(asTyped(digits, shift)));
    expect(Math.max(...found.map((operator, i) => termDifference(operator, exact[i])))).toBeLessThan(bound);
  }
});

const metal = wellStates(cubic('Al'), 2);
const insulator = wellStates(cubic('Ne'), -15);
const operations = await operationsOf(cubic('Al'));

describe('windows', () => {
  // As an eigensolver leaves them, the levels of a multiplet differ a little.
  const noisy = { ...metal, energies: metal.energies.map((levels) => levels.map((e, n) => e + 1e-6 * n)) };

  test.for([
    ['frozen', 13, 2],
    ['outer', 1, 7],
  ])('an edge of the %s one is moved out of a multiplet', async ([name, point, band]) => {
    const [below, above] = noisy.energies[point].slice(band);
    expect(above - below).toBeLessThan(1e-5);
    const { report } = await wannieriseStates(noisy, { [name]: (below + above) / 2, operations });
    expect(report.windows.value[name][1]).toBeLessThan(below);
    expect(report.symmetryViolation.value).toBeLessThan(1e-4);
    expect(codesOf(report)).toContain('window-edge-moved');
  });

  test('an outer one beyond the bands is refused, with a top that works', async () => {
    const error = await wannieriseStates(metal, { outer: 40 }).catch((thrown) => thrown);
    expect(error.message).toMatch(/passes the highest band.*`bands/);
    const outer = Number(/_max = (\S+) eV/.exec(error.remedy)[1]);
    expect((await wannieriseStates(metal, { outer })).report.windows.value.outer[1]).toBe(outer);
  });

  test.for([
    [metal, { frozen: false }],
    [metal, { frozen: -5 }],
    [insulator, { projections: 'Ne: p', frozen: false }],
  ])('false bands at the Fermi level are refused (%#)', async ([states, options]) => {
    await expect(wannieriseStates(states, options)).rejects.toThrow(/meV from those of DFT.*`frozen/);
  });

  test('a frozen one may end in the gap below the Fermi level, and the model keeps its top', async () => {
    const { model, report } = await wannieriseStates(insulator, { projections: 'Ne: s', frozen: -18 });
    const exact = insulator.energies.map(([lowest]) => [lowest]);
    expect(maxDifference(bands(model, insulator.kPoints).value, exact)).toBeLessThan(1e-9);
    expect([model.frozenMaximum, model.bandError]).toEqual([-18, report.bandError.value.rms]);
  });
});

describe('weak projections', () => {
  test('pull the subspace towards them, and the model keeps the symmetry', async () => {
    const options = { projections: 'Mg: p', operations: await operationsOf(HCP) };
    const { report } = await wannieriseStates(wellStates(HCP, -1.1), options);
    expect(report.notes.find(({ code }) => code === 'subspace-pulled').message).toMatch(/overlap/);
    expect(report.symmetryViolation.value).toBeLessThan(1e-6);
  });

  test('are refused where there is no other subspace', async () => {
    // At Γ the second band is even about the atom, and this p orbital almost odd.
    const options = { projections: 'Al: s\nf=0,0,0.002: pz' };
    await expect(wannieriseStates(wellStates(cubic('Al', [1, 1, 2]), 2, 2), options)).rejects.toThrow(
      /only 0.00\d of the others' overlap.*`localise/,
    );
  });
});

describe("a model that breaks the crystal's symmetry", () => {
  const turned = [
    [0.1, 0.2, 0.35],
    [0.35, 0.1, 0.2],
  ];

  test('by a few meV is averaged', async () => {
    const energies = metal.energies.map((levels, point) =>
      levels.map((energy) => energy + 0.004 * Math.cos(2 * Math.PI * metal.kPoints[point][0])),
    );
    const { model, report } = await wannieriseStates({ ...metal, energies }, { operations });
    expect(report.symmetryViolation.value).toBeGreaterThan(1e-3);
    expect(codesOf(model)).toContain('symmetry-restored');
    expect(maxDifference(...bands(model, turned).value)).toBeLessThan(1e-9);
  });

  test.for([
    ['a part of a shell', insulator, 'Ne: s;pz'],
    ['too coarse a mesh', wellStates(cubic('Al', [2, 2, 3]), 2), 'Al: s;p'],
  ])('through %s is refused', async ([, states, projections]) => {
    await expect(wannieriseStates(states, { projections, operations })).rejects.toThrow(
      /break the crystal's symmetry by up to [\d.]+ meV.*`projections.*`wannierMesh/,
    );
  });
});

test("an element's sphere serves all its labels", () => {
  const atoms = HCP.atoms.map((atom, i) => ({ ...atom, species: ['Mg', 'Mg1'][i] }));
  const magnesium = { element: 'Mg', valence: 2 };
  const crystal = { ...HCP, atoms, species: { Mg: magnesium, Mg1: magnesium }, spin: 'none' };
  const radiiOf = (sphereRadius) => planFunctions(crystal, { sphereRadius }).sphereRadii;
  expect(radiiOf({ Mg: 1.1 })).toEqual({ Mg: 1.1, Mg1: 1.1 });
  expect(radiiOf({ Mg: 1.1, Mg1: 1.2 })).toEqual({ Mg: 1.1, Mg1: 1.2 });
});
