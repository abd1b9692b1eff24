// Only the projectors of a fully relativistic pseudopotential carry spin-orbit coupling.
import { atomicNumber, info, InputError, type Note } from '@hall/core';
import type { Pseudopotential } from '../pseudo/types.js';

/** Argon. Beside a heavier element, the coupling of those up to here is slight. */
const LAST_LIGHT = 18;

export const isRelativistic = ({ projectors }: Pseudopotential): boolean =>
  projectors.some(({ j }) => j !== undefined);

/** `isPartial` lets heavy elements go without it, as long as one species has it. */
export function checkSpinOrbit(
  pseudos: readonly Pseudopotential[],
  isPartial: boolean | undefined,
  notes: Note[],
): void {
  const scalar = pseudos.filter((pseudo) => !isRelativistic(pseudo));
  if (scalar.length === 0) return;
  if (scalar.length === pseudos.length)
    throw new InputError(
      'spin-orbit coupling is asked for, but no pseudopotential is fully relativistic',
      'Take fully relativistic files, or turn `spinOrbit` (lspinorb) off.',
      { file: scalar[0].file },
    );
  const heaviest = Math.max(...pseudos.filter(isRelativistic).map(({ element }) => atomicNumber(element)));
  const heavy = scalar.find(({ element }) => atomicNumber(element) > Math.min(LAST_LIGHT, heaviest));
  if (heavy && !isPartial)
    throw new InputError(
      `spin-orbit coupling is asked for, but the pseudopotential of ${heavy.element} has none`,
      'Take a fully relativistic file. If it is left out on purpose, give `partialSpinOrbit`.',
      { file: heavy.file },
    );
  const elements = [...new Set(scalar.map(({ element }) => element))].join(', ');
  notes.push(info('partial-spin-orbit', `There is no spin-orbit coupling on ${elements}.`));
}
