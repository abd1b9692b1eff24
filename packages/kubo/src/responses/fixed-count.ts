// A response at a fixed number of electrons: the Fermi level is solved at its temperature, and brings its error.
import { type BlochModel, info, InputError } from '@hall/core';
import { optionsFor, parseOptions } from '@hall/core/options';
import { checkModel } from '../check-model.js';
import { fermiLevel } from './fermi-level.js';
import {
  DENSITY_OPTIONS,
  type DensityOptions,
  FERMI_LEVEL_OPTIONS,
  type FermiLevelOptions,
} from '../options.js';
import type { ZoneReport, ZoneSettings } from '../types.js';
import { densityAtLevels, type DensityOfStates } from './density-of-states.js';

type Options = FermiLevelOptions & Pick<DensityOptions, 'fermi' | 'relative' | 'fermiError'>;

/** The second is for a response so steep that the first leaves it short of its own tolerance. */
const LEVEL_TOLERANCES = [0.01, 0.002];

export const hasCount = ({ electrons, doping }: Pick<Options, 'electrons' | 'doping'>): boolean =>
  electrons !== undefined || doping !== undefined;

/** `compute` at the level of the count, or at the model's if the options have none. */
export async function atCount<
  Given extends Options,
  Result extends ZoneReport & { readonly settings: ZoneSettings },
>(
  model: BlochModel,
  options: Given,
  compute: (model: BlochModel, options: Given) => Promise<Result>,
): Promise<Result> {
  checkModel(model);
  if (!hasCount(options)) return compute(model, options);
  if (options.fermi !== undefined && !options.relative)
    throw new InputError(
      'both a Fermi level and an electron count were given',
      'Give one of them, or add `relative`.',
    );

  async function withLevelTo(tolerance?: number): Promise<Result> {
    const own = { ...options, tolerance, maxPoints: undefined, degeneracy: undefined };
    const { fermi, electrons, settings } = await fermiLevel(model, optionsFor(FERMI_LEVEL_OPTIONS, own));
    const { temperature } = options;
    const smearing =
      temperature === undefined ? `with a smearing of ${settings.smearing!.value} eV` : `at ${temperature} K`;
    const message = `The Fermi level for ${Number(electrons.value.toPrecision(6))} electrons is ${fermi.value.toFixed(4)} ± ${fermi.error.toFixed(4)} eV, ${smearing}. The errors of the results include that of the level.`;
    const notes = [...model.notes, info('level-from-count', message)];
    const result = await compute(
      { ...model, fermiEnergy: Number(fermi.value.toFixed(9)), notes },
      { ...options, fermiError: Number(fermi.error.toFixed(9)) },
    );
    return {
      ...result,
      settings: {
        ...result.settings,
        electrons,
        countedLevel: { unit: 'eV', value: Number(fermi.value.toFixed(9)) },
      },
    };
  }

  if (options.mesh !== undefined && options.tolerance === undefined) return withLevelTo();
  const scale = Math.min((options.tolerance ?? 0.01) / 0.01, 1);
  const [usual, fine] = LEVEL_TOLERANCES.map((tolerance) => Math.max(scale * tolerance, 1e-12));
  const result = await withLevelTo(usual);
  return result.notes.some(({ code }) => code === 'level-not-converged') ? withLevelTo(fine) : result;
}

/** The density of states, the electron count and the spin polarisation at every level of `fermi`. */
export const densityOfStates = async (
  model: BlochModel,
  options?: DensityOptions,
): Promise<DensityOfStates> => atCount(model, parseOptions(DENSITY_OPTIONS, options), densityAtLevels);
