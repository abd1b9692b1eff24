// S and L of a model from files: the user's matrices, or else on-site ones, or else a note on why not.
import { type AngularMomentum, type AtomicOrbital, InputError, type Note, vectorOperator } from '@hall/core';
import { baseName, info, warning } from '@hall/core/internal';
import {
  channelSpin,
  ON_SITE_ORBITAL_NOTE,
  ON_SITE_SPIN_NOTE,
  onSiteOrbitalMoment,
  onSiteSpin,
  pairSpin,
} from '../basis/on-site.js';
import type { MatrixTable } from '../files/matrix-table.js';
import type { Attempt } from './atomic-basis.js';
import { checkHermitian } from './hermiticity.js';
import { type Layout, toOperator } from './operators.js';
import type { SpinContent } from './spin-content.js';
import type { SpinArrangement } from './spin-order.js';

/** In units of ħ. */
const HERMITIAN_TOLERANCE = 1e-4;

/** The mean of S_c² over any set of states is at most 1/4, and that of σ_c² is near 1. */
const MAX_MEAN_SQUARE_SPIN = 0.3;

export interface Moment {
  readonly moment?: AngularMomentum;
  readonly notes: readonly Note[];
}

function supplied(table: MatrixTable, layout: Layout, symbol: string, response: string): Required<Moment> {
  checkHermitian(table, layout.hamiltonian, symbol, HERMITIAN_TOLERANCE);
  return {
    moment: {
      components: vectorOperator((axis) => toOperator(table, axis, layout).operator),
      source: 'supplied',
    },
    notes: [
      info(`supplied-${response}-matrices`, `${symbol} comes from ${baseName(table.file)}.`, [response]),
    ],
  };
}

export function suppliedOrbitalMoment(table: MatrixTable, layout: Layout): Moment {
  return supplied(table, layout, 'L', 'orbital');
}

export function suppliedSpin(table: MatrixTable, layout: Layout): Moment {
  const spin = supplied(table, layout, 'S', 'spin');
  const meanSquare = Math.max(
    ...spin.moment.components.map(
      ({ values, size }) => values.reduce((sum, value) => sum + value ** 2, 0) / size,
    ),
  );
  if (meanSquare > MAX_MEAN_SQUARE_SPIN) {
    throw new InputError(
      `a component has the mean square ${meanSquare.toPrecision(2)}, where a spin has at most 0.25`,
      'If these are Pauli matrices, halve them: spinMatrices (--spin-matrices) takes S = σ/2, in units of ħ.',
      { file: table.file },
    );
  }
  if (meanSquare > MAX_MEAN_SQUARE_SPIN / 3) return spin;
  const message = `S has the mean square ${meanSquare.toPrecision(2)} at most, where 0.25 is usual. Check that its unit is ħ.`;
  return { ...spin, notes: [...spin.notes, warning('spin-too-small', message, ['spin'])] };
}

export function approximateSpin(
  { kind }: SpinContent,
  { pairs, doubt }: SpinArrangement,
  basis: Attempt<readonly AtomicOrbital[]>,
  size: number,
): Moment {
  if (kind === 'none') return { notes: [] };
  if (kind === 'up' || kind === 'down') return { moment: channelSpin(size, kind === 'up'), notes: [] };
  const moment = basis.value ? onSiteSpin(basis.value) : pairs && pairSpin(pairs);
  if (moment) return { moment, notes: [ON_SITE_SPIN_NOTE] };
  const message = `There is no S, as ${doubt ?? basis.obstacle} You can supply S with spinMatrices (--spin-matrices).`;
  return { notes: [warning('no-spin-operator', message, ['spin'])] };
}

export function approximateOrbitalMoment(basis: Attempt<readonly AtomicOrbital[]>): Moment {
  if (basis.value) return { moment: onSiteOrbitalMoment(basis.value), notes: [ON_SITE_ORBITAL_NOTE] };
  const message = `There is no L, as ${basis.obstacle} You can supply L with orbitalMatrices (--orbital-matrices).`;
  return { notes: [warning('no-orbital-moment', message, ['orbital'])] };
}
