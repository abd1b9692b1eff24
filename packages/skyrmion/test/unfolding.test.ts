import { type BlochModel, forEachTerm, type Mat3, OperatorBuilder, type Vec3, vec3 } from '@hall/core';
import { spinTexture, type SpinTexture, unfoldedBands } from '@hall/skyrmion';
import { bands, buildModel, supercell } from '@hall/wannier';
import { expect, test } from 'vitest';
import { expectClose, planar, seededRandom, square } from './texture-crystals.js';

const random = seededRandom(77003);
const complex = () => ({ re: random() - 0.5, im: random() - 0.5 });
const sum = (values: readonly number[]) => values.reduce((all, value) => all + value, 0);

/** Neither time reversal nor inversion, so that k cannot pass for −k. */
const generic = buildModel({
  lattice: [
    [2, 0.1, 0],
    [0.5, 2.2, 0.3],
    [0, -0.2, 1.8],
  ],
  orbitals: [
    { position: [0, 0, 0], energy: 1 },
    { position: [0.3, 0.6, 0.1], energy: -1 },
  ],
  hoppings: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ].flatMap((cell) =>
    [0, 1, 2, 3].map((pair) => ({ row: pair & 1, column: pair >> 1, cell, value: complex() })),
  ),
});

const electrons = buildModel({
  lattice: [
    [1, 0],
    [0, 1],
  ],
  orbitals: [{ position: [0, 0] }],
  hoppings: [
    [1, 0],
    [0, 1],
  ].map((cell) => ({ row: 0, column: 0, cell, value: -1 })),
  spinful: true,
});
const dispersion = (kx: number, ky: number) => -2 * (Math.cos(2 * Math.PI * kx) + Math.cos(2 * Math.PI * ky));

/** Adds −J s·σ on each site. */
function coupled({ matrix, spins }: SpinTexture, J: number): BlochModel {
  const model = supercell(electrons, matrix);
  const builder = new OperatorBuilder(model.hamiltonian.size);
  forEachTerm(model.hamiltonian, (...term) => builder.add(...term));
  model.spin!.components.forEach((component, axis) =>
    forEachTerm(component, (cell, row, column, re, im) => {
      const factor = -2 * J * spins[row >> 1][0][axis];
      builder.add(cell, row, column, factor * re, factor * im);
    }),
  );
  return { ...model, hamiltonian: builder.build() };
}

const bright = <Item>(items: readonly Item[], weights: readonly number[]) =>
  items.filter((_, band) => weights[band] > 1e-9);

test.each<{ matrix: Vec3 | Mat3 }>([
  { matrix: [1, 1, 1] },
  { matrix: [3, 2, 1] },
  {
    matrix: [
      [2, 1, 0],
      [1, -2, 1],
      [0, 1, 2],
    ],
  },
])('an unperturbed supercell $matrix unfolds to the primitive bands', async ({ matrix }) => {
  const kPoints = [vec3(() => 0), vec3(() => 3 * random() - 1), vec3(random)];
  const { energies, weights, spin } = await unfoldedBands(supercell(generic, matrix), { matrix, kPoints });
  expectClose(
    energies.value.map((row, i) => bright(row, weights[i])),
    bands(generic, kPoints).value,
    1e-10,
  );
  expectClose(
    weights.map((row) => bright(row, row)),
    Array(6).fill(1),
    1e-10,
  );
  expect(spin).toBeUndefined();
});

test('weights stay one or zero where folded bands are degenerate, and spins cancel', async () => {
  const kPoints: Vec3[] = [
    [0.25, 0.25, 0],
    [0.5, 0, 0],
    [0.125, 0, 0],
  ];
  const { energies, weights, spin } = await unfoldedBands(supercell(electrons, [4, 4, 1]), {
    matrix: 4,
    kPoints,
  });
  kPoints.forEach(([kx, ky], i) => {
    expectClose(bright(weights[i], weights[i]), [1, 1]);
    expectClose(bright(energies.value[i], weights[i]), Array(2).fill(dispersion(kx, ky)));
    expectClose(spin!.value[i], Array(96).fill(0));
  });
});

test('weights sum to the orbitals at each k, and to one over the k that fold together', async () => {
  const matrix = planar(2, 1, -1, 2);
  const spins = Array.from({ length: 5 }, () => vec3(() => random() - 0.5));
  const kPoints = spins.map((_, n): Vec3 => [0.13 + 0.4 * n, 0.29 + 0.2 * n, 0]);
  const model = coupled(spinTexture(square, matrix, { kind: 'list', spins }), 1.5);
  const { weights } = await unfoldedBands(model, { matrix, kPoints });
  expectClose(weights.map(sum), Array(5).fill(2));
  expectClose(
    weights[0].map((_, band) => sum(weights.map((row) => row[band]))),
    Array(10).fill(1),
  );
  expect(bright(weights[0], weights[0]).length).toBe(10);
});

// The larger cell takes the path for sparse spin operators and for large matrices.
test.each([5, 71])('a conical spiral of %i cells has its generalised Bloch bands', async (cells) => {
  const [J, cone, q, kx, ky] = [0.7, 1, 2 / cells, 0.137, 0.31];
  const axis: Vec3 = [2 / 7, 3 / 7, 6 / 7];
  const texture = spinTexture(square, [cells, 1, 1], {
    kind: 'spiral',
    q: [q, 0, 0],
    axis,
    cone: (cone * 180) / Math.PI,
  });
  // The spiral couples |p, ↑⟩ to |p + q, ↓⟩ along its axis. Those with p = k and with p + q = k show at k.
  const expected = [kx, kx - q]
    .flatMap((p, isDown) => {
      const [up, down] = [dispersion(p, ky) - J * Math.cos(cone), dispersion(p + q, ky) + J * Math.cos(cone)];
      const gap = Math.hypot((up - down) / 2, J * Math.sin(cone));
      return [-1, 1].map((sign) => {
        const polarisation = (sign * (up - down)) / (2 * gap);
        return [
          (up + down) / 2 + sign * gap,
          (1 + (isDown ? -1 : 1) * polarisation) / 2,
          ...axis.map((part) => (part * polarisation) / 2),
        ];
      });
    })
    .sort(([a], [b]) => a - b);
  const { energies, weights, spin } = await unfoldedBands(coupled(texture, J), {
    matrix: texture.matrix,
    kPoints: [[kx, ky, 0]],
  });
  const states = energies.value[0].map((energy, band) => [energy, weights[0][band], ...spin!.value[0][band]]);
  expectClose(bright(states, weights[0]), expected, 1e-9);
});

test('another matrix than that of the model is refused, even of the same volume', async () => {
  const model = supercell(generic, [3, 2, 1]);
  for (const matrix of [
    [2, 3, 1],
    [5, 1, 1],
    [6, 1, 1],
  ] as const) {
    await expect(unfoldedBands(model, { matrix, kPoints: [] })).rejects.toThrow(/are not \d copies/);
  }
});

test('progress is reported, and a signal stops the work', async () => {
  const controller = new AbortController();
  const seen: number[] = [];
  const run = unfoldedBands(generic, {
    matrix: 1,
    kPoints: Array.from({ length: 200 }, () => vec3(random)),
    signal: controller.signal,
    onProgress({ done, total }) {
      seen.push(done / total);
      controller.abort(new Error('enough'));
    },
  });
  await expect(run).rejects.toThrow('enough');
  expect(seen).toHaveLength(1);
  expect(seen[0]).toBeLessThan(1);
});
