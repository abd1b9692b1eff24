// The user's matrices of S and L, and the note that stands in for an S or L that is unknown or in doubt.
import {
  type AngularMomentum,
  baseName,
  type BlochModel,
  info,
  InputError,
  type Note,
  vectorOperator,
} from '@hall/core';
import type { MatrixTable } from '../files/matrix-table.js';
import type { ParseOptions } from '../options.js';
import { checkHermitian } from './hermiticity.js';
import { type Layout, toOperator } from './operators.js';

/** In units of ħ. */
const HERMITIAN_TOLERANCE = 1e-4;

/** The length is at most 1 for any set of states, just below it where they hold both spins, and near 2 for σ. */
const SPIN_LENGTH = { least: 0.95, most: 1.02, pauli: 1.1 };

export interface Moment {
  readonly moment?: AngularMomentum;
  readonly notes: readonly Note[];
}

/** What the files or the user supply in place of on-site matrices. */
export interface Given extends Pick<BlochModel, 'spinProducts'> {
  readonly spin?: Moment;
  readonly orbital?: Moment;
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

/** The root mean square of the longest component, in units of the 1/2 of a whole spin. */
function spinLength({ components }: AngularMomentum): number {
  const squares = components.map(
    ({ values, size }) => values.reduce((sum, value) => sum + value ** 2, 0) / size,
  );
  return 2 * Math.sqrt(Math.max(...squares));
}

export function suppliedSpin(table: MatrixTable, layout: Layout): Moment {
  const spin = supplied(table, layout, 'S', 'spin');
  const length = spinLength(spin.moment);
  if (length <= SPIN_LENGTH.pauli) return spin;
  throw new InputError(
    `a component has the mean square ${(length ** 2 / 4).toPrecision(2)}, where a spin has at most 0.25`,
    'If these are Pauli matrices, halve them: `spinMatrices` takes S = σ/2, in units of ħ.',
    { file: table.file },
  );
}

/** The files cannot tell states that lack their norm from functions that hold only a part of a multiplet. */
export function spinLengthDoubt(spin: AngularMomentum, spnFile?: string): string | undefined {
  const length = spinLength(spin);
  if (length >= SPIN_LENGTH.least && length <= SPIN_LENGTH.most) return undefined;
  const [name, cause] = spnFile
    ? [baseName(spnFile), 'PAW or ultrasoft states without their augmentation']
    : ['`spinMatrices`', 'another unit than ħ'];
  return (
    `${name} gives spins of ±${(length / 2).toFixed(2)} and not ±0.5. That comes from ${cause}, ` +
    'and is right only for a part of a multiplet, such as a j = 1/2 band.'
  );
}

const MISSING = { spin: ['no-spin-operator', 'S'], orbital: ['no-orbital-moment', 'L'] } as const;

export function leftOut(kind: keyof typeof MISSING, reason: string, orTrust = ''): Moment {
  const [code, symbol] = MISSING[kind];
  const message = `There is no ${symbol}, as ${reason} You can supply ${symbol} with \`${kind}Matrices\`${orTrust}.`;
  return { notes: [info(code, message, [kind])] };
}

export function unlessDoubted(
  kind: keyof typeof MISSING,
  found: Moment,
  doubt: string | undefined,
  { trust }: ParseOptions,
): Moment {
  if (!doubt) return found;
  if (!trust?.includes(kind)) return leftOut(kind, doubt, `, or keep this one with \`trust\` ${kind}`);
  const note = info(`${kind}-trusted`, `${MISSING[kind][1]} is trusted as asked, though ${doubt}`, [kind]);
  return { ...found, notes: [...found.notes, note] };
}
