// Reads a _tb.dat that hall wrote, with the hall_… entries of its .win file and the files of S and L.
import {
  type AngularMomentum,
  type BlochModel,
  InputError,
  type Note,
  vectorOperator,
  withoutUndefined,
} from '@hall/core';
import { type Line, vectorOf, wordsOf } from '@hall/core/formats';
import { assembleModel } from '../assemble/assemble.js';
import { toOperator } from '../assemble/operators.js';
import { readFiles } from '../assemble/read-files.js';
import { type ModelFiles, SUFFIXES } from '../files/kinds.js';
import { type HamiltonianTable, readVectorTable } from '../files/matrix-files.js';
import type { Win } from '../files/win.js';
import type { ParseOptions } from '../options.js';
import { isSpread } from '../store/format.js';
import { withCurrentNotes } from '../store/old-notes.js';
import { WIN_FORMAT } from './win-text.js';

const WRITE_AGAIN = 'Write the files again with hall convert.';

/** Reading back says these of the written files, and they would mislead about the model. */
const OF_THE_FILES = ['wsvec-off', 'position-hermitised', 'functions-localised'];

function choice<Value extends string>(
  { entries }: Win,
  name: string,
  values: readonly Value[],
): Value | undefined {
  const line = entries.keyword(name);
  if (!line || values.includes(line.text as Value)) return line?.text as Value | undefined;
  throw new InputError(`${name} is "${line.text}"`, `Give ${values.join(' or ')}.`, line);
}

function jsonOf<Value>(line: Line, name: string, isSound: (value: Value) => boolean): Value {
  try {
    const value = JSON.parse(line.text) as Value;
    if (isSound(value)) return value;
  } catch {
    // Refused below, with its place.
  }
  throw new InputError(`the line is not ${name}`, WRITE_AGAIN, line);
}

const noteOf = (line: Line): Note =>
  jsonOf<Note>(
    line,
    'a note',
    ({ code, message, concerns = [], level }) =>
      [code, message, ...concerns].every((text) => typeof text === 'string') &&
      ['info', 'warning'].includes(level),
  );

const missing = (win: Win, suffix: string, keyword: string): InputError =>
  new InputError(
    `the ${suffix} file that was written with it is missing`,
    `Put it back, or remove ${keyword}.`,
    { file: win.file, line: win.lineOf(keyword) },
  );

/** The stored S or L, unless the user's options replace it. */
function storedMoment(kind: 'spin' | 'orbital', files: ModelFiles, win: Win, options: ParseOptions) {
  const source = choice<AngularMomentum['source']>(win, `hall_${kind}`, ['on-site', 'supplied']);
  const remade = source === 'on-site' && (options.projections ?? options.spinOrder) !== undefined;
  if (options[`${kind}Matrices`] || remade) return { replaced: true };
  if (!source || files[kind]) return { source, file: source && files[kind] };
  throw missing(win, SUFFIXES[kind], `hall_${kind}`);
}

async function storedPositionError(
  files: ModelFiles,
  win: Win,
  hamiltonian: HamiltonianTable,
  options: ParseOptions,
) {
  if (!win.entries.logical('hall_position_error')) return undefined;
  if (!files.positionError) throw missing(win, SUFFIXES.positionError, 'hall_position_error');
  const table = await readVectorTable(files.positionError, hamiltonian, { ...options, homeAlone: true });
  return vectorOperator((axis) => toOperator(table, axis, { hamiltonian }).operator);
}

export async function readBack(files: ModelFiles, win: Win, options: ParseOptions): Promise<BlochModel> {
  const { entries } = win;
  if (entries.number('hall_format') !== WIN_FORMAT) {
    const place = entries.keyword('hall_format');
    throw new InputError(`this hall reads hall_format ${WIN_FORMAT} only`, 'Update hall.', place);
  }
  const stored = {
    spin: storedMoment('spin', files, win, options),
    orbital: storedMoment('orbital', files, win, options),
  };
  const degeneracy = choice(win, 'hall_spin_degeneracy', ['1', '2']);
  const settings: ParseOptions = {
    ...options,
    spinDegeneracy: options.spinDegeneracy ?? (degeneracy && (degeneracy === '1' ? 1 : 2)),
    spinMatrices: options.spinMatrices ?? stored.spin.file,
    orbitalMatrices: options.orbitalMatrices ?? stored.orbital.file,
  };
  const contents = await readFiles(files, win, settings);
  const block = entries.block('hall_centres');
  const chosenCentres = block?.lines.map((line) => vectorOf(wordsOf(line.text), 'a centre', line));
  if (chosenCentres && chosenCentres.length !== contents.hamiltonian.size) {
    throw new InputError(`the centres do not fit ${contents.hamiltonian.file}`, WRITE_AGAIN, block);
  }
  const model = assembleModel({ ...contents, chosenCentres }, settings);

  const kinds = ['spin', 'orbital'] as const;
  const hidden = [
    ...OF_THE_FILES,
    ...kinds.flatMap((kind) => (stored[kind].file ? `supplied-${kind}-matrices` : [])),
  ];
  const own = model.notes.filter(({ code }) => !hidden.includes(code));
  const isStale = ({ code, concerns }: Note): boolean =>
    code === 'checkpoint-available' ||
    own.some((note) => note.code === code) ||
    (!code.startsWith('position-') &&
      kinds.some((kind) => stored[kind].replaced && concerns?.join() === kind));
  const earlier = (entries.block('hall_notes')?.lines.map(noteOf) ?? []).filter((note) => !isStale(note));
  const [spin, orbital] = kinds.map(
    (kind) => model[kind] && { ...model[kind], source: stored[kind].source ?? model[kind].source },
  );
  const whole: BlochModel = withoutUndefined({
    ...model,
    dimensions: choice(win, 'hall_dimensions', ['2', '3']) === '2' ? 2 : 3,
    position: entries.logical('hall_position') === false ? undefined : model.position,
    spin,
    orbital,
    exact: entries.logical('hall_exact'),
    positionError: await storedPositionError(files, win, contents.hamiltonian, options),
    bandError: entries.number('hall_band_error'),
    hallSpread: entries
      .block('hall_spread')
      ?.lines.map((line) => jsonOf(line, 'a table of errors', isSpread))[0],
    notes: [...own, ...earlier],
  });
  return withCurrentNotes(whole, win.file);
}
