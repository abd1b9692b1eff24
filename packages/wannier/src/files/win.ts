import {
  type Atom,
  InputError,
  type Mat3,
  MAX_ORBITALS,
  type PathSegment,
  type Source,
  type Vec3,
} from '@hall/core';
import {
  type WinBlock,
  type Line,
  readLines,
  valueWords,
  vectorOf,
  winAtoms,
  type WinEntries,
  winEntries,
  winLattice,
  wordsOf,
} from '@hall/core/formats';
import type { ReadLimits } from '../memory.js';

/** What hall takes from seed.win. A field is undefined where the file does not state it. */
export interface Win {
  readonly file: string;
  /** For keywords that concern only some models, and must not cost the others. */
  readonly entries: WinEntries;
  /** The line of a keyword or block. */
  lineOf(name: string): number | undefined;
  readonly size?: number;
  readonly lattice?: Mat3;
  /** Cartesian positions need the lattice, which may come from another file. */
  atomsIn(lattice: Mat3): Atom[] | undefined;
  readonly fermiEnergy?: number;
  readonly spinors?: boolean;
  /** The channel of a collinear calculation. */
  readonly channel?: 'up' | 'down';
  readonly mesh?: Vec3;
  readonly path?: PathSegment[];
  readonly projections?: WinBlock;
  /** The projections that became functions, in their order, from 0. */
  readonly selected?: number[];
  readonly localisationSteps?: number;
  readonly useImages?: boolean;
  /** In Å. */
  readonly imageTolerance?: number;
  readonly centresMovedHome?: boolean;
}

function segmentOf(line: Line): PathSegment {
  const words = valueWords(line, 8);
  if (words.length < 8) {
    throw new InputError('a line of kpoint_path is incomplete', 'Write it as "G 0 0 0 X 0.5 0 0.5".', line);
  }
  const point = (label: string, numbers: string[]): PathSegment['from'] => ({
    label,
    k: vectorOf(numbers, `the point ${label}`, line),
  });
  return { from: point(words[0], words.slice(1, 4)), to: point(words[4], words.slice(5)) };
}

function meshOf(line: Line): Vec3 {
  const mesh = vectorOf(valueWords(line, 3), 'mp_grid', line);
  if (mesh.every((count) => Number.isInteger(count) && count > 0)) return mesh;
  throw new InputError(`mp_grid is "${line.text}"`, 'Give three positive integers.', line);
}

function channelOf(line: Line): 'up' | 'down' {
  const channel = /^["']?(up|down)["']?$/.exec(valueWords(line, 1).join(' ').toLowerCase())?.[1];
  // Wannier90 looks for "up" anywhere in the line.
  if (channel === (/up/i.test(line.text) ? 'up' : 'down')) return channel;
  throw new InputError(`spin is "${line.text}"`, 'Give up or down, and start a remark with !.', line);
}

/** A list such as "1-3, 7", counted from 0. */
export function indicesOf(line: Line, name: string): number[] {
  return wordsOf(line.text.replaceAll(';', ' ').replace(/\s*[-:]\s*/g, '-')).flatMap((word) => {
    const [first, last = first] = /^\d+(-\d+)?$/.test(word) ? word.split('-').map(Number) : [0];
    if (first < 1 || last < first || last - first > MAX_ORBITALS) {
      throw new InputError(`${name} holds "${word}"`, 'Give numbers and ranges, as in 1-3, 7.', line);
    }
    return Array.from({ length: last - first + 1 }, (_, i) => first - 1 + i);
  });
}

export async function readWin(source: Source, limits: ReadLimits): Promise<Win> {
  const entries = winEntries(await readLines(source, limits));
  const keyword = <Value>(name: string, parse: (line: Line) => Value): Value | undefined => {
    const line = entries.keyword(name);
    return line && parse(line);
  };
  const path = entries.block('kpoint_path')?.lines.map(segmentOf);
  return {
    file: source.name,
    entries,
    lineOf: (name) => (entries.keyword(name) ?? entries.block(name))?.line,
    size: entries.number('num_wann'),
    lattice: winLattice(entries),
    atomsIn: winAtoms(entries),
    fermiEnergy: entries.number('fermi_energy'),
    spinors: entries.logical('spinors'),
    channel: keyword('spin', channelOf),
    mesh: keyword('mp_grid', meshOf),
    path: path?.length ? path : undefined,
    projections: entries.block('projections'),
    selected: keyword('select_projections', (line) => indicesOf(line, 'select_projections')),
    localisationSteps: entries.number('num_iter'),
    useImages: entries.logical('use_ws_distance'),
    imageTolerance: entries.number('ws_distance_tol'),
    centresMovedHome: entries.logical('translate_home_cell'),
  };
}
