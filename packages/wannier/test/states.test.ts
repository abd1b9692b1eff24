// Wannier functions of states that are known exactly: Gaussian p orbitals, one in each cell, far from each other.
import { forEachTerm } from '@hall/core';
import { planFunctions, wannieriseStates } from '@hall/wannier';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';

const [SIDE, SITE, MESH] = [8, [0.3, 0.55, 0.1], [3, 3, 3]];
const lattice = [
  [SIDE, 0, 0],
  [0, SIDE, 0],
  [0, 0, SIDE],
];

/** The orbital is x exp(−r²/2σ²), with σ in Å. */
const WIDTH = 0.7;

const range = (count, first = 0) => Array.from({ length: count }, (_, i) => first + i);
const triples = (list) => list.flatMap((a) => list.flatMap((b) => list.map((c) => [a, b, c])));
const kPoints = triples([0, 1 / 3, -1 / 3]);

/** The bands are p_y, p_z and p_x, with phases that vary wildly with k. */
function read(point) {
  const waves = triples(range(19, -9)).filter((g) => Math.hypot(...g) < 9);
  const coefficients = [1, 2, 0].flatMap((axis) => {
    const values = waves.flatMap((g) => {
      const q = g.map((n, i) => n + kPoints[point][i]);
      const size = q[axis] * Math.exp(-(((2 * Math.PI * WIDTH * Math.hypot(...q)) / SIDE) ** 2) / 2);
      const angle = point * point * (axis + 1) - 2 * Math.PI * q.reduce((sum, x, i) => sum + x * SITE[i], 0);
      return [size * Math.cos(angle), size * Math.sin(angle)];
    });
    const norm = Math.sqrt(values.reduce((sum, x) => sum + x * x, 0));
    return values.map((x) => x / norm);
  });
  return { waves: Int32Array.from(waves.flat()), coefficients: Float64Array.from(coefficients) };
}

const all = kPoints.map((_, point) => read(point));
const states = {
  ...{ name: 'Ne', lattice, mesh: MESH, grid: [24, 24, 24], kPoints, spin: 'none', notes: [] },
  atoms: [{ species: 'Ne', position: SITE }],
  species: { Ne: { element: 'Ne', valence: 8 } },
  energies: kPoints.map(() => [1, 2, 3]),
  read: async (point) => all[point],
};

function onSite(operator) {
  const matrix = range(3).map(() => range(3).map(() => [0, 0]));
  forEachTerm(operator, (cell, i, j, re, im) => cell.some(Boolean) || (matrix[i][j] = [re, im]));
  return matrix;
}

test.for([0.9, 3.5])(
  'L in a sphere of %d Å is that of p orbitals, times their weight inside',
  async (radius) => {
    const { model, report } = await wannieriseStates(states, { projections: 'Ne: p', sphereRadius: radius });
    const weightWithin = (end) =>
      range(4000).reduce(
        (sum, i) =>
          sum + (((i + 0.5) * end) / 4000) ** 4 * Math.exp(-((((i + 0.5) * end) / 4000 / WIDTH) ** 2)) * end,
        0,
      );
    const weight = weightWithin(radius) / weightWithin(10);
    // Wannier90's order is z, x, y, and ⟨a| L_c |b⟩ = −i ε_cab.
    const axes = [2, 0, 1];
    const expected = range(3).map((c) =>
      axes.map((a) => axes.map((b) => [0, (-weight * (c - a) * (a - b) * (b - c)) / 2])),
    );
    expect(maxDifference(model.orbital.components.map(onSite), expected)).toBeLessThan(1e-4);
    expect(
      maxDifference(
        onSite(model.hamiltonian).map((row, i) => row[i][0]),
        [2, 3, 1],
      ),
    ).toBeLessThan(1e-5);
    expect(maxDifference(model.centres, Array(3).fill(SITE.map((x) => SIDE * x)))).toBeLessThan(1e-5);
    // ⟨r²⟩ = 5σ²/2, which finite differences miss by a few percent.
    expect(report.spreads.value[0] / (2.5 * WIDTH ** 2)).toBeCloseTo(1, 1.2);
  },
);

test('the functions on the grid are those orbitals', async () => {
  const { functions } = await wannieriseStates(states, { projections: 'Ne: p' });
  let [overlap, square] = [0, 0];
  await functions.scan([[0, 0, 0]], ({ first, count, values }) => {
    for (let at = 0; at < count; at++) {
      const index = first + at;
      const r = [index % 24, Math.floor(index / 24) % 24, Math.floor(index / 576)].map(
        (n, axis) => SIDE * (n / 24 - SITE[axis]),
      );
      const exact = r[0] * Math.exp(-(Math.hypot(...r) ** 2) / (2 * WIDTH ** 2));
      overlap += exact * values[2 * (count + at)];
      square += exact ** 2;
    }
  });
  // The cell holds all but the tail across its face at z = 0.
  const whole = (Math.PI ** 1.5 * WIDTH ** 5) / 2 / (SIDE / 24) ** 3;
  expect((overlap * Math.sqrt(whole)) / square).toBeCloseTo(1, 4);
});

test.for([
  ['Cu', 11, 's;p;d', 0],
  ['Cu', 19, 's;p;d', 4],
  ['W', 28, 's;p;d', 11],
  ['Pt', 10, 's;p;d', 0],
  ['Ga', 13, 's;p', 5],
  ['O', 6, 's;p', 0],
  ['Gd', 18, 's;p;d;f', 4],
  ['Gd', 11, 's;p;d', 4],
])('%s with %d electrons gets %s, and leaves out %d bands', ([element, valence, shells, exclude]) => {
  const crystal = {
    lattice,
    atoms: [{ species: 'A', position: SITE }],
    species: { A: { element, valence } },
    spin: 'spinors',
  };
  expect(planFunctions(crystal)).toMatchObject({ projections: `A: ${shells}`, exclude: 2 * exclude });
});

test.for([
  [{ projections: 'Ne: p', sphereRadius: 4.1 }, /its image overlap.*at most 4.000/],
  [{ projections: 'Ne: s;p' }, /3 bands are too few for 4 functions.*Compute 8/],
  [{ projections: 'Ne: s;px;py' }, /at k-point 1 \(0, 0, 0\), projection 1 adds nothing/],
  [{ projections: 'Xe: p' }, /Ne/],
  [{ projections: 'Ne: p', outer: 5 }, /windows have no use/],
  [
    { projections: 'Ne: px', frozen: false, outer: 2.5 },
    /miss the bands: at k-point 1 .*dis_win_max = 3.01 eV/,
  ],
])('refuses %j', async ([options, message]) => {
  await expect(wannieriseStates(states, options)).rejects.toThrow(message);
});
