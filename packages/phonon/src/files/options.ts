import { InputError, type Source } from '@hall/core';
import type { SumRule } from '../model.js';
import type { Masses } from './masses.js';

export type { SumRule };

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
