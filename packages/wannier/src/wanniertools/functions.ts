// The spin and the centre of each function. WannierTools turns every Hamiltonian into blocked order, and then counts
// its projectors and centres once for spin up and once for spin down.
import { baseName, InputError, type Note, toCartesian, toReduced, type Vec3, warning } from '@hall/core';
import { minus } from '@hall/core/math';
import {
  describeTest,
  indexPairs,
  LARGE_SHARE,
  type Order,
  sharpened,
  testOrders,
} from '../assemble/spin-evidence.js';
import { nearestCell } from '../cells.js';
import type { HamiltonianTable } from '../files/matrix-files.js';
import type { ParseOptions } from '../options.js';
import type { Input } from './input.js';

export const sitesOf = ({ projectors, atoms, lattice }: Input): Vec3[] =>
  projectors.map(({ atom }) => toCartesian(atoms[atom].position, lattice));

/** Whether WANNIER_CENTRES pairs its centres as Wannier90 prints those of interleaved spins. */
function areCentresInterleaved({ centres, lattice }: Input): boolean {
  if (!centres) return false;
  const apart = (order: Order): number =>
    indexPairs(order, centres.length).reduce(
      (sum, [up, down]) =>
        sum + nearestCell(toReduced(minus(centres[up], centres[down]), lattice), lattice).distance,
      0,
    );
  return 4 * apart('interleaved') < apart('blocked') - 0.1;
}

export interface Spins {
  readonly order: Order;
  /** Whether the Hamiltonian shows the order, or the user declares it. */
  readonly isSettled: boolean;
  /** Whether an ab initio Hamiltonian has no pairs of spins in that order, as after localisation. */
  readonly isUnpaired: boolean;
  readonly notes: readonly Note[];
}

/** More cells than a model made by hand has. */
const MANY_CELLS = 60;

/** The Hamiltonian comes before Package, which names a program and is often wrong: VASP 6 interleaves the spins. */
export function spinOrderOf(input: Input, hamiltonian: HamiltonianTable, { spinOrder }: ParseOptions): Spins {
  const evidence = { hamiltonian, lattice: input.lattice };
  const test = sharpened(testOrders(evidence)!, evidence);
  const declared = spinOrder === 'none' ? undefined : spinOrder;
  if (declared && test.winner && declared !== test.winner) {
    throw new InputError(
      `the spins are ${test.winner}, not ${declared} (${describeTest(test)})`,
      `Drop \`spinOrder\`, or set it to ${test.winner}.`,
      { file: hamiltonian.file },
    );
  }
  const order = declared ?? test.winner ?? (areCentresInterleaved(input) ? 'interleaved' : input.spinOrder);
  const isSettled = Boolean(declared ?? test.winner);
  const isComputed = hamiltonian.writtenAt !== undefined || hamiltonian.cells.length > MANY_CELLS;
  const isUnpaired = !isSettled && isComputed && hamiltonian.size > 2 && test[order].share > 2 * LARGE_SHARE;
  const found = { order, isSettled, isUnpaired };
  if (declared || order === input.spinOrder) return { ...found, notes: [] };
  const message =
    `The spins are ${order}, as ${test.winner ? 'the Hamiltonian' : 'WANNIER_CENTRES'} shows. By the Package of ` +
    `${baseName(input.file)} WannierTools takes them as ${input.spinOrder}, so its results may differ.`;
  return { ...found, notes: [warning('package-overruled', message)] };
}

/** In the order of the file's functions. */
export function centresOf(input: Input, order?: Order): readonly Vec3[] {
  const sites = sitesOf(input);
  if (!order) return input.centres ?? sites;
  const listed = input.centres ?? [...sites, ...sites];
  const from = indexPairs(areCentresInterleaved(input) ? 'interleaved' : 'blocked', listed.length);
  const centres = [...listed];
  indexPairs(order, listed.length).forEach((pair, orbital) =>
    pair.forEach((index, spin) => (centres[index] = listed[from[orbital][spin]])),
  );
  return centres;
}
