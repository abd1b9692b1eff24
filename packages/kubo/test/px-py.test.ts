// The px-py model of Go et al., "First-principles calculation of orbital Hall effect by Wannier
// interpolation", Eqs. 37 to 47.
import { hallConductivity } from '@hall/kubo';
import { blochMatrix, ComplexMatrix, hermitianEigensystem } from '@hall/linalg';
import { buildModel } from '@hall/wannier';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';

const a = 2.5;
const dGamma = 0.04;
const lambda = 2 * a * dGamma;
const [X, Y] = [
  [1, 0],
  [0, 1],
];

/** The dipoles of Eq. 37, on bands −2t (cos k_x a + cos k_y a) + `splitting` L_z. */
function pxPy({ dSigma = 0, dPi = 0, splitting = 0, t = 1 }) {
  return buildModel({
    lattice: [
      [a, 0],
      [0, a],
    ],
    orbitals: ['px', 'py'].map((character) => ({ position: [0, 0], character })),
    hoppings: [
      ...[X, Y].flatMap((cell) =>
        [0, 1].map((orbital) => ({ row: orbital, column: orbital, cell, value: -t })),
      ),
      { row: 0, column: 1, value: { re: 0, im: -splitting } },
    ],
    positionMatrices: [
      { row: 0, column: 0, cell: X, value: [-dSigma, 0, 0] },
      { row: 1, column: 1, cell: Y, value: [0, -dSigma, 0] },
      { row: 0, column: 0, cell: Y, value: [0, dPi, 0] },
      { row: 1, column: 1, cell: X, value: [dPi, 0, 0] },
      { row: 0, column: 1, cell: X, value: [0, dGamma, 0] },
      { row: 1, column: 0, cell: X, value: [0, -dGamma, 0] },
      { row: 0, column: 1, cell: Y, value: [-dGamma, 0, 0] },
      { row: 1, column: 0, cell: Y, value: [dGamma, 0, 0] },
    ],
  });
}

/** diag(p, q) + l·L_z, with the L_z of Eq. 40. */
const matrix = (p, q, l) =>
  ComplexMatrix.fromRows([
    [p, { re: 0, im: -l }],
    [{ re: 0, im: l }, q],
  ]).data;

test('the dipoles sum to the anomalous position of Eq. 38, and L is Eq. 40', () => {
  const [dSigma, dPi] = [0.11, 0.07];
  const model = pxPy({ dSigma, dPi });
  const k = [0.13, 0.31, 0];
  const [x, y] = k.map((reduced) => 2 * Math.PI * reduced);
  const expected = [
    matrix(-2 * dSigma * Math.cos(x), 2 * dPi * Math.cos(x), 2 * dGamma * Math.sin(y)),
    matrix(2 * dPi * Math.cos(y), -2 * dSigma * Math.cos(y), -2 * dGamma * Math.sin(x)),
    matrix(0, 0, 1),
  ];
  const found = [model.position[0], model.position[1], model.orbital.components[2]].map(
    (o) => blochMatrix(o, k).data,
  );
  expect(maxDifference(found, expected)).toBeLessThan(1e-14);
});

test('near Γ the position is λ k × L (Eq. 41), which splits the bands in a field (Eq. 42)', () => {
  const kx = 1e-4;
  const { values } = hermitianEigensystem(
    blochMatrix(pxPy({}).position[1], [(kx * a) / (2 * Math.PI), 0, 0]),
  );
  expect(maxDifference(values, [-lambda * kx, lambda * kx])).toBeLessThan(1e-12);
});

test.for([1, -1])('the band with L_z = %i has the curvature −2λ L_z at Γ (Eqs. 44 to 46)', async (moment) => {
  const model = pxPy({ splitting: -moment });
  const { charge } = await hallConductivity(model, { mesh: 1, fermi: -4 });
  expect(charge.value[0][0][1]).toBeCloseTo((-2 * Math.PI * (-2 * lambda * moment)) / a ** 2, 12);
  const bare = await hallConductivity(model, { mesh: 1, fermi: -4, position: false });
  expect(bare.charge.value[0][0][1]).toBeCloseTo(0, 12);
});

test('each electron near Γ carries the orbital current 2λ z × E of Eq. 47', async () => {
  // L_z is conserved, so its current is that of the charge in each band, times L_z/(−e).
  const mesh = 400;
  const depth = 0.01;
  let electrons = 0;
  let exact = 0;
  for (let point = 0; point < mesh ** 2; point++) {
    const [x, y] = [point % mesh, Math.floor(point / mesh)].map((i) => Math.cos((2 * Math.PI * i) / mesh));
    if (4 - 2 * (x + y) > depth) continue;
    electrons++;
    exact -= lambda * (x + y);
  }
  for (const moment of [1, -1]) {
    const { charge } = await hallConductivity(pxPy({ splitting: -moment }), { mesh, fermi: -5 + depth });
    const orbitalHall = (-moment * charge.value[0][0][1] * (a * mesh) ** 2) / (2 * Math.PI);
    expect(orbitalHall).toBeCloseTo(exact, 8);
    expect(orbitalHall / electrons / (-2 * lambda)).toBeCloseTo(1, 2);
  }
});

test('with d_σ and d_π the commutator −i [A, H] cancels −i [A_x, A_y], as for a projected position', async () => {
  // Constant eigenvectors leave each band the Abelian curl of ⟨n|A|n⟩, in which only d_γ takes part.
  const settings = { mesh: 24, fermi: -2.03 };
  const withDipoles = await hallConductivity(pxPy({ splitting: 1, dSigma: 0.11, dPi: 0.07 }), settings);
  const without = await hallConductivity(pxPy({ splitting: 1 }), settings);
  expect(Math.abs(without.charge.value[0][0][1])).toBeGreaterThan(0.01);
  expect(withDipoles.charge.value[0][0][1]).toBeCloseTo(without.charge.value[0][0][1], 12);
});
