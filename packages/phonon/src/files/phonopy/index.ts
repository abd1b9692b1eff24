// A phonopy calculation: one yaml, and the files that complete it.
import { InputError, type Note, type Source } from '@hall/core';
import { baseName, info } from '@hall/core/internal';
import type { SupercellConstants } from '../assemble.js';
import { times } from '../blocks.js';
import { expandedBorn, parseBornFile } from '../born-file.js';
import { FORCE_FORMATS, type KnownSource } from '../formats.js';
import type { PhononFileOptions } from '../options.js';
import { parseForceConstants, parseForceSets, WRITE_CONSTANTS } from './force-files.js';
import { type Rows, rowsFromConstants, rowsFromForces } from './rows.js';
import { Supercell } from './supercell.js';
import { coulombOf } from './units.js';
import { parsePhonopyYaml, type PhonopyYaml } from './yaml.js';

async function rowsIn(
  { format, source }: KnownSource,
  yaml: PhonopyYaml,
  supercell: Supercell,
  signal?: AbortSignal,
): Promise<Rows> {
  const expected = { yaml: yaml.file, count: supercell.sites.length, signal };
  const context = [source.name, yaml, supercell] as const;
  if (format === 'hdf5') {
    throw new InputError(
      'phonopy takes the force constants from this file, but HDF5 files are not read',
      `${WRITE_CONSTANTS} To use the forces instead, name FORCE_SETS.`,
      { file: source.name },
    );
  }
  if (format === 'FORCE_SETS') return rowsFromForces(await parseForceSets(source, expected), ...context);
  if (format === 'FORCE_CONSTANTS') {
    return rowsFromConstants(await parseForceConstants(source, expected, supercell.firsts), ...context);
  }
  if (!yaml.forceConstants) return rowsFromForces(yaml.displacements, ...context);
  const isFull = yaml.forceConstants.length === expected.count;
  const rows = yaml.forceConstants.map((blocks, row) => ({
    atom: isFull ? row : supercell.firsts[row],
    blocks,
  }));
  return rowsFromConstants(rows, ...context);
}

/** Says which of several files that hold the same thing was read. */
function choiceNotes(what: string, [used, ...others]: readonly Source[]): Note[] {
  if (others.length === 0) return [];
  const unused = others.map(({ name }) => baseName(name)).join(' or ');
  return [info('file-not-used', `The ${what} come from ${baseName(used.name)}, not from ${unused}.`)];
}

/** The yaml's own data are read if it comes first. Of the other files, the one that phonopy prefers is read. */
export async function parsePhonopy(
  main: Source,
  files: readonly KnownSource[],
  { born: override, signal }: PhononFileOptions,
): Promise<SupercellConstants> {
  const yaml = await parsePhonopyYaml(main, signal);
  const supercell = new Supercell(yaml);
  const hasForces = yaml.forceConstants || yaml.displacements.some(({ forces }) => forces.length > 0);
  const holders = files.filter(({ format }) => (format === 'phonopy' ? hasForces : format !== 'BORN'));
  const order = holders[0]?.source === main ? ['phonopy', ...FORCE_FORMATS] : [...FORCE_FORMATS, 'phonopy'];
  const forceFiles = holders.toSorted((a, b) => order.indexOf(a.format) - order.indexOf(b.format));
  if (forceFiles.length === 0) {
    throw new InputError(
      'there are no force constants, and no forces of single displacements',
      `Add FORCE_SETS or FORCE_CONSTANTS. For random displacements: ${WRITE_CONSTANTS}`,
      { file: yaml.file },
    );
  }
  const { rows, notes } = await rowsIn(forceFiles[0], yaml, supercell, signal);

  const bornFiles = override
    ? [override]
    : files
        .filter(({ format }) => (format === 'phonopy' ? yaml.born : format === 'BORN'))
        .map(({ source }) => source);
  const listed =
    bornFiles.length === 0 || bornFiles[0] === main ? yaml.born : await parseBornFile(bornFiles[0], signal);
  const cell = supercell.primitive;
  const polar =
    listed &&
    (await expandedBorn(listed, {
      cell,
      cellFile: yaml.file,
      tolerance: yaml.tolerance,
      coulomb: coulombOf(listed.factor, yaml.units, yaml.file, listed.place),
    }));
  return {
    file: yaml.file,
    lattice: cell.lattice,
    atoms: cell.atoms,
    supercell: supercell.matrix,
    blocks: supercell.blocksOf(
      rows.map(({ atom, blocks }) => ({
        atom,
        blocks: blocks.map((block) => times(block, yaml.units.stiffness)),
      })),
    ),
    born: polar?.born,
    bornDoubt: polar?.bornDoubt,
    notes: [
      ...choiceNotes(
        'force constants',
        forceFiles.map(({ source }) => source),
      ),
      ...notes,
      ...choiceNotes('Born charges', bornFiles),
      ...(polar?.notes ?? []),
    ],
  };
}
