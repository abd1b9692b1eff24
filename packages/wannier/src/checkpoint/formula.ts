import type { Win } from '../files/win.js';
import type { PositionFormula } from '../options.js';

/** The position formula that a .win file names, if any. `midpoint` is postw90's transl_inv_full. */
export function namedFormula(win?: Win): PositionFormula | undefined {
  const [full, diagonal] = ['transl_inv_full', 'transl_inv'].map((name) => win?.entries.logical(name));
  if (full) return 'midpoint';
  if (diagonal) return 'transl-inv';
  return (full ?? diagonal) === undefined ? undefined : 'plain';
}
