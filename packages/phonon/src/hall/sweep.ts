import { InputError, type Note, type Quantity, type Vec3 } from '@hall/core';
import type { PhononModel } from '../model.js';
import { fieldVector } from './coupling.js';
import type { PhononHallOptions } from './options.js';
import { phononHall } from './phonon-hall.js';
import type { PhononHall } from './types.js';

/** Plain data: what `hall phonon hall --json` prints for several fields. */
export interface PhononHallSweep {
  readonly schema: 'hall/phonon-hall-sweep/1';
  readonly field: Quantity<Vec3[]>;
  readonly runs: readonly PhononHall[];
  /** Those that all runs share, and the warnings of the others. */
  readonly notes: readonly Note[];
}

/** `phononHall` in each of several fields, in T. */
export async function phononHallSweep(
  model: PhononModel | readonly PhononModel[],
  fields: readonly (number | Vec3)[],
  options: Omit<PhononHallOptions, 'field' | 'coupling'> = {},
): Promise<PhononHallSweep> {
  if (!Array.isArray(fields) || fields.length === 0)
    throw new InputError('the fields are not a list', 'Give a plain array of one or more fields in T.');
  const vectors = fields.map(fieldVector);
  const runs: PhononHall[] = [];
  for (const field of vectors) runs.push(await phononHall(model, { ...options, field }));
  const isShared = ({ message }: Note) =>
    runs.every(({ notes }) => notes.some((other) => other.message === message));
  const own = runs.flatMap(({ notes }, at) => {
    const field = vectors[at].map((part) => Number(part.toPrecision(6))).join(', ');
    return notes
      .filter((note) => note.level === 'warning' && !isShared(note))
      .map((note) => ({ ...note, message: `B = (${field}) T. ${note.message}` }));
  });
  return {
    schema: 'hall/phonon-hall-sweep/1',
    field: { unit: 'T', value: vectors },
    runs,
    notes: [...runs[0].notes.filter(isShared), ...own],
  };
}
