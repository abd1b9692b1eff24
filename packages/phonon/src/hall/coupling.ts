// The spin-phonon coupling of [Sun] Eq. 15: A_a = (e/4M_a) (Z_aᵀ [B] + [B] Z_a), with [B] v = B × v.
import {
  cross,
  ELEMENTARY_CHARGE,
  info,
  InputError,
  mat3,
  type Mat3,
  norm,
  type Note,
  type Quantity,
  type Vec3,
} from '@hall/core';
import { isVec3 } from '@hall/core/math';
import { option } from '@hall/core/options';
import { z } from 'zod';
import { ATOMIC_MASS, NATURAL_FREQUENCY, WAVENUMBERS } from '../constants.js';
import { axesOf } from '../dynamics/coordinates.js';
import { DYNAMICS_OPTIONS } from '../dynamics/matrices.js';
import { SOFT } from '../dynamics/stability.js';
import type { PhononModel } from '../model.js';

const [MOST_FIELD, MOST_COUPLING] = [1e9, 1e17];

/** The experiment of [Sun] Fig. 7: one branch is lifted by hand where it is soft. Its slope is left as it was. */
export interface GapOpening {
  /** From 1, in ascending order at each q without the field. */
  readonly branch: number;
  /** Of its frequency; 0.01 by default. */
  readonly fraction?: number;
  /** In cm⁻¹: only where its frequency is below this; 100 by default. */
  readonly below?: number;
}

export const DEFAULT_ETA = 0.1;

export const FIELD_OPTIONS = z.strictObject({
  field: option.any<number | Vec3>(
    'B in T, which acts through the Born charges: Cartesian, or a number along z',
  ),
  coupling: option.any<readonly (readonly (readonly number[])[])[]>(
    "instead, each atom's antisymmetric A in rad/s, 3×3 or for motion in a plane 2×2",
  ),
  gap: option.any<GapOpening>('lift a branch by hand where it is soft (default: by 0.01, below 100 cm⁻¹)'),
  eta: option
    .number('the broadening η of the curvature', { min: 0, max: 1000, unit: 'cm⁻¹' })
    .default(DEFAULT_ETA),
  nac: DYNAMICS_OPTIONS.shape.nac,
});

export type FieldOptions = z.input<typeof FIELD_OPTIONS>;

/** Plain data, in the natural unit of frequency. */
export interface Coupling {
  /** A as [column][row]. */
  readonly matrix: Float64Array;
  /** `branch` counts from 0. */
  readonly gap?: Required<GapOpening>;
}

export function fieldVector(field: number | Vec3): Vec3 {
  const vector = typeof field === 'number' ? [0, 0, field] : field;
  if (isVec3(vector) && norm(vector) <= MOST_FIELD) return vector;
  throw new InputError(
    `the field cannot be ${JSON.stringify(field)} T`,
    `Give one number or three, up to ${MOST_FIELD} T.`,
  );
}

/** Each atom's A for a field in T. */
export function spinPhononCoupling(model: PhononModel, field: number | Vec3): Quantity<Mat3[]> {
  const vector = fieldVector(field);
  if (!model.born) {
    throw new InputError(
      'the model has no Born charges, through which a field would act',
      'Put a BORN file beside it, compute them with ph.x (epsil = .true.), or give your own coupling.',
    );
  }
  const value = model.born.charges.map((charge, atom) => {
    // The columns of [B] Z are B × those of Z, and Zᵀ [B] is minus its transpose.
    const columns = [0, 1, 2].map((j) => cross(vector, [charge[0][j], charge[1][j], charge[2][j]]));
    const factor = ELEMENTARY_CHARGE / (4 * ATOMIC_MASS * model.atoms[atom].mass);
    return mat3((i, j) => factor * (columns[j][i] - columns[i][j]));
  });
  return { unit: 'rad/s', value };
}

function blocksOf(
  model: PhononModel,
  { field, coupling }: FieldOptions,
): NonNullable<FieldOptions['coupling']> {
  if ((field === undefined) === (coupling === undefined))
    throw new InputError(
      'the field is not given, or given beside a coupling',
      'Give either `field` in tesla or `coupling`.',
    );
  if (field !== undefined) return spinPhononCoupling(model, field).value;
  const isBlock = (block: readonly (readonly number[])[]) =>
    Array.isArray(block) &&
    [axesOf(model), 3].includes(block.length) &&
    block.every((row: number[]) => Array.isArray(row) && row.length === block.length) &&
    block.every((row: number[], i) =>
      row.every(
        (x, j) =>
          typeof x === 'number' &&
          Math.abs(x) < MOST_COUPLING &&
          Math.abs(x + block[j][i]) <= 1e-9 * Math.abs(x),
      ),
    );
  if (Array.isArray(coupling) && coupling.length === model.atoms.length && coupling.every(isBlock))
    return coupling;
  const faulty = Array.isArray(coupling) ? coupling.findIndex((block) => !isBlock(block)) : -1;
  throw new InputError(
    faulty >= 0
      ? `the coupling of atom ${faulty + 1} is not usable`
      : 'the coupling is no list with an entry for each atom',
    `Give an antisymmetric ${axesOf(model)}×${axesOf(model)} matrix in rad/s for each of the ${model.atoms.length} atoms (\`coupling\`).`,
  );
}

function gapOf(order: number, gap: GapOpening): Required<GapOpening> {
  const { branch, fraction = 0.01, below = SOFT, ...rest } = gap;
  if (
    Number.isInteger(branch) &&
    branch >= 1 &&
    branch <= order &&
    Math.abs(fraction) < 1 &&
    below > 0 &&
    Object.keys(rest).length === 0
  )
    return { branch: branch - 1, fraction, below: below / WAVENUMBERS };
  throw new InputError(
    `${JSON.stringify(gap)} is not a gap to open`,
    `Give a branch from 1 to ${order}, and optionally a fraction below 1 and a frequency "below" in cm⁻¹.`,
  );
}

export const gapNotes = (gap?: GapOpening): Note[] =>
  gap
    ? [
        info(
          'gap-opened',
          `Branch ${gap.branch} was lifted by hand where it is soft. This is an experiment, and no property of the crystal.`,
        ),
      ]
    : [];

export function couplingOf(model: PhononModel, options: FieldOptions): Coupling {
  const axes = axesOf(model);
  const order = axes * model.atoms.length;
  const matrix = new Float64Array(order * order);
  blocksOf(model, options).forEach((block, atom) => {
    for (let i = 0; i < axes; i++) {
      for (let j = 0; j < axes; j++)
        matrix[(axes * atom + j) * order + axes * atom + i] = block[i][j] / NATURAL_FREQUENCY;
    }
  });
  return { matrix, gap: options.gap && gapOf(order, options.gap) };
}
