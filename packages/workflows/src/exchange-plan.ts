// The DFT runs from which an exchange model is made.
import { dftSupercell, type DftSystem, idealizeSystem } from '@hall/cdft';
import { elementOf, InputError, type Vec3, vec3 } from '@hall/core';
import { quoted } from '@hall/core/formats';
import { meshSize, scaled } from '@hall/core/math';
import { option, parseOptions } from '@hall/core/options';
import {
  FIT_OPTIONS,
  type FitData,
  PROJECTION_OPTIONS,
  RANDOM_SPIN_OPTIONS,
  randomSpins,
  supercellForFit,
} from '@hall/skyrmion';
import { z } from 'zod';
import { MESH_OPTIONS, planOrbitals } from './orbitals.js';
import { type PlannedRun, WORKFLOW_OPTIONS } from './workflow.js';

/** In μB, where the system gives none. */
const STARTING_SIZE = 3;

export const DFT_EXCHANGE_OPTIONS = MESH_OPTIONS.extend({
  ...RANDOM_SPIN_OPTIONS.pick({ supercell: true, seed: true, cone: true }).shape,
  species: option.names('the labels or elements with local spins (default: those that start with a moment)'),
  count: option.integer('the number of magnetic runs', { min: 2, max: 9999 }).nonoptional(),
  sheet: option.flag('take the crystal as periodic along its first two lattice vectors only'),
  ...FIT_OPTIONS.omit({ unit: true }).shape,
  ...PROJECTION_OPTIONS.pick({ range: true, electrons: true }).shape,
  ...WORKFLOW_OPTIONS.shape,
});

export type DftExchangeOptions = z.input<typeof DFT_EXCHANGE_OPTIONS>;

export interface ExchangePlan {
  readonly crystal: FitData['crystal'];
  readonly magnetic: readonly Required<PlannedRun>[];
  readonly nonmagnetic: DftSystem;
  /** With the defaults filled in. */
  readonly settings: Required<Pick<DftExchangeOptions, 'count' | 'supercell' | 'seed' | 'cone'>>;
}

function magneticAtoms({ atoms, moments }: DftSystem, species?: readonly string[]): number[] {
  const isNamed = (label: string, name: string) =>
    [label, elementOf(label)].some((text) => text?.toLowerCase() === name.toLowerCase());
  const unknown = species?.find((name) => !atoms.some((atom) => isNamed(atom.species, name)));
  if (unknown !== undefined)
    throw new InputError(
      `no atom is ${quoted(unknown)}`,
      `Choose from ${[...new Set(atoms.map((atom) => atom.species))].join(', ')}.`,
    );
  const found = [...atoms.keys()].filter((atom) =>
    species ? species.some((name) => isNamed(atoms[atom].species, name)) : moments?.[atom].some(Boolean),
  );
  if (found.length > 0) return found;
  throw new InputError('no atom starts with a moment', 'Give starting_magnetization, or name the `species`.');
}

function checkSettings({ spinOrbit }: DftSystem, { sheet, supercell }: DftExchangeOptions): void {
  if (spinOrbit) throw new InputError('the exchange model has no spin-orbit coupling', 'Remove lspinorb.');
  if (sheet && supercell && supercell[2] !== 1)
    throw new InputError(
      'the supercell repeats across the sheet',
      'Give one cell along the third vector, as in 2,2,1.',
    );
}

/** It refuses what can be refused before any run. */
export async function planExchange(given: DftSystem, options: DftExchangeOptions): Promise<ExchangePlan> {
  const { count, seed, cone, coupling } = parseOptions(DFT_EXCHANGE_OPTIONS, options);
  checkSettings(given, options);
  const system = await idealizeSystem(given);
  const magnetic = magneticAtoms(system, options.species);
  const crystal = {
    lattice: system.lattice,
    dimensions: options.sheet ? (2 as const) : (3 as const),
    sites: magnetic.map((atom) => system.atoms[atom].position),
  };
  const { supercell = supercellForFit(crystal) } = options;
  const plain: DftSystem = {
    ...system,
    spin: 'none',
    moments: undefined,
    totalMoment: undefined,
    bands: undefined,
  };
  planOrbitals(plain, 'none', options);
  const { system: large, origins } = await dftSupercell(plain, supercell);
  if (magnetic.length * meshSize(supercell) === 1)
    throw new InputError(
      'with one spin in the cell all runs are ferromagnets, which say nothing about a texture',
      'Give a larger `supercell`, or leave it out.',
    );
  // Each copy of the cell is a sample, and one run is left out to test the fit.
  const fewest =
    1 +
    Math.ceil(
      ((coupling === 'isotropic' ? 1 / 3 : 3) * magnetic.length * system.atoms.length) / origins.length,
    );
  if (count < fewest)
    throw new InputError(
      `${count} runs are too few for the fit`,
      `Give at least ${fewest} (\`count\`), or a larger supercell.`,
    );

  const grid = large.grid && vec3((axis) => large.grid![axis] / supercell[axis]);
  const sites = [...origins.keys()].filter((atom) => magnetic.includes(origins[atom].atom));
  const planned = randomSpins(count, sites.length, cone, seed).map((spins, index) => {
    const directions = origins.map((_, atom): Vec3 | undefined => spins[sites.indexOf(atom)]);
    const moments = origins.map(({ atom }, i) =>
      scaled(directions[i] ?? [0, 0, 0], Math.hypot(...(system.moments?.[atom] ?? [])) || STARTING_SIZE),
    );
    return {
      system: { ...large, spin: 'noncollinear' as const, moments },
      constraint: { moments: directions.map((direction) => (direction ? { direction } : null)) },
      label: `random spins ${index + 1} of ${count}`,
    };
  });
  return {
    crystal,
    magnetic: planned,
    nonmagnetic: { ...plain, grid },
    settings: { count, supercell, seed, cone },
  };
}
