import { type Atom, InputError, type Mat3, norm, type Place, type Source, type Vec3 } from '@hall/core';
import { isVec3 } from '@hall/core/internal';
import type { Attempt } from './assemble/atomic-basis.js';
import type { Projection } from './files/projections.js';
import type { Surroundings } from './files/dft-run.js';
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
  /**
   * True reads `.chk`, `.eig`, `.mmn` and `.spn`, and false reads `_tb.dat` or `_hr.dat`. By default a checkpoint is read
   * if it offers more than the text files and has their Hamiltonian.
   */
  readonly checkpoint?: boolean;
  /**
   * By default `midpoint`, unless the `.win` file sets `transl_inv`. It implies `checkpoint`, except that without one
   * `transl-inv` takes the position of the text files as it stands.
   */
  readonly positionFormula?: PositionFormula;
  /** Found from the Hamiltonian by default. An order that the Hamiltonian contradicts is refused. */
  readonly spinOrder?: SpinOrder;
  /** The Cartesian direction along which the files quantise spin, as VASP's SAXIS. By default it is found. */
  readonly spinAxis?: Vec3;
  /** Keeps an S or L that would be left out as doubtful. */
  readonly trust?: readonly ('spin' | 'orbital')[];
  /** The electrons per state: by default 2 if the model has no spin, keeps time reversal and is no channel of a magnet. */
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

/** The options, with what was found beside the seed. */
export interface SeedOptions extends ParseOptions {
  readonly surroundings?: Surroundings;
  /** Those of a structure file, where no .win file lists them. */
  readonly atoms?: readonly Atom[];
  /** The orbitals that WannierTools' input lists, in place of the projections of a .win file. */
  readonly projectors?: Attempt<Projection[]>;
}

export function checkSpinAxis(axis: Vec3, place?: Place): Vec3 {
  if (isVec3(axis) && norm(axis) > 0) return axis;
  throw new InputError('the spin axis is no direction', 'Give three numbers that are not all zero.', place);
}

export const wantsCheckpoint = (options: Pick<ParseOptions, 'checkpoint' | 'positionFormula'>): boolean =>
  options.checkpoint ?? options.positionFormula !== undefined;

export function checkOptions(options: ParseOptions): void {
  const { spinOrder, spinDegeneracy, spinAxis, trust = [], positionFormula, checkpoint } = options;
  if (spinAxis !== undefined) checkSpinAxis(spinAxis);
  if (!Array.isArray(trust) || !trust.every((name) => name === 'spin' || name === 'orbital')) {
    throw new InputError(
      `trust is "${String(trust)}"`,
      'Set trust (--trust) to a list of spin, orbital or both.',
    );
  }
  if (checkpoint === false && positionFormula && positionFormula !== 'transl-inv') {
    throw new InputError(
      `positionFormula (--position-formula) ${positionFormula} needs the checkpoint`,
      'Drop it, or drop checkpoint: false (--no-checkpoint).',
    );
  }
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
