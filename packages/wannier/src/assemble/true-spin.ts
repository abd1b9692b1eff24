// The spin matrices of the ab initio states show the order of the spins directly, in the signs of ⟨i| S_z |i⟩.
import { baseName, forEachTerm, type VectorOperator } from '@hall/core';
import { cellKey } from '@hall/core/math';
import { indexPairs, type OrderTest } from './spin-evidence.js';

/** A function is up or down from this size of S_z, which is 1/2 for a pure state. */
const DECISIVE_SPIN = 0.3;

export interface TrueSpin {
  readonly file: string;
  readonly components: VectorOperator;
}

/** Where the spin fits one order, it overrules the Hamiltonian. */
export function withTrueSpin(test: OrderTest | undefined, spin?: TrueSpin): OrderTest | undefined {
  if (!test || !spin) return test;
  const z = new Float64Array(spin.components[2].size);
  forEachTerm(spin.components[2], (cell, row, column, re) => {
    if (row === column && cellKey(cell) === 0) z[row] = re;
  });
  const fitting = (['interleaved', 'blocked'] as const).filter((order) =>
    indexPairs(order, z.length).every(([up, down]) => z[up] > DECISIVE_SPIN && z[down] < -DECISIVE_SPIN),
  );
  return fitting.length === 1 ? { ...test, winner: fitting[0], shownBy: baseName(spin.file) } : test;
}
