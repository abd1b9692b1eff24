// The self-adaptive constraint beside fixed penalties, each from the same start ([Cai] Fig. 2b and Table S1).
import type { Note, Quantity } from '@hall/core';
import { parseOptions } from '@hall/core/options';
import type { DftResult, DftSystem, SpinConstraint } from '../types.js';
import { COMPARISON_OPTIONS, type ComparisonOptions } from './options.js';
import { scanWith } from './scan.js';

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
  const { penalties } = parseOptions(COMPARISON_OPTIONS, options);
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
