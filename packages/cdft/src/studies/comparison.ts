// The self-adaptive constraint beside fixed penalties, each from the same start (Fig. 2b and Table S1).
import type { Note, Quantity } from '@hall/core';
import { checkNames } from '@hall/core/internal';
import { checkValue, isPositive } from '../setup/check-system.js';
import type { DftResult, DftSystem, SpinConstraint } from '../types.js';
import { SCAN_OPTIONS, type ScanOptions, scanWith } from './scan.js';

export interface ComparisonOptions extends ScanOptions {
  /** In eV/μB². */
  readonly penalties?: readonly number[];
}

export interface ConstraintComparison {
  readonly schema: 'hall/dft-comparison/1';
  readonly adaptive: DftResult;
  readonly penalties: Quantity<readonly number[]>;
  /** One for each penalty. A strong one may fail to converge, and then says so. */
  readonly penalised: readonly DftResult[];
  readonly notes: readonly Note[];
}

export async function compareConstraints(
  system: DftSystem,
  constraint: SpinConstraint,
  options: ComparisonOptions = {},
): Promise<ConstraintComparison> {
  checkNames(options, ['penalties', ...SCAN_OPTIONS]);
  const { penalties = [1, 3, 10, 30] } = options;
  checkValue(
    'the list of penalties',
    penalties,
    (list) => Array.isArray(list) && list.every(isPositive),
    'Give positive numbers in eV/μB².',
  );
  const points = [undefined, ...penalties].map((penalty) => ({ constraint: { ...constraint, penalty } }));
  const [adaptive, ...penalised] = await scanWith(system, points, options, {
    keep: ({ result }) => result,
    inputs: [system.maxIterations, system.mixing],
    mayFail: (point) => point.constraint!.penalty !== undefined,
  });
  return {
    schema: 'hall/dft-comparison/1',
    adaptive,
    penalties: { unit: 'eV/μB²', value: penalties },
    penalised,
    notes: adaptive.notes,
  };
}
