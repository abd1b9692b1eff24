// Lattice models with narrow gaps and small pockets, at points that lie on no mesh, and their exact responses.
import { forEachTerm, OperatorBuilder } from '@hall/core';
import { buildModel } from '@hall/wannier';

/** In Å. */
export const SIDE = 3;

/** e²/h for each layer of cells, in S/cm. */
export const LAYER_QUANTUM = 3.874045865e-5 / (SIDE * 1e-8);

const PAULI = [
  [
    [0, 1],
    [1, 0],
  ],
  [
    [0, [0, -1]],
    [[0, 1], 0],
  ],
  [
    [1, 0],
    [0, -1],
  ],
  [
    [1, 0],
    [0, 1],
  ],
];

/**
 * H = Σ amplitude cos(cell·k − phase) σ_pauli on a square or cubic lattice, for the `terms` [pauli, amplitude, cell,
 * phase], with k in radians and σ_3 = 1. Like a model from files, it is not marked as exact.
 */
function twoBands(dimensions, terms) {
  const axes = [0, 1, 2].slice(0, dimensions);
  const energies = [0, 0];
  const sums = new Map();
  for (const [pauli, amplitude, cell, phase = 0] of terms) {
    PAULI[pauli].forEach((entries, row) =>
      entries.forEach((entry, column) => {
        const [re, im = 0] = [entry].flat();
        if (!cell) return row === column && (energies[row] += amplitude * re);
        const [cos, sin] = [Math.cos(phase), -Math.sin(phase)].map((part) => (amplitude * part) / 2);
        const key = String([row, column, cell]);
        if (!sums.has(key)) sums.set(key, { row, column, cell, value: { re: 0, im: 0 } });
        sums.get(key).value.re += re * cos - im * sin;
        sums.get(key).value.im += re * sin + im * cos;
      }),
    );
  }
  const model = buildModel({
    lattice: axes.map((i) => axes.map((j) => (i === j ? SIDE : 0))),
    orbitals: energies.map((energy) => ({ position: axes.map(() => 0), energy })),
    hoppings: [...sums.values()],
    fermiEnergy: 0,
  });
  return { ...model, exact: false };
}

const QUARTER = Math.PI / 2;

/** d = (sin x, `slow` sin y, 2 − gap/2 − cos x − cos y) around `at`, where the steps along x and y lead to `cells`. */
const coneTerms = (gap, [x, y], [alongX, alongY], slow = 1) => [
  [0, 1, alongX, x + QUARTER],
  [1, slow, alongY, y + QUARTER],
  [2, 2 - gap / 2],
  [2, -1, alongX, x],
  [2, -1, alongY, y],
];

/** A sheet with one cone. In its gap |σ_xy| is e²/h, or zero if `gap` is negative. `tilt` is below 1. */
export const cone = (gap, { at = [2.01, 0.77], slow = 1, tilt = 0 } = {}) =>
  twoBands(2, [
    ...coneTerms(
      gap,
      at,
      [
        [1, 0],
        [0, 1],
      ],
      slow,
    ),
    [3, tilt, [1, 0], at[0] + QUARTER],
  ]);

/** Such sheets in a stack, so that the tips form a line which leans by `lean` cells. |σ_xy| is LAYER_QUANTUM. */
export const nodalLine = (gap, lean = 1) =>
  twoBands(
    3,
    coneTerms(
      gap,
      [2.01, 0.77],
      [
        [1, 0, lean],
        [0, 1, 0],
      ],
    ),
  );

/** The same model beside a half-filled band of its own, which adds nothing to the Hall effect. */
export function inMetal(model) {
  const builder = new OperatorBuilder(3);
  forEachTerm(model.hamiltonian, (cell, i, j, re, im) => builder.add(cell, i, j, re, im));
  for (const sign of [-1, 1]) {
    builder.add([sign, 0, 0], 2, 2, 0.7, 0);
    builder.add([0, sign, 0], 2, 2, 0.4, 0);
  }
  return { ...model, centres: [...model.centres, [0, 0, 0]], hamiltonian: builder.build() };
}

/** Two Weyl points at z = ± `half`. |σ_xy| is LAYER_QUANTUM × half/π. */
export const weyl = (half) =>
  twoBands(3, [
    ...coneTerms(
      -2 * Math.cos(half),
      [2.01, 0.77],
      [
        [1, 0, 0],
        [0, 1, 0],
      ],
    ),
    [2, -1, [0, 0, 1], 0.3],
  ]);

/** A band Σ 2 (1 − cos k) with its bottom at zero, far below a second one. */
export function pocket(dimensions, at = [0.9, 2.3, 1.37]) {
  const axes = [0, 1, 2].slice(0, dimensions);
  const hops = axes.map((axis) => [3, -2, axes.map((other) => +(other === axis)), at[axis]]);
  return twoBands(dimensions, [[2, 20], [3, 20 + 2 * dimensions], ...hops]);
}

/** Σ over the states of that band of weight(E, v_x²) for each cell, from its series to first order in E. */
export function overPocket(dimensions, weight, top) {
  const steps = 20_000;
  let sum = 0;
  for (let step = 0; step < steps; step++) {
    // Over k = √E, in which the density has no singularity.
    const k = ((step + 0.5) / steps) * Math.sqrt(top);
    const energy = k * k;
    const shell = (dimensions === 2 ? k / (2 * Math.PI) : energy / (2 * Math.PI ** 2)) * (1 + energy / 8);
    const speed = ((4 * SIDE ** 2 * energy) / dimensions) * (1 - (3 * energy) / (4 * (dimensions + 2)));
    sum += (shell * weight(energy, speed) * Math.sqrt(top)) / steps;
  }
  return sum;
}
