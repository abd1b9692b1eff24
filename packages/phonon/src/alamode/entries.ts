// The entries of <HARMONIC> and <ANHARM4>. pair1 is "primitive atom, axis"; the others "supercell atom, axis, image".
import {
  BOHR,
  InputError,
  OperatorBuilder,
  type RealSpaceOperator,
  toCartesian,
  type Vec3,
} from '@hall/core';
import { cellKey, cellsWithin, HOME, minus, plus } from '@hall/core/math';
import { LARGEST_VALUE } from '../files/limits.js';
import { orderings, type QuarticConstants } from '../scph/quartic.js';
import type { AlamodeCrystal } from './crystal.js';
import type { Scanner } from './scanner.js';

/** In eV (CODATA 2018). */
export const RYDBERG = 13.605693122994;

/** The shifts of the supercell that ALAMODE numbers from 1. */
const IMAGES = [HOME, ...cellsWithin(1).filter((shift) => cellKey(shift) !== 0)];

const ZERO = 48;
const EQUALS = 61;

function entryPattern(order: number): RegExp {
  const pair = (number: number) =>
    `\\s+pair${number}=["'] *\\d{1,9}${' +\\d{1,9}'.repeat(number > 1 ? 2 : 1)} *["']`;
  const pairs = Array.from({ length: order }, (_, at) => pair(at + 1)).join('');
  const number = '[-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?';
  return new RegExp(`\\s*<FC${order}${pairs}\\s*>\\s*${number}\\s*</FC${order}>`, 'y');
}

/** Fills `fields` with the integers of an entry that fits the pattern, each less 1, and tells where they end. */
function readIntegers(text: string, start: number, fields: Int32Array): number {
  let at = start;
  for (let field = 0; field < fields.length; field++) {
    // A new attribute begins at the fields 0, 2, 5 and 8, at least seven characters on.
    if (field === 0 || field % 3 === 2) for (at += 7; text.charCodeAt(at) !== EQUALS;) at++;
    let digit = text.charCodeAt(++at) - ZERO;
    while (digit < 0) digit = text.charCodeAt(++at) - ZERO;
    let integer = 0;
    for (; digit >= 0; digit = text.charCodeAt(++at) - ZERO) integer = 10 * integer + digit;
    fields[field] = integer - 1;
  }
  return at;
}

/**
 * Visits each entry with its value in eV and Å, its `indices` as in `QuarticConstants`, and the `ranks` by which
 * ALAMODE orders them, which ignore the images. Gives the cells to which the indices refer.
 */
async function readEntries(
  scanner: Scanner,
  { atoms, sites, supercell, origins }: AlamodeCrystal,
  { name, order }: { name: string; order: number },
  visit: (indices: Int32Array, value: number, ranks: Int32Array) => void,
): Promise<Vec3[]> {
  const size = 3 * atoms.length;
  const unit = RYDBERG / BOHR ** order;
  const cells = [HOME];
  const cellAt = new Map([[0, 0]]);
  const known = new Int32Array(atoms.length * sites.length * IMAGES.length).fill(-1);
  function locate(home: number, site: number, image: number): number {
    const cell = plus(minus(sites[site].cell, origins[home]), toCartesian(IMAGES[image], supercell));
    if (!cellAt.has(cellKey(cell))) cellAt.set(cellKey(cell), cells.push(cell) - 1);
    return cellAt.get(cellKey(cell))! * size + 3 * sites[site].atom;
  }

  const limits = [atoms.length, 3, ...Array.from({ length: order - 1 }, () => [sites.length, 3, 27]).flat()];
  const fields = new Int32Array(limits.length);
  const [indices, ranks] = [new Int32Array(order), new Int32Array(order)];
  const refusal = (problem: string) =>
    new InputError(problem, 'Give the XML file as ALAMODE wrote it.', scanner.place());
  await scanner.entries(name, entryPattern(order), (text, start, end) => {
    const at = readIntegers(text, start, fields);
    for (let field = 0; field < fields.length; field++) {
      if (fields[field] < 0 || fields[field] >= limits[field])
        throw refusal(`an index of this entry is ${fields[field] + 1}, not from 1 to ${limits[field]}`);
    }
    const value = Number(text.slice(text.indexOf('>', at) + 1, end - '</FCn>'.length));
    if (Math.abs(value) > LARGEST_VALUE) throw refusal('this force constant is too large for a crystal');
    indices[0] = 3 * fields[0] + fields[1];
    for (let pair = 1; pair < order; pair++) {
      const [site, axis, image] = [fields[3 * pair - 1], fields[3 * pair], fields[3 * pair + 1]];
      const slot = (fields[0] * sites.length + site) * IMAGES.length + image;
      if (known[slot] < 0) known[slot] = locate(fields[0], site, image);
      indices[pair] = known[slot] + axis;
      ranks[pair] = 3 * site + axis;
      if (ranks[pair] < ranks[pair - 1]) throw refusal('the pairs of this entry are not in ascending order');
    }
    visit(indices, unit * value, ranks);
  });
  return cells;
}

export async function readHarmonic(scanner: Scanner, crystal: AlamodeCrystal): Promise<RealSpaceOperator> {
  const size = 3 * crystal.atoms.length;
  const terms: [number, number, number][] = [];
  const cells = await readEntries(scanner, crystal, { name: 'HARMONIC', order: 2 }, ([i, j], value) =>
    terms.push([i, j, value]),
  );
  const builder = new OperatorBuilder(size);
  for (const [i, j, value] of terms) builder.add(cells[Math.floor(j / size)], i, j % size, value);
  return builder.build();
}

export async function readQuartic(scanner: Scanner, crystal: AlamodeCrystal): Promise<QuarticConstants> {
  let [indices, values, count] = [new Uint32Array(4 << 10), new Float64Array(1 << 10), 0];
  const cells = await readEntries(scanner, crystal, { name: 'ANHARM4', order: 4 }, (entry, value, ranks) => {
    if (count === values.length) {
      const full = { indices, values };
      (indices = new Uint32Array(8 * count)).set(full.indices);
      (values = new Float64Array(2 * count)).set(full.values);
    }
    const [j, k, l] = [entry[1], entry[2], entry[3]];
    const [least, most] = [Math.min(j, k, l), Math.max(j, k, l)];
    indices[4 * count] = entry[0];
    indices[4 * count + 1] = least;
    indices[4 * count + 2] = j + k + l - least - most;
    indices[4 * count + 3] = most;
    // An entry stands for the orderings of its atoms and axes; a term, for those of their images too.
    values[count++] = (value * orderings(ranks[1], ranks[2], ranks[3])) / orderings(j, k, l);
  });
  return {
    cells: Int32Array.from(cells.flat()),
    indices: indices.slice(0, 4 * count),
    values: values.slice(0, count),
  };
}
