// The phenomenological estimate of [Chen] Eq. 35, ρ_yx = P R₀ B_em, with the spin polarisation P of Eq. 36.
import {
  type BlochModel,
  determinant,
  dot,
  E2_OVER_H,
  ELEMENTARY_CHARGE,
  info,
  type Note,
  type Quantity,
  toCartesian,
} from '@hall/core';
import { option } from '@hall/core/options';
import {
  densityOfStates,
  type DensityOptions,
  type SmearingOptions,
  transportCoefficients,
  type ZoneOptions,
} from '@hall/kubo';
import { z } from 'zod';
import { magneticSupercell } from '../exchange/supercell.js';
import type { ExchangeModel } from '../exchange/types.js';
import { emergentField, spinTexture } from '../texture/index.js';
import type { SpinTexture } from '../types.js';

/** An estimate needs no more. */
const TOLERANCE = 0.03;

/** In a primitive cell. */
const NO_CARRIERS = 1e-6;

/** In a primitive cell: up to here the lowest band of a lattice has the Hall coefficient of free electrons, in sign and size. */
const DILUTE = 0.5;

/** In eV, around the texture's levels. */
const SEARCH = { reach: 2, step: 0.01, most: 4000 };

export const ESTIMATE_OPTIONS = z.strictObject({
  hallCoefficient: option.number(
    "R₀ in m³/C, or m²/C for a sheet (default: −1/ne for the electrons n in the model's bands, if they are dilute)",
  ),
  conductivity: option.number(
    "σ_xx in S/cm, or e²/h for a sheet (default: the ferromagnet's at the broadening)",
    { above: 0, max: Infinity },
  ),
});

export type EstimateOptions = z.input<typeof ESTIMATE_OPTIONS>;

/** One number for each Fermi level; NaN, or null in JSON, where there are no states, no topological charge or no R₀. */
export interface HallEstimate {
  /** That of the ferromagnet with as many electrons, which is the local one in a smooth texture. */
  readonly polarisation: Quantity<number[]> & { readonly error: number[] };
  readonly hallCoefficient: Quantity<number[]>;
  /** Absent without a broadening or a given value. */
  readonly longitudinal?: Quantity<number[]>;
  /** ρ_yx, for axes that are right-handed about the texture's normal. */
  readonly resistivity: Quantity<number[]>;
  /** σ_xy = ρ_yx / (ρ_xx² + ρ_yx²); NaN without `longitudinal`. */
  readonly conductivity: Quantity<number[]>;
}

interface Conditions extends Pick<ZoneOptions, 'runner' | 'signal'> {
  readonly fermi: readonly number[];
  /** Those of the texture below each level, for one primitive cell. */
  readonly electrons: readonly number[];
  readonly broadening: number;
  readonly smearing: SmearingOptions;
}

export function* estimateNotes(
  { hallCoefficient, conductivity }: EstimateOptions,
  broadening: number,
): Generator<Note> {
  if (hallCoefficient === undefined)
    yield info(
      'free-electron-coefficient',
      `The estimate takes R₀ = −1/ne, which holds for one dilute band. Levels with more than ${DILUTE} electrons in a primitive cell get no estimate, unless a job gives the measured "hallCoefficient".`,
    );
  if (conductivity === undefined && broadening === 0)
    yield info(
      'estimate-without-scattering',
      'The estimate has a resistivity but no conductivity, which needs σ_xx. Give `broadening`, or the measured "conductivity" in a job.',
    );
}

/** The levels at which the ferromagnet holds as many electrons. A texture narrows the bands, and so moves them. */
async function matchingLevels(
  ferromagnet: BlochModel,
  levels: readonly number[],
  counts: readonly number[],
  options: DensityOptions,
): Promise<number[]> {
  const [from, to] = [Math.min(...levels) - SEARCH.reach, Math.max(...levels) + SEARCH.reach];
  const length = Math.min(Math.ceil((to - from) / SEARCH.step), SEARCH.most);
  const fermi = Array.from({ length }, (_, i) => from + ((to - from) * i) / (length - 1));
  const table = (await densityOfStates(ferromagnet, { ...options, fermi })).electrons.value;
  return counts.map((count, level) => {
    const above = table.findIndex((value) => value > count);
    const rise = table[above] - table[above - 1];
    return rise > 1e-9
      ? fermi[above] - ((fermi[1] - fermi[0]) * (table[above] - count)) / rise
      : levels[level];
  });
}

export async function hallEstimate(
  exchange: ExchangeModel,
  texture: SpinTexture,
  options: EstimateOptions,
  { fermi: levels, electrons, broadening, smearing, ...control }: Conditions,
): Promise<HallEstimate> {
  const { mean, normal, area } = emergentField(texture);
  const ferromagnet = magneticSupercell(
    exchange,
    spinTexture(exchange, 1, () => normal),
  );
  const sampling = { ...control, tolerance: TOLERANCE };
  const fermi = await matchingLevels(ferromagnet, levels, electrons, { ...sampling, ...smearing });
  const settings = { ...sampling, fermi };
  const states = await densityOfStates(ferromagnet, { ...settings, ...smearing });
  const along = (vector: readonly [number, number, number]) => dot(vector, normal);
  const polarisation = states.polarisation!.value.map(along);

  const isSheet = exchange.dimensions === 2;
  const size = isSheet
    ? (1e-20 * area.value) / texture.cells.length
    : 1e-30 * Math.abs(determinant(exchange.lattice));
  const coefficients = electrons.map(
    (count) =>
      options.hallCoefficient ??
      (count > NO_CARRIERS && count <= DILUTE ? -size / (count * ELEMENTARY_CHARGE) : NaN),
  );
  // In the inverse unit of the conductivity: h/e², or Ω cm.
  const hall = polarisation.map(
    (p, level) => p * coefficients[level] * (mean.value ?? NaN) * (isSheet ? E2_OVER_H : 100),
  );

  async function longitudinal(): Promise<number[] | undefined> {
    if (options.conductivity !== undefined) return fermi.map(() => options.conductivity!);
    if (broadening === 0) return undefined;
    const { temperature } = smearing;
    const found = await transportCoefficients(ferromagnet, {
      ...settings,
      temperature,
      broadening,
      responses: ['charge'],
      hall: false,
    });
    return found.longitudinal.value.map(
      (sigma) => (sigma[0][0] + sigma[1][1] + sigma[2][2] - along(toCartesian(normal, sigma))) / 2,
    );
  }
  const sigma = await longitudinal();
  const unit = isSheet ? 'e²/h' : 'S/cm';
  return {
    polarisation: {
      unit: '1',
      value: polarisation,
      error: states.polarisation!.error.map((error) => Math.abs(along(error))),
    },
    hallCoefficient: { unit: isSheet ? 'm²/C' : 'm³/C', value: coefficients },
    ...(sigma && { longitudinal: { unit, value: sigma } }),
    resistivity: { unit: isSheet ? 'h/e²' : 'μΩ cm', value: hall.map((rho) => (isSheet ? rho : 1e6 * rho)) },
    conductivity: {
      unit,
      value: hall.map((rho, level) => (sigma ? rho && rho / (rho ** 2 + sigma[level] ** -2) : NaN)),
    },
  };
}
