import { InputError, type Source } from '@hall/core';
import type { Masses } from './masses.js';

/**
 * How Σ_b Φ_ab = 0 is imposed. `simple` changes the on-site blocks alone. `crystal` makes the least change to
 * all blocks, which is both matdyn.x's rule of that name and phonopy's symmetrisation.
 */
export type SumRule = 'none' | 'simple' | 'crystal';

export interface PhononFileOptions {
  /** In u, by element or label, in place of those in the files. */
  readonly masses?: Masses;
  /** `crystal` by default. ALAMODE's files always get `simple`. */
  readonly sumRule?: SumRule;
  /** A BORN file, in place of any charges among the sources. */
  readonly born?: Source;
  /** Whether the cell holds one sheet in the xy plane, with vacuum along the third lattice vector. */
  readonly sheet?: boolean;
  /** In K: the block of ALAMODE's `scph_dfc2` file to add. */
  readonly temperature?: number;
  readonly signal?: AbortSignal;
}

export const SUM_RULES: readonly SumRule[] = ['none', 'simple', 'crystal'];

export const FILE_OPTIONS = ['masses', 'sumRule', 'born', 'sheet', 'temperature', 'signal'];

export function checkChoice(name: string, value: unknown, choices: readonly unknown[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new InputError(`${name} is ${JSON.stringify(value)}`, `Choose from ${choices.join(', ')}.`);
}
