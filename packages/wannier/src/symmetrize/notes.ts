// What a symmetrised model must tell its users: how far the original broke the symmetry.
import { info, type Note } from '@hall/core';
import type { OperatorChange, SymmetrizeReport } from './types.js';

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
export function changeNote(
  { pointGroup, source, operations, changes }: SymmetrizeReport,
  exchange: number,
): Note {
  const changed = (['hamiltonian', 'position', 'spin', 'orbital'] as const).flatMap((name) => {
    const change = changes[name];
    return change ? [describe(SYMBOLS[name], change)] : [];
  });
  const summary =
    `The model was averaged over the ${operations.length} operations ${SOURCES[source]} (${pointGroup}). ` +
    `That changed ${changed.join(', ')}.` +
    (changes.geometry.value > 1e-9
      ? ` The lattice and sites moved by up to ${twoDigits(changes.geometry.value)} Å.`
      : '') +
    (exchange > 1e-4 ? ` An exchange field of ${twoDigits(1000 * exchange)} meV was removed.` : '');
  return info('symmetrized', summary);
}
