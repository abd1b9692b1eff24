import { E2_OVER_H, reciprocalLattice, toCartesian, toReduced } from '@hall/core';
import { hallConductivity } from '@hall/kubo/node';
import { blochMatrix } from '@hall/linalg';
import { buildModel } from '@hall/wannier';
import { describe, expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { haldane, kaneMele } from './models.js';

/**
 * The lower band of H = d·σ has the Berry curvature +½ d̂·(∂_x d̂ × ∂_y d̂), and σ_xy = −C e²/h.
 * Each Dirac point adds half of the sign of d·(∂_x d × ∂_y d) to C.
 */
function diracConductance(model) {
  const d = (k) => {
    const h = blochMatrix(model.hamiltonian, toReduced(k, reciprocalLattice(model.lattice)));
    return [h.get(1, 0).re, h.get(1, 0).im, (h.get(0, 0).re - h.get(1, 1).re) / 2];
  };
  const halves = [
    [1 / 3, 2 / 3, 0],
    [2 / 3, 1 / 3, 0],
  ].map((corner) => {
    const [x, y] = toCartesian(corner, reciprocalLattice(model.lattice));
    const [centre, dx, dy] = [d([x, y, 0]), d([x + 1e-6, y, 0]), d([x, y + 1e-6, 0])];
    expect(Math.hypot(centre[0], centre[1])).toBeLessThan(1e-12);
    return Math.sign(centre[2] * (dx[0] * dy[1] - dx[1] * dy[0])) / 2;
  });
  return -(halves[0] + halves[1]);
}

describe.each(['wasm', 'native'])('%s', (backend) => {
  test.for([
    [0.15, 0.2, 1],
    [-0.15, 0.2, 1],
    [0.05, 0.8, 0],
  ])('Haldane with t2 = %d and mass %d has %d quanta', async ([t2, mass, quanta]) => {
    const model = haldane(t2, mass);
    const { charge, settings } = await hallConductivity(model, { mesh: 96, backend });
    expect(Math.abs(diracConductance(model))).toBe(quanta);
    expect(charge.value[0][0][1]).toBeCloseTo(diracConductance(model), 9);
    expect(charge.value[0][1][0]).toBeCloseTo(-diracConductance(model), 9);
    expect([charge.unit, settings.mesh]).toEqual(['e²/h', [96, 96, 1]]);
  });

  test('electrons in a field along +z have σ_xy = −ne/B', async () => {
    // Peierls phases exp(−i (e/ħ) ∫ A·dl) for A = (0, Bx, 0), with a fifth of a flux quantum per square.
    const columns = [0, 1, 2, 3, 4];
    const model = buildModel({
      lattice: [
        [5, 0],
        [0, 1],
      ],
      orbitals: columns.map((x) => ({ position: [x / 5, 0] })),
      hoppings: columns.flatMap((x) => [
        { row: x, column: (x + 1) % 5, cell: [+(x === 4), 0], value: -1 },
        // This hop goes from y = 1 to y = 0.
        {
          row: x,
          column: x,
          cell: [0, 1],
          value: { re: -Math.cos(0.4 * Math.PI * x), im: -Math.sin(0.4 * Math.PI * x) },
        },
      ]),
    });
    const { charge } = await hallConductivity(model, { mesh: [24, 120, 1], fermi: [-2.1, -0.6], backend });
    expect(
      maxDifference(
        charge.value.map((tensor) => tensor[0][1]),
        [-1, -2],
      ),
    ).toBeLessThan(1e-6);
  });

  test('Kane-Mele has one quantum of spin Hall conductance and no charge Hall effect', async () => {
    for (const [coupling, mass] of [
      [0.15, 0],
      [-0.15, 0.3],
      [0.05, 0.8],
    ]) {
      const { charge, spin } = await hallConductivity(kaneMele(coupling, mass), { mesh: 96, backend });
      // The spin current is (ħ/2)(j↑ − j↓)/(−e).
      expect(spin.value[0][2][0][1]).toBeCloseTo(-diracConductance(haldane(coupling, mass)), 9);
      expect(charge.value[0][0][1]).toBeCloseTo(0, 9);
      expect(spin.unit).toBe('(ħ/e) e²/h');
    }
  });
});

test('a stack of Chern layers has e²/h per layer, and as a sheet ignores its vacuum', async () => {
  const layer = haldane(0.15, 0.2);
  for (const height of [7, 30]) {
    const slab = { ...layer, dimensions: 3, lattice: [layer.lattice[0], layer.lattice[1], [0.3, 0, height]] };
    const bulk = await hallConductivity(slab, { mesh: [60, 60, 2] });
    const sheet = await hallConductivity(slab, { mesh: 60, sheet: true });
    expect(bulk.charge.unit).toBe('S/cm');
    expect(bulk.charge.value[0][0][1]).toBeCloseTo(
      (diracConductance(layer) * E2_OVER_H) / (height * 1e-8),
      4,
    );
    expect(sheet.charge.value[0][0][1]).toBeCloseTo(diracConductance(layer), 8);
  }
});

test('a Fermi level on a Dirac point of the mesh gives the symmetric answer', async () => {
  const { charge } = await hallConductivity(haldane(0, 0), { mesh: 12 });
  expect(Math.abs(charge.value[0][0][1])).toBeLessThan(1e-10);
});
