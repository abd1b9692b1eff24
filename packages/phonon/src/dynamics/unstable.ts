import { InputError } from '@hall/core';
import { WAVENUMBERS } from '../constants.js';

const MARK = 'the crystal is unstable';

const REMEDY =
  'Renormalise the force constants with self-consistent phonons (`selfConsistentPhonons`), or use a stable structure. Small values near Γ come from a missing sum rule.';

/** For ω² in natural units, at a reduced point. */
export function unstableMode(square: number, q: ArrayLike<number>): InputError {
  const frequency = (WAVENUMBERS * Math.sqrt(Math.abs(square))).toPrecision(4);
  const place = Array.from(q, (x) => Number(x.toFixed(4))).join(', ');
  return new InputError(
    `${MARK}: a mode has ${square < -1e-14 ? `the imaginary frequency ${frequency}i cm⁻¹` : 'no frequency'} at q = (${place})`,
    REMEDY,
  );
}

export const isUnstable = (error: unknown): boolean => (error as Error)?.message?.startsWith(MARK);

/** An error loses its class on the way from a thread. */
export function rethrowUnstable(error: unknown): never {
  throw isUnstable(error)
    ? new InputError((error as Error).message.slice(0, -REMEDY.length - 2), REMEDY)
    : error;
}
