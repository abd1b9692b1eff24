// A ferromagnet's exchange splitting Δ = (H↑ − H↓)/2, turned to the local spins. Its position matrix is split alike.
import {
  type BlochModel,
  forEachTerm,
  info,
  InputError,
  norm,
  type Note,
  type RealSpaceOperator,
  type Vec3,
  vectorOperator,
  type VectorOperator,
} from '@hall/core';
import { cellKey, largestSize, minus, sumOf } from '@hall/core/math';
import { option, parseOptions } from '@hall/core/options';
import { z } from 'zod';
import { spinTexture } from '../texture/index.js';
import { electronsOf, prepared, SOURCE_OPTIONS } from './prepare.js';
import { checkSites, magneticSites, nearestSites, onSiteValues, splittingCouplings } from './sites.js';
import { combined, diagonal, withoutChannelSpin, withSpin } from './spinors.js';
import { isSameLattice, magneticSupercell } from './supercell.js';
import type { ExchangeModel } from './types.js';

/** In eV: a model with less on every orbital is not a magnet. */
const LEAST_SPLITTING = 1e-3;

/** In Å, between the centres of one orbital with either spin. */
const MOST_SHIFT = 0.3;

/** The share of an orbital's hopping that may depend on the spin. */
const MOST_SPIN_SHARE = 0.5;

/** Of the sizes of all splittings: a smaller sum counts as zero. */
const COMPENSATED = 0.01;

/** In eV, between the Fermi levels of two spins that share one. */
const SAME_LEVEL = 1e-3;

export const SPLITTING_OPTIONS = SOURCE_OPTIONS.extend({
  sites: option.any<readonly Vec3[]>(
    'reduced positions (default: the atoms with at least a quarter of the largest splitting)',
  ),
});

export type SplittingOptions = z.input<typeof SPLITTING_OPTIONS>;

/** The ferromagnet is `model` + Δ `direction`·σ. */
export interface Splitting {
  readonly model: BlochModel;
  readonly direction: Vec3;
  readonly hamiltonian: RealSpaceOperator;
  readonly position?: VectorOperator;
  readonly fermiEnergy?: number;
}

/** Σ |O_ij|² over the hops from each orbital. */
function hopWeights(operator: RealSpaceOperator): number[] {
  const weights = Array<number>(operator.size).fill(0);
  forEachTerm(
    operator,
    (cell, i, j, re, im) => (i !== j || cellKey(cell) !== 0) && (weights[i] += re * re + im * im),
  );
  return weights;
}

/** Where the two spins have different functions, or just different signs of one, the difference is no splitting. */
export function checkSameOrbitals(mean: RealSpaceOperator, splitting: RealSpaceOperator): void {
  const [shared, own] = [hopWeights(mean), hopWeights(splitting)];
  const odd = own.findIndex(
    (weight, i) => weight > MOST_SPIN_SHARE ** 2 * shared[i] && weight > LEAST_SPLITTING,
  );
  if (odd < 0) return;
  throw new InputError(
    `orbital ${odd + 1} hops quite differently with spin up and down, so its two functions are not alike`,
    'Make both from the same projections without localising them (num_iter = 0).',
  );
}

export async function rotatedSplitting(
  splitting: Splitting,
  options: SplittingOptions,
): Promise<ExchangeModel> {
  const { lattice, dimensions } = splitting.model;
  const centres = splitting.model.centres.filter((_, state) => state % 2 === 0);
  const onSite = onSiteValues(splitting.hamiltonian);
  const largest = largestSize(onSite);
  if (largest < LEAST_SPLITTING)
    throw new InputError(
      'the model has no exchange splitting',
      'Give the model of a magnet, or use double exchange.',
    );
  const crystal = {
    lattice,
    dimensions,
    sites: checkSites(options.sites ?? magneticSites(splitting.model, centres, onSite)),
  };
  const note: Note = info(
    'rotated-splitting',
    `The exchange splitting, up to ${(2 * largest).toFixed(2)} eV, is turned rigidly to ${crystal.sites.length} local spin${crystal.sites.length > 1 ? 's' : ''} in each cell.`,
  );
  const sums = crystal.sites.map(() => 0);
  centres.forEach((centre, i) =>
    nearestSites(crystal, centre).forEach(({ site }) => (sums[site] += onSite[i])),
  );
  const oppositeSites = sums.flatMap((sum, site) => (sum > LEAST_SPLITTING ? [site] : []));
  const hasOpposite = oppositeSites.length > 0;
  const message = `The spin of site ${oppositeSites.map((site) => site + 1).join(', ')} is opposite to the rest. A texture therefore gives the order parameter, and the true spin is −s there.`;
  const notes = [...splitting.model.notes, note, ...(hasOpposite ? [info('opposite-sites', message)] : [])];
  const exchange = {
    ...crystal,
    ...(hasOpposite && { oppositeSites }),
    model: { ...splitting.model, notes },
    couplings: [
      ...splittingCouplings(crystal, centres, splitting.hamiltonian),
      ...(splitting.position ?? []).flatMap((component, axis) =>
        splittingCouplings(crystal, centres, component, axis),
      ),
    ],
  };
  const ferromagnet = magneticSupercell(
    exchange,
    spinTexture(crystal, 1, () => splitting.direction),
  );
  return {
    ...exchange,
    ...(await electronsOf({ ...ferromagnet, fermiEnergy: splitting.fermiEnergy }, options)),
  };
}

/** From the two Wannier models of a collinear magnet. A local spin is the direction of what was up, if that is the majority. */
export async function collinearExchangeModel(
  up: BlochModel,
  down: BlochModel,
  options: SplittingOptions = {},
): Promise<ExchangeModel> {
  parseOptions(SPLITTING_OPTIONS, options);
  const [first, second] = [up, down].map((model) => prepared(withoutChannelSpin(model), options.sheet));
  const shifts = first.centres.map((centre, i) => minus(centre, second.centres[i] ?? centre));
  if (
    first.centres.length !== second.centres.length ||
    !isSameLattice(first, second) ||
    shifts.some((shift) => norm(shift) > MOST_SHIFT)
  ) {
    throw new InputError(
      `the models ${up.name ?? 'up'} and ${down.name ?? 'down'} differ in their lattice, their number of orbitals or their centres`,
      'Give the two spins of one calculation, made from the same projections.',
    );
  }
  const differences = onSiteValues(combined([1, first.hamiltonian], [-1, second.hamiltonian]));
  const trace = sumOf(differences);
  // In a compensated magnet the first split orbital decides.
  const total = differences.reduce((sum, x) => sum + Math.abs(x), 0);
  const lead =
    Math.abs(trace) > COMPENSATED * total
      ? trace
      : differences.find((x) => Math.abs(x) >= total / differences.length / 2)!;
  const sign = lead > 0 ? -1 : 1;
  const halves = (a: RealSpaceOperator, b: RealSpaceOperator) => [
    combined([0.5, a], [0.5, b]),
    combined([sign / 2, a], [-sign / 2, b]),
  ];
  const [mean, hamiltonian] = halves(first.hamiltonian, second.hamiltonian);
  checkSameOrbitals(mean, hamiltonian);
  // Both spins get the centres of the first, and the position matrix takes up the difference.
  const positions =
    first.position &&
    second.position &&
    [0, 1, 2].map((axis) =>
      halves(
        first.position![axis],
        combined([1, second.position![axis]], [-1, diagonal(shifts.map((shift) => shift[axis]))]),
      ),
    );
  const notes = [...first.notes, ...second.notes.filter(({ level }) => level === 'warning')];
  const ofBoth = (choose: typeof Math.min, key: 'frozenMaximum' | 'bandError') => {
    const known = [first, second].flatMap((one) => one[key] ?? []);
    return known.length > 0 ? choose(...known) : undefined;
  };
  const model = withSpin(
    {
      ...first,
      hamiltonian: mean,
      position: positions && vectorOperator((axis) => positions[axis][0]),
      positionError: positions && first.positionError,
      spin: first.spin ?? second.spin,
      exact: first.exact && second.exact,
      frozenMaximum: ofBoth(Math.min, 'frozenMaximum'),
      bandError: ofBoth(Math.max, 'bandError'),
      notes,
    },
    'a model of one spin',
  );
  const position = positions && vectorOperator((axis) => positions[axis][1]);
  // Two Fermi levels, as from a fixed total moment, give no count.
  const levels = [first, second].flatMap(({ fermiEnergy }) => fermiEnergy ?? []);
  const fermiEnergy = levels.every((level) => Math.abs(level - levels[0]) < SAME_LEVEL)
    ? levels[0]
    : undefined;
  return {
    ...(await rotatedSplitting(
      { model, direction: [0, 0, sign], hamiltonian, position, fermiEnergy },
      options,
    )),
    source: { kind: 'collinear', up: up.name, down: down.name },
  };
}
