// An average that changes a model by more than noise would give the response of another model.
import { InputError } from '@hall/core';
import { DEFAULT_THRESHOLD, EXCHANGE } from './criteria.js';
import { percent } from './notes.js';
import type { SymmetrizeReport } from './types.js';
import type { Violation } from './violation.js';

/** A change of S or L beyond both, the second in ħ, shows that they are not the moments of the orbitals that are named. */
const MOMENT_CHANGE = { relative: 0.25, element: 0.05 };

const CHECK_BASIS =
  'Check the order and axes of `projections`, `spinOrder` and the axis of the spins, or do not symmetrise.';

export const mislabelled = (evidence: string): InputError =>
  new InputError(
    `the functions are not the orbitals and spins that they are said to be: ${evidence}`,
    CHECK_BASIS,
  );

/** `change` is the average of H less H, which is at most 1/√2 of the largest violation of an operation. */
export function checkChanges({ source, pointGroup, changes }: SymmetrizeReport, change: Violation): void {
  const fault =
    change.exchange > EXCHANGE.certain
      ? `remove an exchange field of ${(1000 * change.exchange).toFixed(0)} meV`
      : change.changesSpinOrbit
        ? 'remove much of the spin-orbit coupling'
        : change.relative > Math.SQRT1_2 * DEFAULT_THRESHOLD && `change H by ${percent(change.relative)}`;
  if (fault && source !== 'hamiltonian') {
    throw new InputError(
      `the model does not have the group ${pointGroup}, which would ${fault}`,
      `Leave out ${source === 'moments' ? '`moments`' : 'operations'}, and the group is found from H. ${CHECK_BASIS}`,
    );
  }
  for (const [symbol, moment] of [
    ['S', changes.spin],
    ['L', changes.orbital],
  ] as const) {
    if (moment && moment.relative > MOMENT_CHANGE.relative && moment.largest.value > MOMENT_CHANGE.element)
      throw mislabelled(`symmetrising would change ${symbol} by ${percent(moment.relative)}`);
  }
}
