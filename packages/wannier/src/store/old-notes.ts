// Older stored models carry warnings for what is an assumption, or an error that can be measured.
import { type BlochModel, type Note, withoutUndefined } from '@hall/core';
import { withOriginError } from '../assemble/position-origin.js';

const ASSUMPTIONS = [
  'no-anomalous-position',
  'home-cell-only',
  'centres-from-projections',
  'wsvec-asymmetric',
  'wsvec-missing',
  'wsvec-rebuilt',
  'spin-products-dropped',
];

const OF_THE_ORIGIN = ['position-origin', 'position-diagonal'];

/** The operators stay as they were stored. */
export function withCurrentNotes(model: BlochModel, file: string): BlochModel {
  const notes = model.notes.map((note): Note =>
    ASSUMPTIONS.includes(note.code) ? { ...note, level: 'info' } : note,
  );
  const warned = notes.filter(({ code, level }) => level === 'warning' && OF_THE_ORIGIN.includes(code));
  const counts = /mp_grid = (\d+) (\d+) (\d+)/.exec(warned.map(({ message }) => message).join());
  if (!counts || !model.position) return { ...model, notes };
  const isPlain = notes.some(
    ({ code, message }) => code === 'position-formula' && message.includes('= false'),
  );
  const run = { ...model, file, mesh: [+counts[1], +counts[2], +counts[3]] as const };
  const parts = withOriginError(model.position, run, isPlain ? 'plain' : 'transl-inv');
  return withoutUndefined({
    ...model,
    positionError: parts.positionError,
    notes: [...notes.filter((note) => !warned.includes(note)), ...parts.notes],
  });
}
