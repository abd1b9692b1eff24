// Random spins and displacements with their energies, forces and fields, to train or test a model.
import { InputError, toReduced, type Vec3 } from '@hall/core';
import { checkNames, directionInCone, plus, scaled, withoutUndefined } from '@hall/core/internal';
import { targetsOf } from '../constraint/targets.js';
import type { DftFrame } from '../files/extended-xyz.js';
import { checkValue } from '../setup/check-system.js';
import { sphereRadii } from '../setup/radii.js';
import type { DftSystem } from '../types.js';
import { dftSupercell, withSpinors } from './magnets.js';
import {
  checkedUniform,
  RANDOM_OPTIONS,
  type RandomOptions,
  referenceOrder,
  targetsFor,
  tilted,
} from './random-orders.js';
import { asBegun, SCAN_OPTIONS, type ScanOptions, scanResults } from './scan.js';

export const DATA_SET_DEFAULTS = {
  count: 8,
  cone: 30,
  seed: 1,
  sizeSpread: 0,
  displacement: 0,
  supercell: [1, 1, 1],
} as const;

export interface DataSetOptions extends ScanOptions, RandomOptions {
  /** Each size changes by up to this share. It needs sizes to be held. */
  readonly sizeSpread?: number;
  /** Each atom moves to a point drawn evenly from a ball of this radius in Å. */
  readonly displacement?: number;
  readonly supercell?: Vec3;
}

async function framesOf(given: DftSystem, options: DataSetOptions): Promise<DftFrame[]> {
  checkNames(options, [...SCAN_OPTIONS, ...RANDOM_OPTIONS, 'sizeSpread', 'displacement', 'supercell']);
  const { count, cone, seed, sizeSpread, displacement, supercell } = {
    ...DATA_SET_DEFAULTS,
    ...withoutUndefined(options),
  };
  const [inCell, uniform] = [referenceOrder(given, options), checkedUniform(count, cone, seed)];
  checkValue(
    'the spread of the sizes',
    sizeSpread,
    (share) => share >= 0 && share < 1,
    'Give a share from 0 to below 1.',
  );
  checkValue('the displacement', displacement, (length) => length >= 0 && length <= 1, 'Give from 0 to 1 Å.');
  if (sizeSpread > 0 && inCell.some((site) => site && site.size === undefined))
    throw new InputError(
      'sizes that are free cannot be spread',
      'Give the size of the moments (--size), or whole targets.',
    );
  const { system, origins } = await dftSupercell(withSpinors(given), supercell);
  const points = Array.from({ length: count }, () => {
    const order = tilted(
      origins.map(({ atom }) => inCell[atom]),
      cone,
      uniform,
    ).map(
      (site) => site && { ...site, size: site.size && site.size * (1 + sizeSpread * (2 * uniform() - 1)) },
    );
    const atoms = system.atoms.map(({ species, position }) => {
      const shift = scaled(directionInCone([0, 0, 1], 180, uniform), displacement * Math.cbrt(uniform()));
      return { species, position: plus(position, toReduced(shift, system.lattice)) };
    });
    return { atoms, constraint: { moments: targetsFor(order) } };
  });
  // The spheres fit any displacement, so that they depend neither on the count nor on the seed.
  const notes = [...(system.notes ?? [])];
  const radii = sphereRadii(system, targetsOf(points[0].constraint, origins.length), notes, 2 * displacement);
  const sphereRadius = Object.fromEntries(system.atoms.map(({ species }, atom) => [species, radii[atom]]));
  const results = await scanResults({ ...system, sphereRadius, notes }, points, options);
  return results.map((result, i) => ({ system: { ...system, atoms: points[i].atoms }, result }));
}

export function spinLatticeFrames(system: DftSystem, options: DataSetOptions = {}): Promise<DftFrame[]> {
  return asBegun(system, (chosen) => framesOf(chosen, options));
}
