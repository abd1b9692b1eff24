// How many electrons each spin holds, and in how many bands.
import { InputError, norm } from '@hall/core';
import { wholeBundles } from '@hall/linalg/kernels';
import type { DftSystem } from '../types.js';
import type { SpinSetup } from './spin.js';

export interface BandCount {
  /** One count for each Fermi level: for all electrons, or for those of each spin. */
  readonly electrons: readonly number[];
  /** Those that may hold electrons. */
  readonly bands: number;
  readonly columns: number;
}

export function countBands(
  system: DftSystem,
  spin: SpinSetup,
  valence: number,
  isConstrained: boolean,
): BandCount {
  const { smearing, totalMoment, charge = 0 } = system;
  const all = valence - charge;
  const electrons = totalMoment === undefined ? [all] : [(all + totalMoment) / 2, (all - totalMoment) / 2];
  if (!(all > 0) || electrons.some((count) => count < 0))
    throw new InputError(
      `there would be ${electrons.join(' and ')} electrons`,
      'Check the charge and the total moment.',
    );
  const perBand = spin.kind === 'noncollinear' || totalMoment !== undefined ? 1 : 2;
  const full = Math.max(...electrons) / perBand;
  if (
    !smearing &&
    (electrons.some((count) => !Number.isInteger(count / perBand)) ||
      (spin.kind === 'collinear' && totalMoment === undefined))
  ) {
    throw new InputError(
      spin.kind === 'collinear' && totalMoment === undefined
        ? 'fixed occupations do not say how many electrons each spin has'
        : `${electrons.join(' and ')} electrons do not fill whole bands`,
      "Use smearing (occupations = 'smearing' with degauss).",
    );
  }
  const spinors = spin.kind === 'noncollinear' ? 2 : 1;
  const moment = spin.moments.reduce((sum, vector) => sum + norm(vector), 0);
  // The loop on λ needs the empty partners of the orbitals that carry the moments.
  const ample = Math.ceil(Math.max(1.2 * full, full + 4 * spinors, (spinors * (all + 1.3 * moment)) / 2 + 4));
  const bands = spin.bands ?? (smearing ? wholeBundles(ample + 1) - 1 : full);
  if (smearing ? bands <= full : bands < full)
    throw new InputError(
      `${bands} bands (nbnd) are too few for ${all} electrons`,
      `Give ${ample}, or leave it out.`,
    );
  return {
    electrons,
    bands,
    columns: wholeBundles(Math.max(bands, Math.ceil(full) + 2 * spinors + 2, isConstrained ? ample : 0)),
  };
}
