import { InputError } from '@hall/core';
import type { PhononModel } from '../model.js';

/**
 * The fourth derivatives Φ_ijkl of the energy, as a list of terms. The index 3n·c + 3a + α stands for axis α of
 * atom a, of n, in cell c. A term has its first index in the home cell and the others in ascending order; it
 * stands for every distinct ordering of those three. Terms with the same indices add up.
 */
export interface QuarticConstants {
  /** Three integers for each cell, starting with the home cell (0, 0, 0). */
  readonly cells: Int32Array;
  /** Four for each term. */
  readonly indices: Uint32Array;
  /** One for each term, in eV/Å⁴. */
  readonly values: Float64Array;
}

/** A crystal with the energy ½ Σ Φ_ij u_i u_j + (1/24) Σ Φ_ijkl u_i u_j u_k u_l. Plain data. */
export interface AnharmonicModel {
  readonly harmonic: PhononModel;
  readonly quartic: QuarticConstants;
}

/** The number of distinct orderings of three indices. */
export const orderings = (j: number, k: number, l: number): number =>
  j === k && k === l ? 1 : j === k || k === l || j === l ? 3 : 6;

/** `size` is three times the number of atoms. */
export function checkQuartic({ cells, indices, values }: QuarticConstants, size: number): void {
  const typed =
    cells instanceof Int32Array && indices instanceof Uint32Array && values instanceof Float64Array;
  if (!typed || cells.length % 3 !== 0 || indices.length !== 4 * values.length) {
    throw new InputError(
      'the arrays of the quartic constants do not fit together',
      'Give cells as an Int32Array of triples, and four indices (Uint32Array) for each value (Float64Array).',
    );
  }
  if (cells.subarray(0, 3).join() !== '0,0,0')
    throw new InputError('the cells of the quartic constants do not start at home', 'List (0, 0, 0) first.');
  const limit = (size * cells.length) / 3;
  for (let term = 0, at = 0; term < values.length; term++, at += 4) {
    const ascending = indices[at + 1] <= indices[at + 2] && indices[at + 2] <= indices[at + 3];
    if (indices[at] < size && ascending && indices[at + 3] < limit && Number.isFinite(values[term])) continue;
    throw new InputError(
      `quartic term ${term} has the indices ${indices.subarray(at, at + 4).join(', ')} and the value ${values[term]}`,
      `Give a first index below ${size}, the others in ascending order below ${limit}, and a finite value.`,
    );
  }
}
