import { InputError, type Mat3, norm, type Place, type Source, type Vec3 } from '@hall/core';
import { isVec3 } from '@hall/core/math';
import { option, optionsFor, parseOptions } from '@hall/core/options';
import { z } from 'zod';
import { READ_LIMITS } from './memory.js';

/**
 * The finite differences that turn the overlaps of a `.mmn` file into position matrices. `plain` and `transl-inv`
 * are postw90's for `transl_inv` false and true. `midpoint` depends neither on the origin nor on the cell to
 * which a function is assigned.
 */
export type PositionFormula = 'plain' | 'transl-inv' | 'midpoint';

/** What the files of a seed may leave open about spin. */
export const SPIN_OPTIONS = z.strictObject({
  spinOrder: option.choice('the order of spins in the basis (default: found from the Hamiltonian)', [
    'interleaved',
    'blocked',
    'none',
  ]),
  spinDegeneracy: option
    .of<1 | 2>(
      'electrons per state, 1 or 2 (default: found from the Hamiltonian and the files)',
      '1 or 2',
      z.literal([1, 2]),
    )
    .meta({ form: 'integer' }),
  spinAxis: option.vector(
    "the direction along which the files quantise spin, as VASP's SAXIS (default: found from the Hamiltonian and the files)",
  ),
  trust: option
    .of<readonly ('spin' | 'orbital')[]>(
      'keep an S or L that would be left out as doubtful: any of spin,orbital',
      'a list of spin, orbital or both',
      z.array(z.enum(['spin', 'orbital'])),
    )
    .meta({ form: 'names' }),
});

export const PARSE_OPTIONS = z.strictObject({
  checkpoint: option.flag(
    'read .chk, .eig, .mmn and .spn in place of _tb.dat or _hr.dat (default: if they fit those and offer more)',
    'either',
  ),
  positionFormula: option.choice(
    "for the .mmn file: postw90's two, or one free of the origin (default: midpoint, unless the .win file sets transl_inv)",
    ['plain', 'transl-inv', 'midpoint'],
  ),
  ...SPIN_OPTIONS.shape,
  projections: option.text(
    'lines that replace the projections block and select_projections of the .win file',
  ),
  lattice: option.any<Mat3>('rows in Å, for files that hold no lattice'),
  centres: option.any<readonly Vec3[]>(
    'the Cartesian centre of each function in Å, for files that hold no position matrix',
  ),
  spinMatrices: option.any<Source>('S in units of ħ, in the layout of _r.dat'),
  orbitalMatrices: option.any<Source>('L in units of ħ, in the layout of _r.dat'),
  ...READ_LIMITS.shape,
});

/** `interleaved` is 1↑ 1↓ 2↑ 2↓ …, `blocked` is 1↑ 2↑ … 1↓ 2↓ …, and `none` is a basis without spin. */
export type SpinOrder = NonNullable<ParseOptions['spinOrder']>;

export type ParseOptions = z.input<typeof PARSE_OPTIONS>;

export function checkSpinAxis(axis: Vec3, place?: Place): Vec3 {
  if (isVec3(axis) && norm(axis) > 0) return axis;
  throw new InputError('the spin axis is no direction', 'Give three numbers that are not all zero.', place);
}

export const wantsCheckpoint = (options: Pick<ParseOptions, 'checkpoint' | 'positionFormula'>): boolean =>
  options.checkpoint ?? options.positionFormula !== undefined;

export function checkOptions(options: ParseOptions): void {
  const { spinAxis, positionFormula, checkpoint } = parseOptions(
    PARSE_OPTIONS,
    optionsFor(PARSE_OPTIONS, options),
  );
  if (spinAxis !== undefined) checkSpinAxis(spinAxis);
  if (checkpoint === false && positionFormula && positionFormula !== 'transl-inv')
    throw new InputError(
      `\`positionFormula: '${positionFormula}'\` needs the checkpoint`,
      'Drop it, or drop `checkpoint: false`.',
    );
}
