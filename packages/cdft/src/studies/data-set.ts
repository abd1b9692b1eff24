// Random spins and displacements with their energies, forces and fields, to train or test a model.
import { InputError, toReduced } from '@hall/core';
import { directionInCone, plus, scaled, uniformNumbers } from '@hall/core/math';
import { parseOptions } from '@hall/core/options';
import { targetsOf } from '../constraint/targets.js';
import type { DftFrame } from '../files/extended-xyz.js';
import { momentSpheres } from '../setup/radii.js';
import type { DftSystem } from '../types.js';
import { dftSupercell, withSpinors } from './magnets.js';
import { DATA_SET_OPTIONS, type DataSetOptions } from './options.js';
import { referenceOrder, targetsFor, tilted } from './random-orders.js';
import { asBegun, scanResults } from './scan.js';

async function framesOf(given: DftSystem, options: DataSetOptions): Promise<DftFrame[]> {
  const { count, cone, seed, sizeSpread, displacement, supercell } = parseOptions(DATA_SET_OPTIONS, options);
  const [inCell, uniform] = [referenceOrder(given, options), uniformNumbers(seed)];
  if (sizeSpread > 0 && inCell.some((site) => site && site.size === undefined))
    throw new InputError(
      'sizes that are free cannot be spread',
      'Give the size of the moments (`size`), or whole targets.',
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
  const radii = momentSpheres(
    system,
    targetsOf(points[0].constraint, origins.length),
    notes,
    2 * displacement,
  );
  const sphereRadius = Object.fromEntries(system.atoms.map(({ species }, atom) => [species, radii[atom]]));
  const results = await scanResults({ ...system, sphereRadius, notes }, points, options);
  return results.map((result, i) => ({ system: { ...system, atoms: points[i].atoms }, result }));
}

export function spinLatticeFrames(system: DftSystem, options: DataSetOptions = {}): Promise<DftFrame[]> {
  return asBegun(system, (chosen) => framesOf(chosen, options));
}
