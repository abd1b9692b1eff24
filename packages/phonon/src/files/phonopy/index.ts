// A phonopy calculation: one yaml or its cells, and the files that complete it.
import { baseName, info, InputError, type Note, type Source } from '@hall/core';
import type { SupercellConstants } from '../assemble.js';
import { times } from '../blocks.js';
import { expandedBorn, parseBornFile } from '../born-file.js';
import { FORCE_FORMATS, isCell, type KnownSource } from '../formats.js';
import type { PhononFileOptions } from '../options.js';
import { type ForceSets, parseForceConstants, parseForceSets, type Row } from './force-files.js';
import { parseHdf5Constants } from './hdf5.js';
import { withSiteForces } from './mixtures.js';
import { parsePoscars } from './poscars.js';
import { checkReciprocity, type Rows, rowsFromConstants, rowsFromForces } from './rows.js';
import { rowsFromSnapshots } from './snapshots/index.js';
import { Supercell } from './supercell.js';
import { coulombOf } from './units.js';
import { parsePhonopyYaml, type PhonopyYaml } from './yaml.js';

const NO_SUPERCELL =
  'Add the SPOSCAR or phonopy_disp.yaml of this calculation, which phonopy writes with -d and the same options as before.';

async function rowsIn(
  { format, source }: KnownSource,
  yaml: PhonopyYaml,
  supercell: Supercell,
  signal?: AbortSignal,
): Promise<Rows> {
  const remedy = yaml.primitive === yaml.supercell ? NO_SUPERCELL : undefined;
  const expected = {
    yaml: yaml.file,
    count: supercell.sites.length,
    forceCount: yaml.forceSites?.length,
    remedy,
    signal,
  };
  const context = [source.name, yaml, supercell] as const;
  const fromSets = ({ displacements, snapshots }: ForceSets) =>
    snapshots.length > 0
      ? rowsFromSnapshots(snapshots, ...context, signal)
      : rowsFromForces(
          displacements.map((each) => withSiteForces(each, yaml.forceSites)),
          ...context,
        );
  if (format === 'FORCE_SETS') {
    const sets = await parseForceSets(source, expected);
    // Snapshots do not say how many atoms they have, so a unit cell could pass for their supercell.
    if (!remedy || sets.snapshots.length === 0) return fromSets(sets);
    throw new InputError('random displacements need the unit cell and the supercell', remedy, {
      file: source.name,
    });
  }
  if (format === 'FORCE_CONSTANTS') {
    return rowsFromConstants(await parseForceConstants(source, expected, supercell.firsts), ...context);
  }
  if (format === 'hdf5') {
    const rows = await parseHdf5Constants(source, expected, supercell.firsts, yaml.units);
    return rowsFromConstants(rows, ...context);
  }
  if (!yaml.forceConstants) return fromSets(yaml);
  const isFull = yaml.forceConstants.length === expected.count;
  const rows = yaml.forceConstants.map((blocks, row) => ({
    atom: isFull ? row : supercell.firsts[row],
    blocks,
  }));
  return rowsFromConstants(rows, ...context);
}

async function cellsOf(files: readonly KnownSource[], main?: Source, signal?: AbortSignal) {
  if (main) return { yaml: await parsePhonopyYaml(main, signal), notes: [] };
  const yaml = await parsePoscars(
    files.filter(({ format }) => isCell(format)),
    signal,
  );
  const message = `There is no yaml. q refers to the cell of ${baseName(yaml.unitCellFile)}, the supercell is that of ${baseName(yaml.file)}, and the units are VASP's.`;
  return { yaml, notes: [info('cells-without-yaml', message)] };
}

/** Says which of several files that hold the same thing was read. */
function choiceNotes(what: string, [used, ...others]: readonly Source[]): Note[] {
  if (others.length === 0) return [];
  const unused = others.map(({ name }) => baseName(name)).join(' or ');
  return [info('file-not-used', `The ${what} come from ${baseName(used.name)}, not from ${unused}.`)];
}

/** The yaml's own data are read if it comes first. Of the other files, the one that phonopy prefers is read. */
export async function parsePhonopy(
  files: readonly KnownSource[],
  { born: override, signal }: PhononFileOptions,
): Promise<SupercellConstants> {
  const main = files.find(({ format }) => format === 'phonopy')?.source;
  const { yaml, notes: cellNotes } = await cellsOf(files, main, signal);
  const supercell = new Supercell(yaml);
  const hasForces =
    yaml.forceConstants ||
    yaml.snapshots.length > 0 ||
    yaml.displacements.some(({ forces }) => forces.length > 0);
  const holders = files.filter(({ format }) =>
    format === 'phonopy' ? hasForces : FORCE_FORMATS.includes(format),
  );
  const order = holders[0]?.source === main ? ['phonopy', ...FORCE_FORMATS] : [...FORCE_FORMATS, 'phonopy'];
  const forceFiles = holders.toSorted((a, b) => order.indexOf(a.format) - order.indexOf(b.format));
  if (forceFiles.length === 0) {
    throw new InputError(
      'there are no force constants, and no forces',
      'Add FORCE_SETS or FORCE_CONSTANTS.',
      { file: yaml.file },
    );
  }
  const { rows, draws, notes } = await rowsIn(forceFiles[0], yaml, supercell, signal);

  checkReciprocity(rows, supercell, forceFiles[0].source.name, yaml);

  const bornFiles = override
    ? [override]
    : files
        .filter(({ format }) => (format === 'phonopy' ? yaml.born : format === 'BORN'))
        .map(({ source }) => source);
  const listed =
    bornFiles.length === 0 || bornFiles[0] === main ? yaml.born : await parseBornFile(bornFiles[0], signal);
  const cell = supercell.primitive;
  const factor = listed && coulombOf(listed.factor, yaml.units, yaml.file, listed.place);
  const polar =
    factor &&
    (await expandedBorn(listed, {
      cell,
      cellFile: yaml.file,
      tolerance: yaml.tolerance,
      coulomb: factor.coulomb,
    }));
  const blocksOf = (own: readonly Row[]) =>
    supercell.blocksOf(
      own.map(({ atom, blocks }) => ({
        atom,
        blocks: blocks.map((block) => times(block, yaml.units.stiffness)),
      })),
    );
  return {
    file: yaml.file,
    lattice: cell.lattice,
    atoms: cell.atoms,
    supercell: supercell.matrix,
    blocks: blocksOf(rows),
    draws: draws?.map((draw) => ({ blocks: blocksOf(draw.rows), factor: draw.factor })),
    born: polar?.born,
    bornDoubt: polar?.bornDoubt,
    notes: [
      ...cellNotes,
      ...choiceNotes(
        'force constants',
        forceFiles.map(({ source }) => source),
      ),
      ...notes,
      ...choiceNotes('Born charges', bornFiles),
      ...(factor?.notes ?? []),
      ...(polar?.notes ?? []),
    ],
  };
}
