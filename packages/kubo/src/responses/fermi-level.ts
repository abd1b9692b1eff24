// The level μ at which Σ_kn f(E_nk − μ) is a given count. A coarse sum finds its neighbourhood, a second one
// tabulates the count there, and cubic interpolation solves it.
import { InputError, vec3, type BlochModel, type Quantity, type Vec3 } from '@hall/core';
import { checkNames, info } from '@hall/core/internal';
import { LARGEST_LANE_ORDER, weightingReach } from '@hall/linalg/internal';
import { checkModel } from '../check-model.js';
import { spectrumLimits } from '../spectrum.js';
import type { ZoneOptions, ZoneReport } from '../types.js';
import { countCurve } from './count-curve.js';
import {
  DENSITY_OPTIONS,
  densityOfStates,
  smearingOf,
  type DensityOfStates,
  type DensitySettings,
  type SmearingOptions,
} from './density-of-states.js';

/** Levels per width of the smearing, at which interpolation is good to 1e-5 of that width. */
const LEVELS_PER_WIDTH = 4;
const MOST_LEVELS = 4000;

/** Counts this close are equal: the level lies in a gap, and is put at its middle. */
const SAME_COUNT = 1e-9;

export interface FermiLevelOptions extends ZoneOptions, SmearingOptions {
  /** In the model's bands, for one cell with both spins. */
  readonly electrons?: number;
  /** The electrons added to those below the model's Fermi level, for one cell; negative for holes. */
  readonly doping?: number;
}

type Measured<Value> = Quantity<Value> & { readonly error: Value };

/** Plain data. The quantities of `DensityOfStates` are those at the level found. */
export interface FermiLevel extends ZoneReport {
  readonly schema: 'hall/fermi-level/1';
  readonly fermi: Measured<number>;
  /** From the model's Fermi level, where it has one. */
  readonly shift?: Quantity<number>;
  readonly electrons: Quantity<number>;
  readonly dos: Measured<number>;
  readonly spinElectrons?: Measured<Vec3>;
  readonly polarisation?: Measured<Vec3>;
  readonly settings: DensitySettings;
}

function checkTarget(model: BlochModel, { electrons, doping }: FermiLevelOptions): void {
  if ((electrons === undefined) === (doping === undefined) || !Number.isFinite(electrons ?? doping))
    throw new InputError(
      'the electron count is not given, or given twice',
      'Give a number as either --electrons or --doping.',
    );
  if (doping !== undefined && model.fermiEnergy === undefined) {
    throw new InputError(
      'the model has no Fermi level to dope from',
      'Give the whole count with --electrons, or set fermi_energy in the .win file.',
    );
  }
}

/** The Fermi level of rigid bands for an electron count or a doping, with the spin polarisation there. */
export async function fermiLevel(model: BlochModel, options: FermiLevelOptions): Promise<FermiLevel> {
  checkModel(model);
  checkNames(options ?? {}, [...DENSITY_OPTIONS, 'electrons', 'doping']);
  checkTarget(model, options ?? {});
  const { electrons, doping, ...shared } = options;
  const [smearing] = smearingOf(options);
  const origin = doping === undefined ? undefined : model.fermiEnergy;
  const capacity = model.centres.length * model.spinDegeneracy;
  const reach = weightingReach(smearing);
  const [bottom, top] = spectrumLimits(model);

  async function search(low: number, high: number, settings: typeof shared) {
    const [from, to] = [Math.min(low, origin ?? low), Math.max(high, origin ?? high)];
    const needed = Math.ceil((LEVELS_PER_WIDTH * (to - from)) / smearing.width) + 4;
    const length = Math.min(needed, MOST_LEVELS);
    const fermi = Array.from({ length }, (_, i) => from + ((to - from) * i) / (length - 1));
    const table = await densityOfStates(model, { ...settings, fermi });
    const curve = countCurve(table, needed <= LEVELS_PER_WIDTH * length);
    const wanted = origin === undefined ? electrons! : curve.count(origin) + doping!;
    if (!(wanted > 2 * SAME_COUNT && wanted < capacity - 2 * SAME_COUNT)) {
      throw new InputError(
        `the model's bands cannot hold ${Number(wanted.toPrecision(6))} electrons at a finite Fermi level`,
        `Give more than 0 and fewer than ${capacity}, and count only those in the bands of the model.`,
      );
    }
    const around = (slack: number) =>
      [-1, 1].map((sign) => curve.levelOf(wanted + sign * (SAME_COUNT + slack)));
    const [first, last] = around(0);
    const level = (first + last) / 2;
    const slack = Math.hypot(curve.errorAt(level), origin === undefined ? 0 : curve.errorAt(origin));
    return { table, curve, wanted, level, slack, around, gap: last - first };
  }

  const plain = { ...shared, tolerance: undefined, maxPoints: undefined, onProgress: undefined };
  const coarseMesh = model.centres.length <= LARGEST_LANE_ORDER ? 8 : 2;
  const coarse = await search(bottom - reach, top + reach, { ...plain, mesh: coarseMesh, symmetry: false });
  const [low, high] = coarse.around(5 * coarse.slack);
  const margin = reach + 2 * coarse.curve.step;
  let found = await search((isNaN(low) ? bottom : low) - margin, (isNaN(high) ? top : high) + margin, shared);
  if (isNaN(found.level)) found = await search(bottom - reach, top + reach, shared);

  const { table, curve, level, gap } = found;
  const bounds = found
    .around(found.slack)
    .map((bound, side) => (isNaN(bound) ? table.fermi.at(-side)! : bound));
  const at = (values: readonly number[]) => curve.read(values, level);
  const vectorAt = ({ unit, value, error }: NonNullable<DensityOfStates['polarisation']>) => {
    const [values, errors] = [value, error].map((all) => vec3((c) => at(all.map((vector) => vector[c]))));
    return { unit, value: values, error: vec3((c) => Math.abs(errors[c])) };
  };
  const { symmetry, convergence, conventions, notes, timing } = table;
  const inGap = gap > smearing.width;
  return {
    schema: 'hall/fermi-level/1',
    fermi: { unit: 'eV', value: level, error: (bounds[1] - bounds[0] - gap) / 2 },
    ...(model.fermiEnergy !== undefined && { shift: { unit: 'eV', value: level - model.fermiEnergy } }),
    electrons: { unit: table.electrons.unit, value: found.wanted },
    dos: {
      unit: table.dos.unit,
      value: Math.max(0, at(table.dos.value)),
      error: Math.abs(at(table.dos.error)),
    },
    ...(table.spinElectrons && {
      spinElectrons: vectorAt(table.spinElectrons),
      polarisation: vectorAt(table.polarisation!),
    }),
    settings: table.settings,
    symmetry,
    convergence,
    conventions: { ...conventions, indices: '[c] for the spin along c' },
    notes: inGap
      ? [...notes, info('level-in-gap', 'The count ends in a gap, and the level is put at its middle.')]
      : notes,
    timing,
  };
}
