// In a ferrimagnet or an antiferromagnet a texture is the order parameter, and the true spin of some sites is −s.
import { dot, info, InputError, type Note, type Vec3 } from '@hall/core';
import { mean, meanOf, minus } from '@hall/core/math';
import type { SpinTexture } from '../types.js';

/** The least size of the mean cosine between the two sublattices that tells their sense. */
const ALIGNED = 0.25;

/** Spins that were given atom by atom may be either. The angle between the sublattices of each cell tells which. */
export function asOrderParameter(texture: SpinTexture, opposite: readonly number[]): SpinTexture {
  const sublattice = (spins: readonly Vec3[], isOpposite: boolean) =>
    mean(spins.filter((_, site) => opposite.includes(site) === isOpposite));
  const cosine = meanOf(texture.spins.map((spins) => dot(sublattice(spins, true), sublattice(spins, false))));
  if (cosine > ALIGNED) return texture;
  const names = opposite.map((site) => site + 1).join(', ');
  if (cosine > -ALIGNED) {
    throw new InputError(
      `the spins of site ${names} are neither along nor against the rest, so they may be true spins or the order parameter`,
      'Give a texture in which the sublattices stay nearly collinear, as they are in the model.',
    );
  }
  const note: Note = info(
    'true-spins',
    `The spins of site ${names} are against the rest, as in the model. They were taken for true spins, and reversed to give the order parameter.`,
  );
  const spins = texture.spins.map((cell) =>
    cell.map((spin, site) => (opposite.includes(site) ? minus([0, 0, 0], spin) : spin)),
  );
  return { ...texture, spins, notes: [...texture.notes, note] };
}
