// From the flags to the fields of a run.
import { InputError, norm, type Vec3 } from '@hall/core';
import { readJson } from '@hall/core/formats';
import { scaled } from '@hall/core/math';
import { fileSource } from '@hall/core/node';
import type { FieldOptions, GapOpening } from '@hall/phonon';
import { refuseFlags } from '../refuse-flags.js';

/** In T: that of the figures of [Sun], at which NaCl's branches visibly split. */
const EXAMPLE_FIELD = 3e5;

const MOST_FIELDS = 200;

export interface FieldFlags {
  readonly field?: (number | Vec3)[];
  readonly direction?: Vec3;
  readonly coupling?: string;
  readonly gap?: GapOpening;
  readonly eta?: number;
}

export type Field = Pick<FieldOptions, 'coupling' | 'gap'> & { readonly field?: Vec3 };

export const hasField = ({ field, coupling }: FieldFlags): boolean =>
  field !== undefined || coupling !== undefined;

export async function fieldsOf(
  path: string | undefined,
  flags: FieldFlags,
  most = MOST_FIELDS,
): Promise<Field[]> {
  const { direction = [0, 0, 1], gap } = flags;
  if (flags.coupling !== undefined)
    return [{ coupling: (await readJson(fileSource(flags.coupling))).value as Field['coupling'], gap }];
  const list = flags.field ?? (path === undefined ? [EXAMPLE_FIELD] : []);
  if (list.length === 0) throw new InputError('no field was given', 'Give --field in tesla, or --coupling.');
  if (list.length > most)
    throw new InputError(`${list.length} fields were given`, `Give ${most > 1 ? `at most ${most}` : 'one'}.`);
  if (list.some(Array.isArray)) refuseFlags(flags, ['direction'], 'with a field that is a vector');
  return list.map((field) => ({
    field: typeof field === 'number' ? scaled(direction, field / norm(direction)) : field,
    gap,
  }));
}
