// The anomalous position of a model from text files.
import { InputError, vectorOperator, type Vec3 } from '@hall/core';
import type { MatrixTable } from '../files/matrix-table.js';
import type { PositionFormula } from '../options.js';
import type { Geometry } from './nearest-images.js';
import { type Layout, toOperator } from './operators.js';
import {
  freedOfOrigin,
  hermitisedNote,
  noPositionNote,
  type PositionParts,
  withOriginError,
} from './position-origin.js';

/** In Å, of the change in taking the Hermitian part. Wannier90's finite differences leave a tenth of `damaged` or so. */
const CHANGE = { rounding: 1e-5, damaged: 0.5 };

/** `table` is the position matrix less the centres, `mesh` that of the run, and `formula` the one asked for. */
export function anomalousPosition(
  table: MatrixTable | undefined,
  layout: Layout,
  geometry: Geometry,
  mesh?: Vec3,
  formula?: PositionFormula,
): PositionParts {
  if (!table)
    return {
      notes: [
        noPositionNote('no _tb.dat or _r.dat file holds it. Wannier90 writes it with write_tb = true.'),
      ],
    };
  const { file } = table;
  const components = [0, 1, 2].map((axis) => toOperator(table, axis, layout));
  const change = Math.max(...components.map((component) => component.change));
  const position = vectorOperator((axis) => components[axis].operator);
  // With transl_inv_full, newer versions write the midpoint formula, which is Hermitian.
  const isFree =
    !mesh || table.writtenAt === undefined || (formula === 'midpoint' && change < CHANGE.rounding);
  const run = { ...geometry, file, mesh: mesh! };
  const parts: PositionParts = isFree
    ? { position, notes: [] }
    : formula === 'transl-inv'
      ? withOriginError(position, run, formula)
      : freedOfOrigin(position, run);
  if (!parts.position) return parts;
  if (change > CHANGE.damaged && !parts.positionError) {
    throw new InputError(
      `the position matrix is far from Hermitian: making it so would change an element by ${change.toPrecision(2)} Å`,
      'Write the file again if it is damaged. Else read the .chk, .eig and .mmn files, or use a finer mp_grid.',
      { file },
    );
  }
  return { ...parts, notes: [hermitisedNote(change), ...parts.notes] };
}
