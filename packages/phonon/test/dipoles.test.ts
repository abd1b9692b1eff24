// The LO-TO terms of a crystal without symmetry: their analytic derivatives, and the choice of cell.
import { inverse, mat3, toCartesian, vec3, type Mat3, type Vec3 } from '@hall/core';
import { ComplexMatrix, multiply } from '@hall/linalg';
import {
  buildPhononModel,
  dynamicalMatrices,
  phononChernNumbers,
  phononCurvature,
  phononFrequencies,
  phononHall,
  phononModes,
  type Nac,
  type PhononModel,
  type SpringModel,
} from '@hall/phonon';
import { describe, expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { WAVENUMBERS } from './alamode-support.js';
import { inOtherCell, randomSprings } from './hall-support.js';

const FIELD: Vec3 = [2e5, -3e5, 6e5];
const ORDER = 6;

function polar(springs: SpringModel, supercell = mat3((i, j) => 4 * +(i === j))): PhononModel {
  const model = buildPhononModel(springs);
  return {
    ...model,
    supercell,
    born: { ...model.born!, dielectric: mat3((i, j) => (i === j ? 6 + i : 0.5)) },
  };
}

/** ∂D/∂q along a Cartesian axis by central differences, with the atoms' own phases. */
function slope(model: PhononModel, q: Vec3, axis: number, nac: Nac, step = 1e-5): ComplexMatrix {
  const moved = (by: number) => vec3((i) => q[i] + (by * model.lattice[i][axis]) / (2 * Math.PI));
  const [ahead, behind, here] = dynamicalMatrices(model, [moved(step), moved(-step), q], { nac });
  const place = (index: number) =>
    toCartesian(model.atoms[Math.floor(index / 3)].position, model.lattice)[axis];
  const result = new ComplexMatrix(ORDER, ORDER);
  for (let row = 0; row < ORDER; row++) {
    for (let column = 0; column < ORDER; column++) {
      const [a, b, d] = [ahead, behind, here].map((matrix) => matrix.get(row, column));
      const way = place(column) - place(row);
      result.set(row, column, {
        re: (a.re - b.re) / (2 * step) - way * d.im,
        im: (a.im - b.im) / (2 * step) + way * d.re,
      });
    }
  }
  return result;
}

describe.each(['wang', 'gonze'] as const)("%s's term", (nac) => {
  const model = polar(randomSprings(3));

  test('the curvature is Eq. 18 with a numerical derivative', () => {
    const q: Vec3 = [0.11, -0.23, 0.17];
    const { frequencies, curvature, vectors } = phononModes(model, [q, vec3((i) => -q[i])], {
      field: FIELD,
      eta: 0,
      nac,
      vectors: true,
    });
    const w = [...frequencies.value[0], ...frequencies.value[1].map((x) => -x)].map((x) => x / WAVENUMBERS);
    const v = new ComplexMatrix(ORDER, 2 * ORDER);
    w.forEach((value, mode) => {
      for (let row = 0; row < ORDER; row++) {
        const { re, im } = vectors![value > 0 ? 0 : 1].get(ORDER + row, mode % ORDER);
        v.set(row, mode, { re, im: Math.sign(value) * im });
      }
    });
    const between = [0, 1, 2].map((axis) => multiply(v.adjoint(), multiply(slope(model, q, axis, nac), v)));
    const direct = w.slice(0, ORDER).map((own, j) =>
      vec3((axis) =>
        w.reduce((sum, other, l) => {
          const [x, y] = [between[(axis + 1) % 3].get(j, l), between[(axis + 2) % 3].get(l, j)];
          return l === j ? sum : sum - (2 * (x.re * y.im + x.im * y.re)) / (own * other * (own - other) ** 2);
        }, 0),
      ),
    );
    expect(maxDifference(curvature.value[0], direct)).toBeLessThan(1e-6 * Math.max(...direct.flat()));
  });

  test('κ is the same in another cell', async () => {
    const rows: Mat3 = [
      [1, 1, 0],
      [0, 1, -1],
      [1, 1, 1],
    ];
    const other = polar(
      inOtherCell(randomSprings(3), rows, [1, -2, 0]),
      mat3((i, j) => Math.round(4 * inverse(rows)[i][j])),
    );
    const [own, found] = await Promise.all(
      [model, other].map((each) => phononHall(each, { field: FIELD, mesh: 8, eta: 5, nac })),
    );
    expect(maxDifference(found.kappa.value, own.kappa.value)).toBeLessThan(
      1e-6 * Math.abs(own.kappa.value[0][0][1]),
    );
  });

  test('the frequencies are periodic', () => {
    const [near, far] = phononFrequencies(
      model,
      [
        [0.1, 0.2, 0.3],
        [1.1, -0.8, 2.3],
      ],
      { nac },
    ).value;
    expect(maxDifference(far, near)).toBeLessThan(1e-4);
  });

  test('a map is the same one reciprocal vector away', () => {
    const [near, far] = [0.2, 1.2].map((offset) =>
      phononCurvature(model, { field: FIELD, mesh: 4, axis: 1, offset, nac }),
    );
    expect(near.qPoints[1]).toEqual([0.2, -0.125, -0.375]);
    expect(maxDifference(near.curvature.value, far.curvature.value)).toBeLessThan(1e-6);
  });
});

test("Chern numbers take the LO-TO term that is asked for, by default Gonze's, and refuse Wang's", () => {
  const model = polar(randomSprings(3));
  const options = { field: FIELD, offset: 0.2, maxMesh: 48 };
  const without = phononChernNumbers(buildPhononModel(randomSprings(3)), options);
  expect(
    maxDifference(phononChernNumbers(model, { ...options, nac: 'none' }).gap.value, without.gap.value),
  ).toBeLessThan(1e-8);
  expect(() => phononChernNumbers(model, { ...options, nac: 'wang' })).toThrow(/not periodic.*`nac: gonze/);
  const at = (nac?: Nac) => phononFrequencies(model, [[0.1, 0.2, 0.3]], { nac }).value;
  expect(at()).toEqual(at('gonze'));
  expect(maxDifference(at(), at('wang'))).toBeGreaterThan(0.1);
});
