// Φ(−R) = Φ(R)ᵀ and Σ_b Φ_ab = 0. A file that is far from either has lost entries, or comes from a free fit.
import {
  forEachTerm,
  info,
  InputError,
  type Note,
  OperatorBuilder,
  type RealSpaceOperator,
} from '@hall/core';
import { HOME, largestSize, scaled } from '@hall/core/math';
import { shown } from '../files/blocks.js';
import { DOUBTFUL } from '../files/born.js';

/** As a share of the largest force constant: what rounding explains. */
const ROUNDING = 1e-6;

/** The sum of `parts`, averaged with its transpose, with the drift taken from the on-site blocks. */
export function withSumRules(
  parts: readonly RealSpaceOperator[],
  file: string,
): { forceConstants: RealSpaceOperator; notes: Note[] } {
  const { size } = parts[0];
  const [builder, asymmetry] = [new OperatorBuilder(size), new OperatorBuilder(size)];
  const drift = new Float64Array(3 * size);
  for (const part of parts) {
    forEachTerm(part, (cell, row, column, value) => {
      const opposite = scaled(cell, -1);
      builder.add(cell, row, column, value / 2).add(opposite, column, row, value / 2);
      asymmetry.add(cell, row, column, value).add(opposite, column, row, -value);
      drift[3 * row + (column % 3)] += value / 2;
      drift[3 * column + (row % 3)] += value / 2;
    });
  }
  drift.forEach((value, at) => {
    const row = Math.floor(at / 3);
    const column = row - (row % 3) + (at % 3);
    builder.add(HOME, row, column, -value / 2).add(HOME, column, row, -value / 2);
  });
  const violation = Math.max(largestSize(drift), largestSize(asymmetry.build().values));
  const share = violation / largestSize(parts[0].values);
  const problem = `force constants break the sum rules by ${shown(violation)} eV/Å²`;
  if (share > DOUBTFUL) {
    const remedy = 'Check that no entry was lost, and fit them with translational invariance (ICONST).';
    throw new InputError(`the ${problem}`, remedy, { file });
  }
  const note = info('sum-rule', `The ${problem}, which was corrected.`);
  return { forceConstants: builder.build(), notes: share > ROUNDING ? [note] : [] };
}
