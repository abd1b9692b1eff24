import { forEachTerm, norm, type Note, toCartesian, type Vec3, type VectorOperator } from '@hall/core';
import { baseName, info, minus, plus, warning } from '@hall/core/internal';
import type { Geometry } from '../assemble/nearest-images.js';
import { originNotes } from '../assemble/position-origin.js';
import { cellKey } from '../cells.js';
import type { Win } from '../files/win.js';
import type { PositionFormula } from '../options.js';
import type { Checkpoint } from './chk.js';

/** In Å. */
const MAX_CENTRE_ERROR = 0.05;

/** The share of ‖S‖² that may join functions more than this many Å apart. */
const DISTANT_SPIN = { share: 0.25, distance: 2 };

const FORMULAS: Record<PositionFormula, string> = {
  plain: "postw90's finite differences for transl_inv = false",
  'transl-inv': "postw90's finite differences for transl_inv = true",
  midpoint:
    'finite differences about the midpoint of each pair of functions, which do not depend on the origin',
};

export const NO_POSITION_NOTE = warning(
  'no-anomalous-position',
  'The anomalous position is omitted, as there is no .mmn file. It can change the orbital Hall conductivity ' +
    'even in sign: put the .mmn file of the run beside the checkpoint.',
);

/** The largest distance of the diagonal of r from a centre. */
function centreError(position: VectorOperator): number {
  const squares = new Float64Array(position[0].size);
  for (const component of position) {
    forEachTerm(component, (cell, row, column, re) => {
      if (row === column && cellKey(cell) === 0) squares[row] += re ** 2;
    });
  }
  return Math.sqrt(Math.max(...squares));
}

export function positionNotes(
  file: string,
  formula: PositionFormula,
  position: VectorOperator,
  geometry: Geometry,
  mesh: Vec3,
): Note[] {
  const notes = [
    info('position-formula', `The position matrix comes from ${baseName(file)}, by ${FORMULAS[formula]}.`),
  ];
  if (formula === 'midpoint') return notes;
  const error = centreError(position);
  if (error > MAX_CENTRE_ERROR) {
    const message =
      `As in postw90, the diagonal of the position matrix misses a centre by ${error.toFixed(2)} Å, so every ` +
      'response depends on the origin. Set positionFormula (--position-formula) to midpoint.';
    notes.push(warning('position-diagonal', message));
  }
  return [...notes, ...originNotes(geometry, mesh)];
}

/** S is local, but not in the phases of another run. With overlaps there is a sharper test. */
export function distantSpinNotes(file: string, spin: VectorOperator, checkpoint: Checkpoint): Note[] {
  const { lattice, centres } = checkpoint;
  let [distant, total] = [0, 0];
  for (const component of spin) {
    forEachTerm(component, (cell, row, column, re, im) => {
      const apart = norm(minus(plus(toCartesian(cell, lattice), centres[column]), centres[row]));
      total += re ** 2 + im ** 2;
      if (apart > DISTANT_SPIN.distance) distant += re ** 2 + im ** 2;
    });
  }
  if (distant <= DISTANT_SPIN.share * total) return [];
  const message =
    `${Math.round((100 * distant) / total)}% of S joins distant functions, so ${baseName(file)} and ` +
    `${baseName(checkpoint.file)} may come from different runs. The .mmn file beside them would settle it.`;
  return [warning('files-from-different-runs', message, ['spin'])];
}

/** Where hall and postw90 part. */
export function settingNotes({ mesh }: Checkpoint, win?: Win): Note[] {
  const notes: Note[] = [];
  if (win?.useImages !== false && norm(mesh.shift) > 0) {
    const message =
      'The ab initio mesh leaves out Γ, so each image of an element has its own phase. Wannier90 3.1 omits ' +
      'those phases, and its results with use_ws_distance may differ.';
    notes.push(info('shifted-mesh', message));
  }
  const shifts = [
    ...(win?.entries.number('scissors_shift') ? ['scissors_shift'] : []),
    ...(win?.entries.logical('shc_bandshift') ? ['shc_bandshift'] : []),
  ];
  if (shifts.length > 0) {
    const message = `The bands are not shifted, though postw90 would apply ${shifts.join(' and ')}.`;
    notes.push(warning('band-shift-ignored', message));
  }
  return notes;
}
