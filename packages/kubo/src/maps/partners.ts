// Bands that stay close nearly everywhere may be Kramers partners that a model's noise has split. The noise then
// decides the curvature of each, and only their mean is a property of the crystal.
import { info, InputError, type Note } from '@hall/core';
import { meanOf } from '@hall/core/math';

/** In eV. */
export const PARTNER_GAP = 5e-3;

/** Replaces the curvature of each partner by the mean of its set. `perBand` is [component][i][point] for `bands[i]`. */
export function shareAmongPartners(
  sets: readonly (readonly number[])[],
  bands: readonly number[],
  perBand: readonly (readonly Float64Array[])[],
): Note[] {
  const chosen = sets.filter((set) => set.some((band) => bands.includes(band)));
  for (const set of chosen) {
    if (!set.every((band) => bands.includes(band))) {
      throw new InputError(
        `bands ${set.join(' and ')} stay within ${PARTNER_GAP} eV, so noise may decide the curvature of each`,
        'Choose them all (`bands`) for their mean. If the splitting is real, give a `degeneracy` below it.',
      );
    }
    for (const series of perBand) {
      const partners = set.map((band) => series[bands.indexOf(band)]);
      for (let point = 0; point < partners[0].length; point++) {
        const mean = meanOf(partners.map((values) => values[point]));
        for (const values of partners) values[point] = mean;
      }
    }
  }
  const message =
    `Bands that stay within ${PARTNER_GAP} eV, such as ${chosen[0]?.join(' and ')}, are each given their mean curvature. ` +
    'A `degeneracy` below their splitting keeps them apart.';
  return chosen.length > 0 ? [info('nearly-degenerate-bands', message)] : [];
}
