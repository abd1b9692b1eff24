// Small matrix algebra, and writers of Wannier90's formats for models made in the tests.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  type BlochModel,
  forEachTerm,
  InputError,
  OperatorBuilder,
  type RealSpaceOperator,
  type Source,
  type Vec3,
  vec3,
  type VectorOperator,
  vectorOperator,
} from '@hall/core';
import { blochMatrix, type ComplexMatrix, multiply } from '@hall/linalg';
import { buildModel, type ModelDefinition } from '@hall/wannier';
import { expect, onTestFinished } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';

export const K: Vec3 = [0.11, 0.23, 0.37];
export const CUBE = [
  [3, 0, 0],
  [0, 3, 0],
  [0, 0, 3],
] as const;

export const codesOf = (model: BlochModel) => model.notes.map(({ code }) => code);
export const noteOf = (model: BlochModel, code: string) => model.notes.find((note) => note.code === code);

export const sourceOf = (name: string, content: string | Uint8Array): Source => ({
  name,
  bytes: Buffer.from(content),
});
export const sourcesOf = (files: Record<string, string | Uint8Array>) =>
  Object.entries(files).map(([name, content]) => sourceOf(name, content));

export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'hall wannier '));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export async function refusalOf(attempt: Promise<unknown>): Promise<InputError> {
  const outcome = await attempt.then(
    () => 'accepted',
    (error) => error,
  );
  expect(outcome).toBeInstanceOf(InputError);
  return outcome;
}

/** The largest difference of any element in real space. */
export function operatorGap(a: RealSpaceOperator, b: RealSpaceOperator): number {
  const builder = new OperatorBuilder(a.size);
  forEachTerm(a, (cell, row, column, re, im) => builder.add(cell, row, column, re, im));
  forEachTerm(b, (cell, row, column, re, im) => builder.add(cell, row, column, -re, -im));
  return builder.build().values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
}

export const vectorGap = (a: VectorOperator, b: VectorOperator) =>
  Math.max(...a.map((component, axis) => operatorGap(component, b[axis])));

export const matricesOf = (vector: VectorOperator, k = K) =>
  vector.map((component) => blochMatrix(component, k));

/** The largest element of [J_a, J_b] − i J_c over cyclic a, b, c. */
export function commutatorError(components: ComplexMatrix[]): number {
  return Math.max(
    ...components.map((c, axis) => {
      const [a, b] = [components[(axis + 1) % 3], components[(axis + 2) % 3]];
      const ba = multiply(b, a).data;
      const timesI = c.data.map((_, at) => (at % 2 ? c.data[at - 1] : -c.data[at + 1]));
      return maxDifference(
        multiply(a, b).data.map((value, at) => value - ba[at]),
        timesI,
      );
    }),
  );
}

/** Two atoms with s and p orbitals and seeded hoppings, whose spin-dependent part is weak. */
export function twoAtomModel(overrides: Partial<ModelDefinition> = {}): BlochModel {
  const random = seededRandom(7);
  const complex = (size: number) => ({ re: size * random(), im: size * random() });
  const orbitals = [
    [0, 0, 0],
    [0.5, 0.4, 0.3],
  ].flatMap((position) =>
    ['s', 'pz', 'px', 'py'].map((character) => ({ position, character, energy: random() })),
  );
  const pairs = orbitals.flatMap((_, row) => orbitals.map((_, column) => ({ row, column })));
  const elements = [
    ...pairs.filter(({ row, column }) => row < column),
    ...[
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ].flatMap((cell) => pairs.map((pair) => ({ ...pair, cell }))),
  ];
  const hopping = () => {
    const t = complex(1);
    return overrides.spinful
      ? [
          [t, complex(0.05)],
          [complex(0.05), t],
        ]
      : t;
  };
  return buildModel({
    lattice: [
      [3, 0.2, 0],
      [0, 3.5, 0.1],
      [0.3, 0, 4],
    ],
    orbitals,
    hoppings: elements.map((element) => ({ ...element, value: hopping() })),
    positionMatrices: elements.map((element) => ({
      ...element,
      value: [complex(0.1), complex(0.1), complex(0.1)],
    })),
    ...overrides,
  });
}

/** The same crystal with function i renumbered `place(i)` and replaced by its image in the cell `shift(i)`. */
export function relabelled(
  model: BlochModel,
  place: (i: number) => number,
  shift: (i: number) => Vec3 = () => [0, 0, 0],
): BlochModel {
  const move = (operator: RealSpaceOperator) => {
    const builder = new OperatorBuilder(operator.size);
    forEachTerm(operator, (cell, row, column, re, im) =>
      builder.add(
        vec3((a) => cell[a] + shift(row)[a] - shift(column)[a]),
        place(row),
        place(column),
        re,
        im,
      ),
    );
    return builder.build();
  };
  const moveVector = (vector: VectorOperator) => vectorOperator((axis) => move(vector[axis]));
  const centres: Vec3[] = [];
  model.centres.forEach((centre, i) => {
    centres[place(i)] = vec3((a) =>
      model.lattice.reduce((sum, row, b) => sum + shift(i)[b] * row[a], centre[a]),
    );
  });
  const { position, spin, orbital } = model;
  return {
    ...model,
    centres,
    hamiltonian: move(model.hamiltonian),
    position: position && moveVector(position),
    spin: spin && { ...spin, components: moveVector(spin.components) },
    orbital: orbital && { ...orbital, components: moveVector(orbital.components) },
  };
}

const i5 = (...values: readonly number[]) => values.map((value) => String(value).padStart(5)).join('');
const f12 = (value: number) => value.toFixed(6).padStart(12);
const e15 = (value: number) =>
  value
    .toExponential(7)
    .toUpperCase()
    .replace(/E([+-])(\d)$/, 'E$10$2')
    .padStart(16);

/** A model in Wannier90's formats. Cells along the first axis get the weight 2, unless they are those of a `mesh`. */
export function wannierText(model: BlochModel, mesh?: Vec3) {
  const { size } = model.hamiltonian;
  const found = new Map<string, Vec3>([['0,0,0', [0, 0, 0]]]);
  forEachTerm(model.hamiltonian, (cell) => found.set(cell.join(), cell));
  const cells = [...found.values()];
  const weights = cells.map((cell) =>
    mesh
      ? cells.filter((other) => mesh.every((n, a) => (other[a] - cell[a]) % n === 0)).length
      : 1 + Number(cell[0] !== 0),
  );
  const written = mesh ? 'written on  1Jan2020 at 12:00:00' : 'written today';
  const counts = ` ${size}\n ${cells.length}\n`;
  const weightLines = i5(...weights).replace(/(.{75})(?!$)/g, '$1\n');

  function blocks(operators: readonly RealSpaceOperator[], cellAbove: boolean, factor = 1) {
    const values = operators.map((operator) => {
      const map = new Map<string, number[]>();
      forEachTerm(operator, (cell, row, column, re, im) => map.set(`${cell} ${row} ${column}`, [re, im]));
      return map;
    });
    return cells
      .map((cell, index) => {
        const lines = Array.from({ length: size * size }, (_, element) => {
          const [row, column] = [element % size, Math.floor(element / size)];
          const parts = values.flatMap((map) => map.get(`${cell} ${row} ${column}`) ?? [0, 0]);
          const numbers = parts
            .map((part) => (cellAbove ? e15 : f12)(factor * part * weights[index]))
            .join('');
          return `${cellAbove ? '' : i5(...cell)}${i5(row + 1, column + 1)}${numbers}\n`;
        });
        return (cellAbove ? `\n${i5(...cell)}\n` : '') + lines.join('');
      })
      .join('');
  }

  const position = vectorOperator((axis) => {
    const builder = new OperatorBuilder(size);
    if (model.position) forEachTerm(model.position[axis], (...term) => builder.add(...term));
    model.centres.forEach((centre, i) => builder.add([0, 0, 0], i, i, centre[axis]));
    return builder.build();
  });
  const lattice = model.lattice.map((row) => `${row.map(f12).join('')}\n`).join('');
  const vector = (operator: VectorOperator, factor = 1) =>
    ` ${written}\n${counts}${blocks(operator, false, factor)}`;
  return {
    tb: ` ${written}\n${lattice}${counts}${weightLines}\n${blocks([model.hamiltonian], true)}${blocks(position, true)}`,
    hr: ` ${written}\n${counts}${weightLines}\n${blocks([model.hamiltonian], false)}`,
    r: vector(position),
    centres: ` ${size}\n centres\n${model.centres.map((centre) => `X ${centre.map(f12).join('')}\n`).join('')}`,
    cell: `begin unit_cell_cart\n${lattice}end unit_cell_cart\n`,
    vector,
    /** Leaves every element in its cell. */
    wsvec: `## written today\n${cells
      .flatMap((cell) =>
        Array.from(
          { length: size * size },
          (_, e) => `${i5(...cell, Math.floor(e / size) + 1, (e % size) + 1)}\n${i5(1)}\n${i5(0, 0, 0)}\n`,
        ),
      )
      .join('')}`,
  };
}

export const TWO_ATOMS = `num_iter = 0
begin atoms_frac
Ga 0 0 0
As 0.5 0.4 0.3
end atoms_frac
begin projections
Ga: s;p
As: p;s
end projections
`;

/** An `_hr.dat` of uncoupled functions, for tests that concern only the .win file. */
export function uncoupledHr(size: number): string {
  const orbitals = Array.from({ length: size }, () => ({ position: [0, 0, 0], energy: 1 }));
  return wannierText(buildModel({ lattice: CUBE, orbitals, hoppings: [] })).hr;
}
