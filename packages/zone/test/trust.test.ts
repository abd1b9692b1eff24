import { latticeGroup } from '@hall/symmetry/point-groups';
import { startingMesh, sumOverZone, testSymmetry } from '@hall/zone';
import { expect, test } from 'vitest';
import { functions, taskOf } from './integrands.js';

const cube = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const ball = (4 / 3) * Math.PI * 0.37 ** 3;

test('the error bar of a sharp edge is neither too small nor too large, on even and odd meshes', async () => {
  const ratios = [];
  for (let n = 12; n < 52; n++) {
    const { value, error } = await sumOverZone(taskOf('ball'), {
      mesh: [n, n, n],
      symmetry: latticeGroup(cube),
    });
    ratios.push(Math.abs(value[0] - ball) / error[0]);
  }
  ratios.sort((a, b) => a - b);
  expect(ratios[35]).toBeLessThan(2);
  expect(ratios[20]).toBeGreaterThan(1 / 5);
});

test('an integrand with no roughness converges on uniform meshes', async () => {
  const { value, error, convergence, mesh } = await sumOverZone(taskOf('ball'), {
    mesh: [7, 7, 7],
    tolerance: 0.002,
    symmetry: latticeGroup(cube),
  });
  expect(convergence).toMatchObject({ met: true, depth: 0 });
  expect(mesh[0]).toBeGreaterThan(16);
  expect(Math.abs(value[0] - ball)).toBeLessThan(2 * error[0]);
});

test.for([
  [cube],
  [
    [
      [0, 1, 1],
      [1, 0, 1],
      [1, 1, 0],
    ],
  ],
  [
    [
      [1, 0, 0],
      [3, 1, 0],
      [0.2, 0.3, 1.4],
    ],
  ],
])('patches find a narrow peak on the lattice %j', async ([lattice]) => {
  const task = taskOf('peak', { lattice });
  const { value, error, convergence, timing } = await sumOverZone(task, {
    mesh: [16, 16, 16],
    tolerance: 0.05,
  });
  expect(convergence.met).toBe(true);
  expect(Math.abs(value[0] - 1)).toBeLessThan(2 * error[0]);
  // A uniform mesh is off by about 6 · 0.98^N, and so needs about 250³ points.
  expect(timing.kPoints).toBeLessThan(250 ** 3 / 10);
});

test('the symmetry of a function is found from its parities, to within the tolerance', () => {
  const tensors = [
    { rank: 1, inversion: -1, timeReversal: -1, scale: 1 },
    { rank: 0, inversion: 1, timeReversal: 1, scale: 1 },
  ];
  const probe = { lattice: cube, tensors, at: (k) => Float64Array.from(functions.field(...k)) };
  const strict = testSymmetry(probe, 1e-9);
  expect(strict.operations).toHaveLength(32);
  expect(strict.rejected.every(({ violations }) => violations[0] < 1e-12 && violations[1] > 0.005)).toBe(
    true,
  );
  expect(testSymmetry(probe, 0.05).operations).toHaveLength(96);
  const timeEven = { ...probe, tensors: [{ ...tensors[0], timeReversal: 1 }, tensors[1]] };
  expect(testSymmetry(timeEven, 0.05).operations.some(({ timeReversal }) => timeReversal)).toBe(false);
});

test('a starting mesh is evenly spaced, even, and flat where nothing varies', () => {
  expect(
    startingMesh(
      [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 4],
      ],
      2000,
    ),
  ).toEqual([20, 20, 6]);
  expect(startingMesh(cube, 900, [1])).toEqual([30, 1, 30]);
});
