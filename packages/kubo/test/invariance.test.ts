import { mat3, OperatorBuilder, toCartesian, transpose, vec3, forEachTerm } from '@hall/core';
import { hallConductivity } from '@hall/kubo/node';
import { ComplexMatrix, hermitianEigensystem } from '@hall/linalg';
import { supercell } from '@hall/wannier';
import { describe, expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { wannier90Model } from '../../../tools/testing/models/index.js';
import { randomModel, tensorsOf, transformed } from './models.js';

function randomUnitary(seed, order) {
  const random = seededRandom(seed);
  const { data } = new ComplexMatrix(order, order, Float64Array.from({ length: 2 * order * order }, random));
  const mirror = new ComplexMatrix(order, order, data).adjoint().data;
  return hermitianEigensystem(
    new ComplexMatrix(
      order,
      order,
      data.map((x, at) => x + mirror[at]),
    ),
  ).vectors;
}

/** O → U† O U, where U mixes the orbitals in `mixed`. */
function rotatedBasis(model, mixed) {
  const u = randomUnitary(5, mixed.length);
  const images = (orbital) =>
    mixed.includes(orbital)
      ? mixed.map((to, column) => [to, u.get(mixed.indexOf(orbital), column)])
      : [[orbital, u.get(0, 0).pow(0)]];
  const table = model.centres.map((_, orbital) => images(orbital));
  return transformed(model, (builder, cell, i, j, re, im) => {
    for (const [row, left] of table[i]) {
      for (const [column, right] of table[j]) {
        const value = left.conjugate().mul(re, im).mul(right);
        builder.add(cell, row, column, value.re, value.im);
      }
    }
  });
}

/** The same position operator, with the centres moved into its matrix. */
function centresAtOrigin(model) {
  const position = model.position.map((operator, axis) => {
    const builder = new OperatorBuilder(operator.size);
    forEachTerm(operator, (...term) => builder.add(...term));
    model.centres.forEach((centre, i) => builder.add([0, 0, 0], i, i, centre[axis]));
    return builder.build();
  });
  return { ...model, position, centres: model.centres.map(() => [0, 0, 0]) };
}

async function expectSame(one, other, settings, otherSettings = {}) {
  const first = tensorsOf(await hallConductivity(one, { ...settings, symmetry: false }));
  const second = tensorsOf(await hallConductivity(other, { ...settings, ...otherSettings, symmetry: false }));
  const size = Math.max(...first.flat(3).map(Math.abs));
  expect(size).toBeGreaterThan(100);
  expect(maxDifference(first, second)).toBeLessThan(1e-9 * size);
}

describe.each(['wasm', 'native'])('on %s the tensors do not change', (backend) => {
  const model = randomModel(11, 6);
  const settings = { mesh: [8, 6, 4], fermi: [-0.8, 0.4], temperature: 200, broadening: 0.02, backend };

  test.for([true, false])('when orbitals are assigned to other cells (position: %s)', async (position) => {
    const shifts = [
      [1, 0, 0],
      [0, 0, 0],
      [-2, 1, 3],
      [0, 0, 0],
      [0, -1, 0],
      [0, 0, 0],
    ];
    const moved = transformed(model, (builder, cell, i, j, re, im) =>
      builder.add(
        vec3((axis) => cell[axis] + shifts[i][axis] - shifts[j][axis]),
        i,
        j,
        re,
        im,
      ),
    );
    const centres = model.centres.map((centre, i) =>
      vec3((axis) => centre[axis] + toCartesian(shifts[i], model.lattice)[axis]),
    );
    await expectSame(model, { ...moved, centres }, { ...settings, position });
  });

  test('when the basis is rotated', async () => {
    await expectSame(model, rotatedBasis(centresAtOrigin(model), [0, 1, 2, 3, 4, 5]), settings);
  });

  test.for([true, false])('when the cell is doubled (position: %s)', async (position) => {
    await expectSame(model, supercell(model, [2, 1, 1]), { ...settings, position }, { mesh: [4, 6, 4] });
  });

  test('when the basis within the Kramers pairs of Pt is rotated, with no broadening', async () => {
    const pt = centresAtOrigin(await wannier90Model('Pt'));
    await expectSame(pt, rotatedBasis(pt, [8, 9, 11]), { mesh: 4, backend });
  });

  test('when folding the zone of Pt makes bands cross', async () => {
    const pt = await wannier90Model('Pt');
    await expectSame(
      pt,
      supercell(pt, [1, 1, 2]),
      { mesh: 4, broadening: 0.01, degeneracy: 1e-9, backend },
      { mesh: [4, 4, 2] },
    );
  });
});

test('the tensors turn with the frame', async () => {
  const model = randomModel(12, 4);
  const turn = [
    [2 / 3, -1 / 3, 2 / 3],
    [2 / 3, 2 / 3, -1 / 3],
    [-1 / 3, 2 / 3, 2 / 3],
  ];
  const turned = (vector) => toCartesian(vector, transpose(turn));
  const turnedOperator = (components) =>
    turn.map((row) => {
      const builder = new OperatorBuilder(4);
      components.forEach((operator, b) =>
        forEachTerm(operator, (cell, i, j, re, im) => builder.add(cell, i, j, row[b] * re, row[b] * im)),
      );
      return builder.build();
    });
  const settings = { mesh: 4, fermi: 0.1, responses: ['charge'] };
  const [before] = (await hallConductivity(model, settings)).charge.value;
  const rotated = {
    ...model,
    lattice: model.lattice.map(turned),
    centres: model.centres.map(turned),
    position: turnedOperator(model.position),
  };
  const [after] = (await hallConductivity(rotated, settings)).charge.value;
  const expected = mat3((a, b) => turned(before.map((row) => turned(row)[b]))[a]);
  expect(maxDifference(after, expected)).toBeLessThan(1e-8);
});
