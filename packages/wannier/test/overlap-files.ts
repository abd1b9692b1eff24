// Small models with an overlap matrix, as WannierTools' files.
import type { BlochModel } from '@hall/core';
import { buildModel } from '@hall/wannier';
import { CUBE } from './support.js';
import { inputText, sparseText } from './wanniertools-files.js';

export interface Pair {
  readonly hamiltonian: BlochModel;
  readonly overlap: BlochModel;
}

export const overlapFiles = ({ hamiltonian, overlap }: Pair) => ({
  'H.dat': sparseText(hamiltonian),
  'S.dat': sparseText(overlap),
});

export const overlapInput = (model: BlochModel, cards: string, system = 'SOC = 0', files = ''): string =>
  inputText(model, {
    hr: 'H.dat',
    files: `Is_Sparse_Hr = T, Orthogonal_Basis = F, Overlapfile = 'S.dat'\n${files}`,
    system,
    cards,
  });

/** One orbital, which hops along the given axes. */
export const cubic = (energy: number, value: number, axes = [0]): BlochModel =>
  buildModel({
    lattice: CUBE,
    orbitals: [{ position: [0, 0, 0], energy }],
    hoppings: axes.map((axis) => ({ row: 0, column: 0, cell: [0, 1, 2].map((i) => +(i === axis)), value })),
  });

export const CHAIN: Pair = { hamiltonian: cubic(0.5, -1), overlap: cubic(1, 0.2) };
export const CHAIN_INPUT = overlapInput(
  CHAIN.hamiltonian,
  'ATOM_POSITIONS\n1\nDirect\nH 0 0 0\nPROJECTORS\n1\nH s\n',
);
