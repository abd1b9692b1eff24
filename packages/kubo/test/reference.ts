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

/** The energies, and in their basis the three v_a, the 18 {v_a, O_c} and the nine F_ab. */
function matricesAt(model, k, position) {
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
  const fields = AXES.flatMap((a) =>
    AXES.map((b) =>
      rotate(plus(plus(anomalous(b, a), anomalous(a, b), -1), commutator(connection[a], connection[b]))),
    ),
  );
  const twiceCurrents = [...model.spin.components, ...model.orbital.components].flatMap((operator) => {
    const o = rotate(fourier(model, operator, k));
    return AXES.map((a) => plus(multiply(v[a], o), multiply(o, v[a])));
  });
  return { energies, v, twiceCurrents, fields };
}

/** Σ_nm term(n, m, re, im) for re + i·im = j_nm v_mn. */
function overPairs({ data: j, rows: size }, { data: v }, term) {
  let sum = 0;
  for (let n = 0; n < size; n++) {
    for (let m = 0; m < size; m++) {
      const [nm, mn] = [2 * (m * size + n), 2 * (n * size + m)];
      sum += term(n, m, j[nm] * v[mn] - j[nm + 1] * v[mn + 1], j[nm] * v[mn + 1] + j[nm + 1] * v[mn]);
    }
  }
  return sum;
}

const K_B = 8.617333262e-5;
const fillings = (energies, level, temperature) =>
  energies.map((energy) => 1 / (1 + Math.exp((energy - level) / (K_B * temperature))));

/** The 63 sums of charge, spin and orbital currents against v_b. Charge has the opposite sign. */
const overCurrents = ({ v, twiceCurrents }, term) => [
  ...v.flatMap((current) => v.map((field) => -overPairs(current, field, term))),
  ...twiceCurrents.flatMap((twice) => v.map((field) => overPairs(twice, field, term) / 2)),
];

/** The sum of `atPoint` over the mesh, in S/cm. */
function overZone(model, { mesh: [n1, n2, n3], position = true }, atPoint) {
  const factor = (1e8 * E2_OVER_HBAR) / Math.abs(determinant(model.lattice)) / (n1 * n2 * n3);
  const total = [];
  for (let point = 0; point < n1 * n2 * n3; point++) {
    const k = [(point % n1) / n1, (Math.floor(point / n1) % n2) / n2, Math.floor(point / n1 / n2) / n3];
    atPoint(matricesAt(model, k, position)).forEach((x, at) => (total[at] = (total[at] ?? 0) + factor * x));
  }
  return total;
}

/** [level][9 charge, 27 spin, 27 orbital], flat. */
export const referenceTensors = (model, { fermi, temperature, broadening, ...settings }) =>
  overZone(model, settings, (matrices) =>
    fermi.flatMap((level) => {
      const { energies, fields } = matrices;
      const f = fillings(energies, level, temperature);
      const sums = overCurrents(matrices, (n, m, _, im) =>
        m === n ? 0 : (-2 * f[n] * im) / ((energies[n] - energies[m]) ** 2 + broadening ** 2),
      );
      fields.forEach((field, c) => f.forEach((filling, n) => (sums[c] -= filling * field.get(n, n).re)));
      return sums;
    }),
  );

/** The same for the part of Eq. 48 in Γ Re(j v). */
export const referenceDissipation = (model, { fermi, temperature, broadening, ...settings }) =>
  overZone(model, settings, (matrices) =>
    fermi.flatMap((level) => {
      const { energies } = matrices;
      const f = fillings(energies, level, temperature);
      return overCurrents(matrices, (n, m, re) => {
        const gap = energies[n] - energies[m];
        const slope = m === n ? (-f[n] * (1 - f[n])) / (K_B * temperature) : (f[n] - f[m]) / gap;
        return (slope * broadening * re) / (gap ** 2 + broadening ** 2);
      });
    }),
  );

/** Eq. 18 as [frequency][re, im][a][b], flat, with A_nm A_mn = v_nm v_mn / (E_m − E_n)². */
export const referenceOptical = (model, { fermi, temperature, broadening, frequencies, ...settings }) =>
  overZone(model, settings, ({ energies, v }) => {
    const f = fillings(energies, fermi, temperature);
    return frequencies.flatMap((frequency) =>
      [0, 1].flatMap((part) =>
        v.flatMap((current) =>
          v.map((field) =>
            overPairs(current, field, (n, m, re, im) => {
              if (m === n) return 0;
              const gap = energies[m] - energies[n];
              const x = gap - frequency;
              const numerator = part ? re * x - im * broadening : -im * x - re * broadening;
              return ((f[m] - f[n]) * numerator) / gap / (x * x + broadening ** 2);
            }),
          ),
        ),
      ),
    );
  });

export const flatTensors = ({ charge, spin, orbital }) =>
  charge.value.map((tensor, level) => [tensor, spin.value[level], orbital.value[level]]).flat(4);
