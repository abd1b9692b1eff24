// The text file of Quantum ESPRESSO's q2r.x, in Ry and bohr.
import {
  BOHR,
  elementOfMass,
  InputError,
  type Mat3,
  type Place,
  readText,
  type Source,
  type TextReader,
  toReduced,
  vec3,
} from '@hall/core';
import {
  checkCell,
  numbersOf,
  parsePwInput,
  pwCrystal,
  quoted,
  RESTORE_FILE,
  wordsOf,
} from '@hall/core/formats';
import { COULOMB } from '../constants.js';
import { NEGLIGIBLE_CHARGE } from '../dynamics/table.js';
import type { SupercellConstants } from './assemble.js';
import { largest, times } from './blocks.js';
import { checkedBorn } from './born.js';
import { expandedBorn, parseBornFile } from './born-file.js';
import { checkPosition } from './limits.js';
import { readBlocks } from './q2r-blocks.js';
import { expectIndices, nextMatrix, placeOf } from './rows.js';
import type { Site } from './sites.js';

/** 1 u in Rydberg units, where the electron has the mass 1/2. */
const DALTON = 911.444243;

/** The exponent at which q2r.x ends its Ewald sum. */
const EWALD_CUTOFF = 14;

/** In Å: the file's seven decimals of the cell's shape fit well within this. */
const SYMMETRY_TOLERANCE = 1e-4;

async function readSpecies(reader: TextReader, index: number): Promise<Omit<Site, 'position'>> {
  await reader.requireLine('the species');
  expectIndices(reader, [index]);
  const [, label, rest] = /^'(.*)'(.*)$/.exec(reader.rest()) ?? [];
  if (rest === undefined)
    throw reader.error(`the species is ${quoted(reader.rest())}`, 'Give a quoted name and a mass.');
  const mass = numbersOf(wordsOf(rest), 1, 'the mass', placeOf(reader))[0] / DALTON;
  return { species: label.trim() || (elementOfMass(mass) ?? `X${index + 1}`), mass };
}

/** The rows that pw.x takes for `ibrav` and celldm(2) to celldm(6), in units of alat. */
function bravaisShape(ibrav: number, celldm: readonly number[], place: Place): Mat3 {
  const ratios = celldm.map((value, at) => `celldm(${at + 2})=${value}`).join(', ');
  const system = `&system ibrav=${ibrav}, celldm(1)=1, ${ratios}, nat=1, ntyp=1 /`;
  const lines = [system, 'ATOMIC_SPECIES', 'X 1 X', 'ATOMIC_POSITIONS crystal', 'X 0 0 0'];
  return times(pwCrystal(parsePwInput(lines.map((text) => ({ ...place, text })))).lattice, 1 / BOHR);
}

async function readCrystal(reader: TextReader): Promise<{ alat: number; lattice: Mat3; atoms: Site[] }> {
  await reader.requireLine('the cell');
  const place = placeOf(reader);
  // An ibrav of −12 or −13 touches the number of atoms.
  const words = wordsOf(reader.rest().replace(/(\d)-(?=\d)/g, '$1 -'));
  const [kinds, count, ibrav, celldm, ...ratios] = numbersOf(words, 9, 'the first line', place);
  if (![kinds, count].every(Number.isInteger))
    throw reader.error('a count is not a whole number', RESTORE_FILE);
  if (!(kinds >= 1 && count >= 1 && celldm > 0)) throw reader.error('the cell is empty', RESTORE_FILE);
  const shape = ibrav ? bravaisShape(ibrav, ratios, place) : await nextMatrix(reader, 'the lattice');
  const alat = celldm * BOHR;
  const lattice = checkCell(times(shape, alat), place);
  const species = [];
  while (species.length < kinds) species.push(await readSpecies(reader, species.length));
  const atoms: Site[] = [];
  while (atoms.length < count) {
    await reader.requireLine('the atoms');
    expectIndices(reader, [atoms.length]);
    const kind = species[reader.integer() - 1];
    if (!kind) throw reader.error(`the atom has none of the ${kinds} species`, RESTORE_FILE);
    const cartesian = vec3(() => reader.number());
    atoms.push({ ...kind, position: checkPosition(toReduced(cartesian, shape), placeOf(reader)) });
    reader.endLine();
  }
  return { alat, lattice, atoms };
}

/** After the flag, later versions write Ewald's Λ² in units of (2π/alat)², which is otherwise 1. */
async function readDipoles(reader: TextReader, count: number, alat: number) {
  await reader.requireLine('the flag for Born charges');
  const [flag, place] = [reader.word(), placeOf(reader)];
  if (flag === 'F') return undefined;
  if (flag !== 'T')
    throw reader.error(`the flag for Born charges is ${quoted(flag)}, not T or F`, RESTORE_FILE);
  const alpha = reader.atLineEnd() ? 1 : reader.number();
  if (!(alpha > 0)) throw reader.error(`the Ewald parameter is ${alpha}`, RESTORE_FILE);
  const dielectric = await nextMatrix(reader, 'the dielectric tensor');
  const charges: Mat3[] = [];
  while (charges.length < count) {
    await reader.requireLine('the Born charges');
    expectIndices(reader, [charges.length]);
    charges.push(await nextMatrix(reader, 'the Born charges'));
  }
  return {
    ...checkedBorn({ charges, dielectric, coulomb: COULOMB }, count, place),
    removedDipoles: { lambda: (Math.sqrt(alpha) * 2 * Math.PI) / alat, cutoff: EWALD_CUTOFF },
  };
}

export async function parseQ2r(
  source: Source,
  bornFile?: Source,
  signal?: AbortSignal,
): Promise<SupercellConstants> {
  const file = source.name;
  const read = async (reader: TextReader) => {
    const { alat, lattice, atoms } = await readCrystal(reader);
    const dipoles = await readDipoles(reader, atoms.length, alat);
    return {
      file,
      lattice,
      atoms,
      anyMasses: true,
      notes: [],
      ...dipoles,
      ...(await readBlocks(reader, atoms.length)),
    };
  };
  const found: SupercellConstants = await readText(source, read, { signal });
  if (found.born && largest(found.born.charges) > NEGLIGIBLE_CHARGE) {
    if (bornFile) {
      throw new InputError(
        `the dipole part was removed with the file's own Born charges, so those of ${bornFile.name} cannot replace them`,
        'Leave out the BORN file.',
        { file },
      );
    }
    // There q2r.x drops the G along that axis, or takes the formula of a sheet, and the file does not say which.
    if (found.supercell.some((row, axis) => row[axis] === 1)) {
      throw new InputError(
        'the mesh has a single point along an axis, so the dipole part that q2r.x removed cannot be restored',
        'Run q2r.x on dynamical matrices without the dielectric data, and give the charges in a BORN file.',
        { file },
      );
    }
    return found;
  }
  const whole = { ...found, removedDipoles: undefined };
  if (!bornFile) return whole;
  const crystal = { cell: found, cellFile: file, tolerance: SYMMETRY_TOLERANCE, coulomb: COULOMB };
  return { ...whole, ...(await expandedBorn(await parseBornFile(bornFile, signal), crystal)) };
}
