// The working equations, term by term and slowly, with the centres inside A(k) and no shared shortcuts.
import { determinant, forEachTerm, toCartesian } from '@hall/core';
import { ComplexMatrix, hermitianEigensystem, multiply } from '@hall/linalg';

const AXES = [0, 1, 2];
const E2_OVER_HBAR = 2.434134807e-4;

/** Σ_R e^{ik·R} O(R), or its derivative along a Cartesian axis. */
function fourier(model, operator, k, axis) {
  const n = model.centres.length;
  const matrix = new ComplexMatrix(n);
  if (!operator) return matrix;
  forEachTerm(operator, (cell, i, j, re, im) => {
    const angle =
      2 * Math.PI * (k[0] * cell[0] + k[1] * cell[1] + k[2] * cell[2]) +
      (axis === undefined ? 0 : Math.PI / 2);
    const size = axis === undefined ? 1 : toCartesian(cell, model.lattice)[axis];
    matrix.data[2 * (j * n + i)] += size * (re * Math.cos(angle) - im * Math.sin(angle));
    matrix.data[2 * (j * n + i) + 1] += size * (re * Math.sin(angle) + im * Math.cos(angle));
  });
  return matrix;
}

const plus = (a, b, factor = 1) =>
  new ComplexMatrix(
    a.rows,
    a.rows,
    a.data.map((x, at) => x + factor * b.data[at]),
  );

/** −i [A, B] */
function commutator(a, b) {
  const { data } = plus(multiply(a, b), multiply(b, a), -1);
  return new ComplexMatrix(
    a.rows,
    a.rows,
    data.map((_, at) => (at % 2 ? -data[at - 1] : data[at + 1])),
  );
}

function atPoint(model, k, { fermi, temperature, broadening, position }) {
  const h = fourier(model, model.hamiltonian, k);
  const { values: energies, vectors } = hermitianEigensystem(h);
  const rotate = (matrix) => multiply(vectors.adjoint(), multiply(matrix, vectors));
  const anomalous = (a, axis) => fourier(model, position ? model.position[a] : undefined, k, axis);
  const connection = AXES.map((a) => {
    const matrix = anomalous(a);
    model.centres.forEach((centre, i) => matrix.set(i, i, matrix.get(i, i).add(centre[a])));
    return matrix;
  });
  const v = AXES.map((a) =>
    rotate(plus(fourier(model, model.hamiltonian, k, a), commutator(connection[a], h))),
  );
  const size = energies.length;
  const curvature = ({ data: j }, b) =>
    energies.map((own, n) =>
      energies.reduce((sum, other, m) => {
        const [nm, mn] = [2 * (m * size + n), 2 * (n * size + m)];
        const product = j[nm] * v[b].data[mn + 1] + j[nm + 1] * v[b].data[mn];
        return m === n ? sum : sum - (2 * product) / ((own - other) ** 2 + broadening ** 2);
      }, 0),
    );
  const charge = AXES.flatMap((a) =>
    AXES.map((b) => {
      const field = rotate(
        plus(plus(anomalous(b, a), anomalous(a, b), -1), commutator(connection[a], connection[b])),
      );
      return curvature(v[a], b).map((omega, n) => -omega - field.get(n, n).re);
    }),
  );
  const currents = [...model.spin.components, ...model.orbital.components].flatMap((operator) => {
    const o = rotate(fourier(model, operator, k));
    return AXES.flatMap((a) => {
      const twice = plus(multiply(v[a], o), multiply(o, v[a]));
      return AXES.map((b) => curvature(twice, b).map((omega) => omega / 2));
    });
  });
  const filling = (energy, level) => 1 / (1 + Math.exp((energy - level) / (8.617333262e-5 * temperature)));
  return fermi.flatMap((level) =>
    [...charge, ...currents].map((bands) =>
      bands.reduce((sum, x, n) => sum + x * filling(energies[n], level), 0),
    ),
  );
}

/** [level][9 charge, 27 spin, 27 orbital], flat, in S/cm. */
export function referenceTensors(model, settings) {
  const [n1, n2, n3] = settings.mesh;
  const total = new Float64Array(63 * settings.fermi.length);
  const factor = (1e8 * E2_OVER_HBAR) / Math.abs(determinant(model.lattice)) / (n1 * n2 * n3);
  for (let point = 0; point < n1 * n2 * n3; point++) {
    const k = [(point % n1) / n1, (Math.floor(point / n1) % n2) / n2, Math.floor(point / n1 / n2) / n3];
    atPoint(model, k, settings).forEach((x, at) => (total[at] += factor * x));
  }
  return total;
}

export const flatTensors = ({ charge, spin, orbital }) =>
  charge.value.map((tensor, level) => [tensor, spin.value[level], orbital.value[level]]).flat(4);
