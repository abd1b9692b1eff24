import {
  baseName,
  forEachTerm,
  info,
  InputError,
  norm,
  type Note,
  toCartesian,
  type VectorOperator,
} from '@hall/core';
import { minus, plus } from '@hall/core/math';
import { SAME_RUN } from '../files/matrix-table.js';
import type { PositionFormula } from '../options.js';
import type { Checkpoint } from './chk.js';

/** The share of ‖S‖² that may join functions more than this many Å apart. */
const DISTANT_SPIN = { share: 0.25, distance: 2 };

const FORMULAS: Record<PositionFormula, string> = {
  plain: "postw90's finite differences for transl_inv = false",
  'transl-inv': "postw90's finite differences for transl_inv = true",
  midpoint:
    'finite differences about the midpoint of each pair of functions, which do not depend on the origin',
};

export const formulaNote = (file: string, formula: PositionFormula): Note =>
  info('position-formula', `The position matrix comes from ${baseName(file)}, by ${FORMULAS[formula]}.`);

/** S is local, but not in the phases of another run. With overlaps there is a sharper test. */
export function checkSpinIsLocal(file: string, spin: VectorOperator, checkpoint: Checkpoint): void {
  const { lattice, centres } = checkpoint;
  let [distant, total] = [0, 0];
  for (const component of spin) {
    forEachTerm(component, (cell, row, column, re, im) => {
      const apart = norm(minus(plus(toCartesian(cell, lattice), centres[column]), centres[row]));
      total += re ** 2 + im ** 2;
      if (apart > DISTANT_SPIN.distance) distant += re ** 2 + im ** 2;
    });
  }
  if (distant <= DISTANT_SPIN.share * total) return;
  throw new InputError(
    `${Math.round((100 * distant) / total)}% of S joins distant functions, so the file does not go with ${checkpoint.file}`,
    `${SAME_RUN} If it is of that run, put the .mmn file beside them, which settles it.`,
    { file },
  );
}
