import { InputError, type Mat3, type Source, type Vec3 } from '@hall/core';
import type { ReadLimits } from './memory.js';

/** `interleaved` is 1↑ 1↓ 2↑ 2↓ …, `blocked` is 1↑ 2↑ … 1↓ 2↓ …, and `none` is a basis without spin. */
export type SpinOrder = 'interleaved' | 'blocked' | 'none';

const POSITION_FORMULAS = ['plain', 'transl-inv', 'midpoint'] as const;

/**
 * The finite differences that turn the overlaps of a `.mmn` file into position matrices. `plain` and `transl-inv`
 * are postw90's for `transl_inv` false and true. `midpoint` depends neither on the origin nor on the cell to
 * which a function is assigned.
 */
export type PositionFormula = (typeof POSITION_FORMULAS)[number];

export interface ParseOptions extends ReadLimits {
  /** Reads `.chk`, `.eig`, `.mmn` and `.spn` even where there is a `_tb.dat` or `_hr.dat` file. */
  readonly checkpoint?: boolean;
  /** Implies `checkpoint`. By default `plain`, or `transl-inv` if the `.win` file sets `transl_inv`. */
  readonly positionFormula?: PositionFormula;
  /** Found from the Hamiltonian by default. An order that the Hamiltonian contradicts is refused. */
  readonly spinOrder?: SpinOrder;
  /** The electrons per state: by default 2 for a basis without spin, else 1. */
  readonly spinDegeneracy?: 1 | 2;
  /** Lines in the syntax of the projections block. They replace that block and `select_projections`. */
  readonly projections?: string;
  /** Rows in Å, for files that hold no lattice. */
  readonly lattice?: Mat3;
  /** The Cartesian centre of each function in Å, for files that hold no position matrix. */
  readonly centres?: readonly Vec3[];
  /** S in units of ħ, in the layout of `_r.dat`. */
  readonly spinMatrices?: Source;
  /** L in units of ħ, in the layout of `_r.dat`. */
  readonly orbitalMatrices?: Source;
}

export const wantsCheckpoint = (options: Pick<ParseOptions, 'checkpoint' | 'positionFormula'>): boolean =>
  Boolean(options.checkpoint || options.positionFormula);

export function checkOptions({ spinOrder, spinDegeneracy, positionFormula }: ParseOptions): void {
  if (positionFormula !== undefined && !POSITION_FORMULAS.includes(positionFormula)) {
    throw new InputError(
      `"${positionFormula}" is no position formula`,
      `Set positionFormula (--position-formula) to one of ${POSITION_FORMULAS.join(', ')}.`,
    );
  }
  if (spinOrder !== undefined && !['interleaved', 'blocked', 'none'].includes(spinOrder)) {
    throw new InputError(
      `"${spinOrder}" is no spin order`,
      'Set spinOrder (--spin-order) to interleaved, blocked or none.',
    );
  }
  if (spinDegeneracy !== undefined && spinDegeneracy !== 1 && spinDegeneracy !== 2) {
    throw new InputError(
      `the spin degeneracy is ${spinDegeneracy}`,
      'Set spinDegeneracy (--spin-degeneracy) to 1 or 2.',
    );
  }
}
