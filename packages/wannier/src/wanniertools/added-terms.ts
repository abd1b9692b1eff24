// What WannierTools adds to the Hamiltonian of the file, or takes from it.
import { baseName, info, InputError, norm, type Note, toCartesian, type Vec3 } from '@hall/core';
import { cellKey, minus, plus } from '@hall/core/math';
import { indexPairs, type Order } from '../assemble/spin-evidence.js';
import type { HamiltonianTable } from '../files/matrix-files.js';
import type { Elements } from './elements.js';
import type { Input } from './input.js';

/** In Å: WannierTools takes a gap of 9 bohr between layers of atoms for vacuum. */
const VACUUM = 4.76;

function hasVacuum({ atoms, lattice }: Input): boolean {
  return lattice.some((row, axis) => {
    const heights = atoms
      .map(({ position }) => position[axis] - Math.floor(position[axis]))
      .sort((a, b) => a - b);
    return heights.some((from, i) => ((heights[i + 1] ?? heights[0] + 1) - from) * norm(row) > VACUUM);
  });
}

/** The refusal of an input that asks for what hall cannot treat rightly. */
export function refusalOf(input: Input): InputError | undefined {
  if (input.unsupported || !input.electricField || !hasVacuum(input)) return input.unsupported;
  return new InputError(
    'the input sets an electric field across the layers, which hall does not add',
    'Remove the line, and add the potential to the diagonal of the Hamiltonian.',
    input.electricField,
  );
}

export function checkCutoff(
  { cutoff, lattice, file }: Input,
  list: Elements,
  centres: readonly Vec3[],
): void {
  if (cutoff === undefined) return;
  const { size, cellOf, elements, values } = list;
  const vectors = list.cells.map((cell) => toCartesian(cell, lattice));
  const isKept = (element: number, n: number): boolean =>
    (values[2 * n] === 0 && values[2 * n + 1] === 0) ||
    norm(minus(plus(vectors[cellOf[n]], centres[element % size]), centres[Math.floor(element / size)])) <=
      cutoff;
  if (elements.every(isKept)) return;
  throw new InputError(
    `Rcut drops the hoppings beyond ${cutoff} Å, which hall does not do`,
    'Remove it, to use the whole Hamiltonian.',
    { file },
  );
}

/** Adds zeeman · σ/2 to each orbital, in place. */
export function addZeeman(table: HamiltonianTable, [x, y, z]: Vec3, order: Order): void {
  const home = table.cells.findIndex((cell) => cellKey(cell) === 0);
  const [matrix, half] = [table.components[0][home], table.weights[home] / 2];
  const add = (row: number, column: number, re: number, im: number): void => {
    matrix[2 * (row * table.size + column)] += half * re;
    matrix[2 * (row * table.size + column) + 1] += half * im;
  };
  for (const [up, down] of indexPairs(order, table.size)) {
    add(up, up, z, 0);
    add(down, down, -z, 0);
    add(up, down, x, -y);
    add(down, up, x, y);
  }
}

export function addedNotes({ file, zeeman, electricField }: Input): Note[] {
  const name = baseName(file);
  const added =
    zeeman &&
    `The Zeeman term of ${name} was added: Δ·σ/2 with Δ = (${zeeman.map((x) => Number(x.toPrecision(4)) + 0).join(', ')}) eV.`;
  const ignored = `The electric field of ${name} acts on WannierTools' slabs alone, and not on this bulk model.`;
  return [
    ...(added ? [info('zeeman-added', added)] : []),
    ...(electricField ? [info('electric-field-unused', ignored)] : []),
  ];
}
