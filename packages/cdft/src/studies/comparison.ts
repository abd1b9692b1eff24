// The self-adaptive constraint beside fixed penalties, each from the same start (Fig. 2b and Table S1).
import type { Note, Quantity } from '@hall/core';
import { checkNames } from '@hall/core/internal';
import { ConvergenceError, runDft } from '../run.js';
import { checkValue, isPositive } from '../setup/check-system.js';
import type { DftResult, DftSystem, SpinConstraint } from '../types.js';
import type { ScanOptions } from './scan.js';

export interface ComparisonOptions extends Omit<ScanOptions, 'store'> {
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
  checkNames(options, ['penalties', 'onIteration', 'onProgress', 'runner', 'signal']);
  const { penalties = [1, 3, 10, 30], onIteration, onProgress, runner, signal } = options;
  checkValue(
    'the list of penalties',
    penalties,
    (list) => Array.isArray(list) && list.every(isPositive),
    'Give positive numbers in eV/μB².',
  );
  const results: DftResult[] = [];
  for (const [point, penalty] of [undefined, ...penalties].entries()) {
    onProgress?.({ done: point, total: penalties.length + 1 });
    const control = { runner, signal, constraint: { ...constraint, penalty } };
    const run = await runDft(system, {
      ...control,
      onIteration: (iteration) => onIteration?.(iteration, point),
    }).catch((error) => {
      if (penalty && error instanceof ConvergenceError) return error.run;
      throw error;
    });
    results.push(run.result);
  }
  onProgress?.({ done: results.length, total: results.length });
  const [adaptive, ...penalised] = results;
  return {
    schema: 'hall/dft-comparison/1',
    adaptive,
    penalties: { unit: 'eV/μB²', value: penalties },
    penalised,
    notes: adaptive.notes,
  };
}
