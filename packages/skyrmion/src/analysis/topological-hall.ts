import { InputError, type Mat3, MAX_ORBITALS, type Quantity, type Vec3, withoutUndefined } from '@hall/core';
import { option, parseOptions } from '@hall/core/options';
import {
  CONDUCTIVITY_OPTIONS,
  type ConductivityOptions,
  densityOfStates,
  hallConductivity,
  type HallConductivity,
  type Response,
  type SmearingOptions,
} from '@hall/kubo';
import { localRunner, type ZoneRunner } from '@hall/zone';
import { z } from 'zod';
import { magneticSupercell } from '../exchange/supercell.js';
import type { ExchangeModel } from '../exchange/types.js';
import { emergentField, topologicalCharge } from '../texture/index.js';
import type { SpinTexture } from '../types.js';
import {
  ESTIMATE_OPTIONS,
  estimateNotes,
  type EstimateOptions,
  hallEstimate,
  type HallEstimate,
} from './estimate.js';
import { type Filling, FILLING_OPTIONS, fillingOf, type FillingOptions } from './filling.js';
import { textureSettings, type TextureSettings } from './settings.js';

/** In eV: the narrowest Gaussian for the polarisation at T = 0. */
const LEAST_SMEARING = 0.02;

/** The matrices of a k-point, at least and with a position, and the bytes of a term of the model at its peak. */
const [LEAST_MATRICES, POSITION_MATRICES, TERM_BYTES] = [11, 16, 80];

/** The µs of a k-point for each cube of its order. */
const CUBE_COST = 1 / 300;

export const TOPOLOGICAL_HALL_OPTIONS = CONDUCTIVITY_OPTIONS.omit({
  sheet: true,
  fermiError: true,
  spinCurrent: true,
  orbitalCurrent: true,
  comparePosition: true,
}).extend({
  ...FILLING_OPTIONS.shape,
  fermi: CONDUCTIVITY_OPTIONS.shape.fermi.describe(
    'the Fermi levels (default: from the count, or in the command a scan)',
  ),
  responses: CONDUCTIVITY_OPTIONS.shape.responses.describe('any of charge,spin,orbital').default(['charge']),
  polarisation: option.flag(
    "also give the texture's spin polarisation at each level, which takes another sum",
  ),
  estimate: option
    .of<boolean | EstimateOptions>(
      'also give that and the phenomenological estimate P R₀ B',
      'true, false or { hallCoefficient, conductivity }',
      z.union([z.boolean(), z.looseObject({})]),
    )
    .meta({ form: 'flag' }),
});

export type TopologicalHallOptions = z.input<typeof TOPOLOGICAL_HALL_OPTIONS>;

/** Plain data: `JSON.stringify` gives the document that `hall skyrmion --json` prints. */
export interface TopologicalHall extends Omit<HallConductivity, 'schema' | 'withoutPosition' | 'settings'> {
  readonly schema: 'hall/skyrmion/1';
  readonly settings: Omit<HallConductivity['settings'], 'electrons'> &
    TextureSettings &
    FillingOptions & { readonly estimate?: EstimateOptions };
  /** Null where it is undefined. */
  readonly topologicalCharge: number | null;
  /** The mean, along `magneticCell.normal`. */
  readonly emergentField: Quantity<number | null>;
  readonly magneticCell: { readonly matrix: Mat3; readonly spins: number; readonly normal: Vec3 };
  /** Present if the Fermi level was found from a count. */
  readonly filling?: Filling;
  /** [Chen] Eq. 36 for each Cartesian component of the spin: `value[level][c]`. */
  readonly polarisation?: Response<Vec3>;
  readonly estimate?: HallEstimate;
}

/** Refuses a cell that cannot fit into the memory, or lets a dry run size it, before it is built. */
function checkCellFits(
  { model, couplings, dimensions }: ExchangeModel,
  cells: number,
  { mesh, position }: TopologicalHallOptions,
  runner: ZoneRunner,
): void {
  const { memoryLimit } = runner;
  const order = cells * model.centres.length;
  const operators = [model.hamiltonian, ...(model.position ?? [])];
  const terms = [
    ...operators.map(({ elements }) => elements.length),
    ...couplings.map(({ elements }) => 8 * elements.length),
  ];
  const shared = TERM_BYTES * cells * terms.reduce((sum, count) => sum + count);
  const matrices = model.position && position !== false ? POSITION_MATRICES : LEAST_MATRICES;
  runner.sizeUp?.({
    bytes: { shared, perThread: 16 * matrices * order ** 2 },
    cost: CUBE_COST * order ** 3,
    mesh: typeof mesh === 'number' ? [mesh, mesh, dimensions === 3 ? mesh : 1] : mesh,
  });
  if (order > MAX_ORBITALS)
    throw new InputError(
      `a magnetic cell of ${order} orbitals is above the limit of ${MAX_ORBITALS}`,
      'Use a smaller cell or fewer Wannier functions.',
    );
  const bytes = 16 * LEAST_MATRICES * order ** 2 + shared;
  if (bytes <= memoryLimit) return;
  const gigabytes = (count: number) => `${Number((count / 1e9).toPrecision(3))} GB`;
  throw new InputError(
    `a magnetic cell of ${order} orbitals needs at least ${gigabytes(bytes)} of memory, and ${gigabytes(memoryLimit)} is available`,
    'Use a smaller cell, fewer Wannier functions or a machine with more memory.',
  );
}

/** Lets a sum on the primitive cell refuse bad settings, and stops it before it starts. */
async function checkSettings(exchange: ExchangeModel, options: ConductivityOptions): Promise<void> {
  const signal = AbortSignal.abort();
  const primitive = { ...exchange.model, fermiEnergy: 0 };
  await hallConductivity(primitive, {
    ...options,
    mesh: options.mesh === undefined ? undefined : 1,
    symmetry: false,
    signal,
  }).catch((error) => {
    if (error !== signal.reason) throw error;
  });
}

/** The Hall conductivity of electrons in a spin texture; of the charge alone unless `responses` says otherwise. */
export async function topologicalHall(
  exchange: ExchangeModel,
  texture: SpinTexture,
  options: TopologicalHallOptions = {},
): Promise<TopologicalHall> {
  const {
    electrons,
    doping,
    polarisation,
    estimate,
    runner = localRunner(),
    responses,
    ...kubo
  } = parseOptions(TOPOLOGICAL_HALL_OPTIONS, options);
  const {
    mesh,
    tolerance,
    maxPoints,
    symmetry,
    symmetryTolerance,
    onProgress,
    signal,
    temperature,
    broadening,
  } = kubo;
  const estimateOptions = estimate === true ? {} : estimate;
  if (estimateOptions) parseOptions(ESTIMATE_OPTIONS, estimateOptions);
  const needsLevel = kubo.fermi === undefined || kubo.relative;
  if (!needsLevel && (electrons !== undefined || doping !== undefined))
    throw new InputError(
      'both absolute Fermi levels and an electron count were given',
      'Give one of them, or add `relative`.',
    );
  const cells = texture.cells.length;
  await checkSettings(exchange, { ...kubo, responses });
  checkCellFits(exchange, cells, options, runner);
  const model = magneticSupercell(exchange, texture);
  const { charge, normal, notes } = topologicalCharge(texture);

  const smearing: SmearingOptions =
    temperature === 0 ? { smearing: Math.max(broadening, LEAST_SMEARING) } : { temperature };
  const shared = { mesh, tolerance, maxPoints, symmetry, symmetryTolerance, runner, onProgress, signal };
  const counted = needsLevel
    ? await fillingOf(
        model,
        cells,
        electrons === undefined
          ? { electrons: exchange.electrons, countError: exchange.countError, doping }
          : { electrons, doping },
        { ...shared, temperature },
      )
    : undefined;
  const filling = counted?.filling;
  const settings = { ...kubo, responses, runner };
  const fermiError = filling?.fermi.error;
  const result = filling
    ? await hallConductivity(
        { ...model, fermiEnergy: Number(filling.fermi.value.toFixed(9)) },
        { ...settings, fermi: kubo.fermi ?? 0, relative: true, fermiError },
      )
    : await hallConductivity(model, settings);
  const { fermi } = result;
  const states =
    polarisation || estimateOptions
      ? await densityOfStates(model, { ...shared, ...smearing, fermi, fermiError })
      : undefined;
  const conditions = {
    fermi,
    electrons: states?.electrons.value.map((count) => count / cells) ?? [],
    broadening,
    smearing,
    runner,
    signal,
  };
  return {
    ...result,
    schema: 'hall/skyrmion/1',
    settings: {
      ...{ ...result.settings, electrons: undefined },
      ...(await textureSettings(exchange, texture)),
      ...withoutUndefined({
        electrons: filling && (electrons ?? exchange.electrons),
        doping,
        estimate: estimateOptions || undefined,
      }),
    },
    topologicalCharge: charge,
    emergentField: emergentField(texture).mean,
    magneticCell: { matrix: texture.matrix, spins: cells * texture.sites.length, normal },
    ...(filling && { filling }),
    ...(states && { polarisation: states.polarisation }),
    ...(estimateOptions && { estimate: await hallEstimate(exchange, texture, estimateOptions, conditions) }),
    notes: [
      ...result.notes,
      ...notes,
      ...(counted?.notes ?? []),
      ...(estimateOptions ? estimateNotes(estimateOptions, broadening) : []),
    ],
  };
}
