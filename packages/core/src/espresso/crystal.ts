// The cell, species and atoms of a pw.x input.
import { BOHR } from '../constants.js';
import { InputError } from '../errors.js';
import { dot, type Mat3, mat3, norm, toReduced, type Vec3, vec3 } from '../geometry.js';
import { checkCell, checkComponents } from '../text/bounds.js';
import { parseFortranNumber } from '../text/fortran-number.js';
import { type Line, numbersOf, quoted, vectorOf, wordsOf } from '../text/lines.js';
import { scaled } from '../vectors.js';
import { arithmeticValue } from './arithmetic.js';
import { bravaisLattice, type CellShape } from './bravais.js';
import type { Namelist } from './namelist.js';
import { type Card, listedWords, type PwInput, requireCard, requireNamelist } from './syntax.js';

export interface PwSpecies {
  readonly label: string;
  readonly mass: number;
  readonly pseudopotential: string;
}

export interface PwCrystal {
  /** Rows in Å. */
  readonly lattice: Mat3;
  readonly species: readonly PwSpecies[];
  /** pw.x's unit of length in Å, for atoms and k-points. */
  readonly alat: number;
  /** An index into `species`, and reduced coordinates. */
  readonly atoms: readonly { readonly species: number; readonly position: Vec3 }[];
}

/** pw.x's alat in Å, if &system gives it. */
function statedParameter(system: Namelist): number | undefined {
  const [celldm, a] = [system.number('celldm(1)'), system.number('a')];
  if (celldm && a) throw new InputError('both celldm(1) and A are given', 'Keep one.', system.get('a'));
  return celldm ? celldm * BOHR : a || undefined;
}

/** A relaxation prints "CELL_PARAMETERS (alat= 10.2)", in bohr. pw.x skips that number, and takes that of &system. */
function latticeParameter({ cards }: PwInput, system: Namelist): number | undefined {
  const [stated, card] = [statedParameter(system), cards.get('CELL_PARAMETERS')];
  const [, text] = /^alat=(.*)/.exec(card?.option ?? '') ?? [];
  if (text === undefined) return stated;
  const printed = BOHR * numbersOf([text], 1, 'alat', card!.heading)[0];
  if (printed > 0 && !(Math.abs(printed / (stated ?? printed) - 1) > 1e-5)) return stated ?? printed;
  throw new InputError(
    `alat is ${text} bohr here${stated ? `, and ${(stated / BOHR).toFixed(8)} in &system` : ''}`,
    'Give celldm(1) the value with which the vectors were printed, and remove the other.',
    card!.heading,
  );
}

/** The keywords for b, c and the cosines of celldm(4) to celldm(6). */
const shapeKeys = (system: Namelist, ibrav: number): string[] =>
  system.number('a')
    ? ['b', 'c', ibrav === 14 ? 'cosbc' : 'cosab', 'cosac', 'cosab']
    : [2, 3, 4, 5, 6].map((index) => `celldm(${index})`);

/** With `changed`, that keyword has another value. */
function cellShape(system: Namelist, ibrav: number, changed?: string): CellShape {
  const a = system.number('a') || 1;
  const [b, c, ...cosines] = shapeKeys(system, ibrav).map(
    (key) => (system.number(key) ?? 0) * (key === changed ? 0.5 : 1),
  );
  return { b: b / a, c: c / a, cosines };
}

/** A length or a cosine that the cell does not use may only repeat what the cell has, or fill a whole list of celldm. */
function checkUnusedShape(system: Namelist, lattice: Mat3, alat: number | undefined): void {
  const ibrav = system.requiredNumber('ibrav');
  const keys = shapeKeys(system, ibrav);
  if (keys.every((key) => key.startsWith('celldm') && system.get(key))) return;
  const rowsWith = (changed?: string) => bravaisLattice(ibrav, cellShape(system, ibrav, changed))?.join();
  const size = alat ?? norm(lattice[0]);
  const lengths = [size, ...lattice.map(norm)];
  const cosines = lattice.map(
    (u, i) => dot(u, lattice[(i + 1) % 3]) / (norm(u) * norm(lattice[(i + 1) % 3])),
  );
  for (const [key, entry] of system.entries) {
    if (!/^(celldm\((?!1\))|[bc]$|cos(ab|ac|bc)$)/.test(key)) continue;
    const value = system.number(key)!;
    const unit = /^[bc]$/.test(key) ? 1 : /^celldm\([23]\)/.test(key) ? size : undefined;
    const isTrue = (unit ? lengths.map((length) => length / unit) : cosines).some(
      (own) => Math.abs(value - own) < 1e-3,
    );
    if (value === 0 || isTrue || rowsWith(key) !== rowsWith()) continue;
    throw new InputError(
      `${key} = ${entry.text} has no effect on this cell`,
      'Remove it, or correct ibrav. Give celldm or A, B and C, and write decimals with a point.',
      entry,
    );
  }
}

/** The arrays that have a value for each species. */
const BY_SPECIES = /^(?:starting_magnetization|starting_charge|angle[12])\((.*)\)$/;

function checkSpeciesIndices(system: Namelist, count: number): void {
  for (const [key, entry] of system.entries) {
    const [, index] = BY_SPECIES.exec(key) ?? [];
    if (index === undefined || (/^[1-9]\d*$/.test(index) && Number(index) <= count) || !system.number(key))
      continue;
    throw new InputError(
      `${key} is not that of a species`,
      `Give an index from 1 to ntyp = ${count}, and write decimals with a point.`,
      entry,
    );
  }
}

function lengthUnit({ option, heading }: Card, alat: number | undefined): number {
  if (/^angstroms?$/.test(option)) return 1;
  if (/^bohrs?$/.test(option)) return BOHR;
  // Before version 5, "cubic" and "hexagonal" told pw.x where to look for symmetry.
  if (['', 'cubic', 'hexagonal'].includes(option)) return alat ?? BOHR;
  if (/^alat(=|$)/.test(option) && alat) return alat;
  throw new InputError(
    `the unit ${quoted(option)} cannot be used here`,
    'Use angstrom, bohr, alat with celldm(1) or A, or crystal for atoms.',
    heading,
  );
}

function readLattice(input: PwInput, system: Namelist, alat: number | undefined): Mat3 {
  const ibrav = system.requiredNumber('ibrav');
  if (ibrav === 0) {
    const card = requireCard(input, 'CELL_PARAMETERS', 3);
    const unit = lengthUnit(card, alat);
    const rows = card.rows.map((row) => vectorOf(listedWords(row, 3), 'the lattice vector', row, unit));
    return checkCell([rows[0], rows[1], rows[2]], card.heading);
  }
  const place = system.get('ibrav');
  if (input.cards.has('CELL_PARAMETERS')) {
    throw new InputError(`ibrav = ${ibrav} and CELL_PARAMETERS both give the cell`, 'Keep one.', place);
  }
  const rows = bravaisLattice(ibrav, cellShape(system, ibrav));
  if (!rows) throw new InputError(`there is no ibrav = ${ibrav}`, 'Use 0 with CELL_PARAMETERS.', place);
  if (!alat) throw new InputError('the cell has no size', 'Give celldm(1) or A.', place);
  return checkCell(
    mat3((i, j) => alat * rows[i][j]),
    place,
  );
}

function readSpecies(row: Line): PwSpecies {
  const [label, mass, pseudopotential, surplus] = listedWords(row, 3).map((word) =>
    word.replace(/^(['"])(.*)\1$/, '$2'),
  );
  if (pseudopotential && !surplus)
    return { label, mass: numbersOf([mass], 1, 'the mass', row)[0], pseudopotential };
  throw new InputError(`the species is ${quoted(row.text)}`, 'Give a label, a mass and a file.', row);
}

/** Three numbers or expressions such as 1/3. The flags that fix an atom may follow. */
function readCoordinates(words: readonly string[], row: Line): Vec3 {
  const hasFlags = words.length === 6 && words.slice(3).every((flag) => /^[01]$/.test(flag));
  if (words.length !== 3 && !hasFlags) return vectorOf(words, 'the position', row);
  return vec3((axis) => {
    const value = parseFortranNumber(words[axis]) ?? arithmeticValue(words[axis]);
    if (value !== undefined) return value;
    throw new InputError(
      `a coordinate is ${quoted(words[axis])}`,
      'Give a number, or a finite expression such as 1/3.',
      row,
    );
  });
}

export function pwCrystal(input: PwInput): PwCrystal {
  const system = requireNamelist(input, 'system');
  if (system.number('space_group')) {
    throw new InputError('space_group is not read', 'List every atom.', system.get('space_group'));
  }
  const alat = latticeParameter(input, system);
  const lattice = readLattice(input, system, alat);
  checkUnusedShape(system, lattice, alat);
  const species = requireCard(input, 'ATOMIC_SPECIES', system.requiredNumber('ntyp')).rows.map(readSpecies);
  checkSpeciesIndices(system, species.length);
  const card = requireCard(input, 'ATOMIC_POSITIONS', system.requiredNumber('nat'));
  const unit = card.option === 'crystal' ? undefined : lengthUnit(card, alat ?? norm(lattice[0]));
  const atoms = card.rows.map((row) => {
    const [label, ...words] = wordsOf(row.text);
    const index = species.findIndex((kind) => kind.label === label);
    if (index < 0) throw new InputError(`there is no species ${quoted(label)}`, 'Add it or correct it.', row);
    const given = checkComponents(readCoordinates(words, row), 'the position', row);
    return { species: index, position: unit ? toReduced(scaled(given, unit), lattice) : given };
  });
  return { lattice, alat: alat ?? norm(lattice[0]), species, atoms };
}

/** The starting_magnetization of each species, along the direction of its angles in a noncollinear run. */
export function pwStartingMoments(system: Namelist, species: number): Vec3[] {
  const radians = system.logical('noncolin') ? Math.PI / 180 : 0;
  return Array.from({ length: species }, (_, index) => {
    const value = (key: string) => system.number(`${key}(${index + 1})`) ?? 0;
    const [polar, azimuth] = ['angle1', 'angle2'].map((key) => radians * value(key));
    const across = Math.sin(polar);
    const direction: Vec3 = [across * Math.cos(azimuth), across * Math.sin(azimuth), Math.cos(polar)];
    const name = 'starting_magnetization';
    return checkComponents(scaled(direction, value(name)), name, system.get(`${name}(${index + 1})`));
  });
}

/** Since version 7.3, pw.x reads all values as μB if any has a size of 1 or more, and otherwise as shares of the valence. */
export const startsInMagnetons = (system: Namelist, species: number): boolean =>
  Array.from(
    { length: species },
    (_, index) => system.number(`starting_magnetization(${index + 1})`) ?? 0,
  ).some((value) => Math.abs(value) >= 1);
