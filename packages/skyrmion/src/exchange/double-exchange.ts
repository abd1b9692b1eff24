// [Chen] Eq. 3, H = H₀ − J Σ_r s_r·σ, with J = J_H S/2.
import { type BlochModel, InputError, type Vec3 } from '@hall/core';
import { option, parseOptions } from '@hall/core/options';
import { buildModel } from '@hall/wannier';
import { z } from 'zod';
import { prepared, SOURCE_OPTIONS } from './prepare.js';
import { checkSites, magneticSites, splittingCouplings } from './sites.js';
import { diagonal, withoutChannelSpin, withSpin } from './spinors.js';
import type { ExchangeModel } from './types.js';

/** The lattice vectors in Å, and the cells of half of the nearest neighbours. */
// prettier-ignore
const LATTICES = {
  triangular: { lattice: [[1, 0], [0.5, Math.sqrt(3) / 2]], neighbours: [[1, 0], [0, 1], [1, -1]] },
  square: { lattice: [[1, 0], [0, 1]], neighbours: [[1, 0], [0, 1]] },
};

export type LatticeName = keyof typeof LATTICES;

export const DOUBLE_EXCHANGE_OPTIONS = SOURCE_OPTIONS.omit({ runner: true }).extend({
  coupling: option
    .any<number | readonly number[]>(
      "J in eV, so that a spin along its site's lies 2J below the opposite one; or a list with one for each orbital",
    )
    .nonoptional(),
  sites: option.any<readonly Vec3[]>(
    'reduced positions (default: the atoms, or the centres, that have a coupling)',
  ),
});

export type DoubleExchangeOptions = z.input<typeof DOUBLE_EXCHANGE_OPTIONS>;

function latticeModel(name: LatticeName): BlochModel {
  if (!Object.hasOwn(LATTICES, name))
    throw new InputError(`there is no lattice "${name}"`, `Choose ${Object.keys(LATTICES).join(' or ')}.`);
  const { lattice, neighbours } = LATTICES[name];
  const hoppings = neighbours.map((cell) => ({ row: 0, column: 0, cell, value: -1 }));
  return buildModel({ name: `${name} lattice`, lattice, orbitals: [{ position: [0, 0] }], hoppings });
}

/** H₀ is any model without spin, or a lattice of spacing 1 Å with one orbital and a hopping of −1 eV. */
export function doubleExchangeModel(
  base: LatticeName | BlochModel,
  options: DoubleExchangeOptions,
): ExchangeModel {
  const { coupling, electrons } = parseOptions(DOUBLE_EXCHANGE_OPTIONS, options);
  const plain = prepared(
    typeof base === 'string' ? latticeModel(base) : withoutChannelSpin(base),
    options.sheet,
  );
  const model = withSpin(plain);
  const { lattice, dimensions, centres } = plain;
  const couplings = typeof coupling === 'number' ? centres.map(() => coupling) : coupling;
  if (!(
    Array.isArray(couplings) &&
    couplings.length === centres.length &&
    couplings.every(Number.isFinite)
  )) {
    throw new InputError(
      'the coupling is not usable',
      `Give one number in eV, or one for each of the ${centres.length} orbitals.`,
    );
  }
  const sites = checkSites(options.sites ?? magneticSites(plain, centres, couplings));
  const crystal = { lattice, dimensions, sites };
  const splitting = diagonal(couplings.map((value) => -value));
  return {
    ...crystal,
    model,
    couplings: splittingCouplings(crystal, centres, splitting),
    ...(electrons !== undefined && { electrons }),
    source: {
      kind: 'double-exchange',
      ...(typeof base === 'string' ? { lattice: base } : { model: base.name }),
      coupling: { unit: 'eV', value: coupling },
    },
  };
}
