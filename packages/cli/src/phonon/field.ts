// From the flags to the fields of a run.
import { InputError, norm, type Vec3 } from '@hall/core';
import { readJson, scaled } from '@hall/core/internal';
import { fileSource } from '@hall/core/node';
import type { FieldOptions, GapOpening } from '@hall/phonon';
import { refuseFlags } from '../refuse-flags.js';

/** In T: that of the paper's figures, at which NaCl's branches visibly split. */
const EXAMPLE_FIELD = 3e5;

const MOST_FIELDS = 200;

export interface FieldFlags {
  readonly field?: (number | Vec3)[];
  readonly direction?: Vec3;
  readonly coupling?: string;
  readonly gap?: GapOpening;
  readonly eta?: number;
}

export type Field = FieldOptions & { readonly field?: Vec3 };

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

const short = (value: number) => String(Number(value.toPrecision(6)));

export const vectorName = (vector: Vec3): string => `(${vector.map(short).join(', ')})`;

export const fieldName = (field?: Vec3, gap?: GapOpening): string =>
  (field ? `B = ${vectorName(field)} T` : 'the given coupling') +
  (gap ? `, branch ${gap.branch} lifted by hand` : '');
