// A p shell with Slater-Koster hoppings, spin-orbit coupling and exchange, written in any basis.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  type BlochModel,
  forEachTerm,
  norm,
  OperatorBuilder,
  toCartesian,
  type Vec3,
  vec3,
} from '@hall/core';
import { blochMatrix, hermitianEigensystem } from '@hall/linalg';
import { buildModel, parseModel, type ParseOptions } from '@hall/wannier';
import { matrixOf, product } from './checkpoint-run.js';
import { K, sourcesOf, temporaryFolder, wannierText } from './support.js';

// prettier-ignore
const LATTICE = [[3, 0, 0], [0.3, 3.2, 0], [0.1, 0.2, 3.5]] as const;
// prettier-ignore
const CELLS: Vec3[] = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 0], [0, 1, -1], [1, 0, 1]];
const complex = (re: number, im = 0) => ({ re, im });
const timesSigma = ([x, y, z]: Vec3, { re, im }) => [
  [complex(re * z, im * z), complex(re * x + im * y, im * x - re * y)],
  [complex(re * x - im * y, im * x + re * y), complex(-re * z, -im * z)],
];

export function pShell({
  order = ['pz', 'px', 'py'],
  coupling = 0.4,
  exchange = [0.2, -0.1, 0.3] as Vec3,
  spinful = true,
} = {}) {
  const axes = order.map((name) => 'xyz'.indexOf(name[1]));
  const pairs = axes.flatMap((a, row) => axes.map((b, column) => ({ a, b, row, column })));
  const hoppings = CELLS.flatMap((cell) => {
    const d = toCartesian(cell, LATTICE);
    const [sigma, pi] = [9 / norm(d) ** 2, -2 / norm(d) ** 2];
    return pairs.map(({ a, b, row, column }) => ({
      row,
      column,
      cell,
      value: (a === b ? pi : 0) + ((sigma - pi) * d[a] * d[b]) / norm(d) ** 2,
    }));
  });
  // ⟨a|L_c|b⟩ = −i ε_cab
  const spinOrbit = pairs
    .filter(({ row, column }) => spinful && row < column)
    .map(({ a, b, row, column }) => ({
      row,
      column,
      value: timesSigma(
        vec3((c) => ((c - a) * (a - b) * (b - c)) / 2),
        complex(0, -coupling / 2),
      ),
    }));
  const energy = spinful ? timesSigma(exchange, complex(1)) : 0;
  const orbitals = order.map((character) => ({ position: [0, 0, 0], character, energy }));
  return buildModel({ lattice: LATTICE, orbitals, hoppings: [...hoppings, ...spinOrbit], spinful });
}

/** The Hamiltonian between the functions that are the columns of a unitary matrix. */
export function inBasis(model: BlochModel, columns): BlochModel {
  const { size } = model.hamiltonian;
  const builder = new OperatorBuilder(size);
  forEachTerm(model.hamiltonian, (cell, a, b, re, im) => {
    const term = matrixOf(size, size, (i, j) => (i === a && j === b ? { re, im } : 0));
    const moved = product(columns.adjoint(), term, columns);
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) builder.add(cell, i, j, moved.get(i, j).re, moved.get(i, j).im);
  });
  return { ...model, hamiltonian: builder.build() };
}

/** exp(−iασ_z/2) exp(−iβσ_y/2) exp(−iγσ_z/2) on each orbital, which for γ = 0 is VASP's basis for SAXIS. */
export function spinorsAlong([x, y, z]: Vec3, gamma = 0) {
  const [alpha, beta] = [Math.atan2(y, x), Math.atan2(Math.hypot(x, y), z)];
  return matrixOf(6, 6, (i, j) => {
    if (i >> 1 !== j >> 1) return 0;
    const size = i === j ? Math.cos(beta / 2) : Math.sign(i - j) * Math.sin(beta / 2);
    const angle = ((i % 2) - 0.5) * alpha + ((j % 2) - 0.5) * gamma;
    return complex(size * Math.cos(angle), size * Math.sin(angle));
  });
}

/** ⟨S⟩ or ⟨L⟩ of each band at one k-point, which no choice of basis changes. */
export function texture(model: BlochModel, kind: 'spin' | 'orbital') {
  const { vectors } = hermitianEigensystem(blochMatrix(model.hamiltonian, K));
  return model[kind]!.components.map((component) => {
    const matrix = product(vectors.adjoint(), blochMatrix(component, K), vectors);
    return model.centres.map((_, band) => matrix.get(band, band).re);
  });
}

export const winOf = (keywords: string, projections?: string) =>
  `${keywords}\nuse_ws_distance = false\nbegin atoms_frac\nBi 0 0 0\nend atoms_frac\n` +
  (projections ? `begin projections\n${projections}\nend projections\n` : '');

export const seedOf = (model: BlochModel, win: string, seed = 'x') => ({
  [`${seed}_tb.dat`]: wannierText(model).tb,
  [`${seed}.win`]: win,
});

export const parse = (files, options?: ParseOptions) => parseModel(sourcesOf(files), options);

export function folderWith(files: Record<string, string | Uint8Array>): string {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}
