// What a symmetrised model must tell its users: how far the original broke the symmetry.
import type { Note } from '@hall/core';
import { info, warning } from '@hall/core/internal';
import type { OperatorChange, SymmetrizeReport } from './types.js';

/** Relative changes above these are warned of. Results hang on H far more than on the other operators. */
const LARGE = { hamiltonian: 0.01, others: 0.1 };

const SYMBOLS = { hamiltonian: 'H', position: 'r', spin: 'S', orbital: 'L' } as const;

const SOURCES = {
  hamiltonian: 'that its Hamiltonian nearly has',
  moments: 'that keep the given moments',
  operations: 'given',
};

const twoDigits = (value: number): string =>
  value < 1e-3 ? value.toExponential(1) : String(Number(value.toPrecision(2)));

export const percent = (fraction: number): string => `${twoDigits(100 * fraction)}%`;

function describe(symbol: string, { largest, relative }: OperatorChange): string {
  if (largest.value === 0) return `${symbol} not at all`;
  return `${symbol} by ${percent(relative)} (at most ${twoDigits(largest.value)} ${largest.unit} in an element)`;
}

/** `exchange` is the largest exchange field, in eV, that was averaged away. */
export function changeNotes(
  { pointGroup, source, operations, changes }: SymmetrizeReport,
  exchange: number,
): Note[] {
  const changed = (['hamiltonian', 'position', 'spin', 'orbital'] as const).flatMap((name) => {
    const change = changes[name];
    const limit = name === 'hamiltonian' ? LARGE.hamiltonian : LARGE.others;
    return change ? [{ symbol: SYMBOLS[name], change, large: change.relative > limit }] : [];
  });
  const summary =
    `The model was averaged over the ${operations.length} operations ${SOURCES[source]} (${pointGroup}). ` +
    `That changed ${changed.map(({ symbol, change }) => describe(symbol, change)).join(', ')}.` +
    (changes.geometry.value > 1e-9
      ? ` The lattice and sites moved by up to ${twoDigits(changes.geometry.value)} Å.`
      : '') +
    (exchange > 1e-4 ? ` An exchange field of ${twoDigits(1000 * exchange)} meV was removed.` : '');
  const large = changed
    .filter((one) => one.large)
    .map(({ symbol, change }) => `${symbol} by ${percent(change.relative)}`);
  if (large.length === 0 && exchange < 0.025) return [info('symmetrized', summary)];
  const message =
    `Symmetrising changed ${large.join(' and ') || 'the exchange field'}, which is much. Either the model is poor or ` +
    `${pointGroup} is not its group: compare the bands with the original ones before trusting a result.`;
  return [info('symmetrized', summary), warning('symmetrized-large-change', message)];
}
