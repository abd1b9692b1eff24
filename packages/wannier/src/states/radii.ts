// The spheres in which L is integrated.
import type { BlochStates } from '@hall/core';
import { sphereRadii, type SphereRadius } from '@hall/core/math';

/** In Å, by species. By default they nearly touch, up to 1.6 Å. */
export const orbitalSpheres = (
  crystal: Pick<BlochStates, 'lattice' | 'atoms'>,
  given?: SphereRadius,
): Record<string, number> =>
  sphereRadii(crystal, given, {
    largest: 1.6,
    fit: (room) => Math.max(0.2, Number((0.97 * room).toFixed(4))),
  });
