// The centres of a model from text files, tested against everything else that those files say of them.
import { baseName, info, InputError, type Mat3, norm, type Note, toCartesian, type Vec3 } from '@hall/core';
import { minus } from '@hall/core/math';
import type { Images } from '../files/images.js';
import { SAME_RUN } from '../files/matrix-table.js';
import { parseProjections } from '../files/projections.js';
import type { Win } from '../files/win.js';
import type { ParseOptions } from '../options.js';
import { isSupercellVector, mayWrap, mendBranches, type SplitPosition } from './branches.js';
import { cellsFromImages, cellsFromSites, gathered } from './centre-cells.js';
import { checkCentres, splitPosition } from './geometry.js';
import type { FileContents } from './read-files.js';

/** In Å: by how much an image of `_wsvec.dat` may miss being the nearest, for true centres and for sites. */
const MAX_MISFIT = { centres: 0.05, sites: 3 };

/** In Å: how far from the site of a projection its function is looked for. */
const REACH = 1.5;

/** In Å. */
const MOVED = 0.01;
const ROUNDING = 2e-6;

export const GIVE_CENTRES = 'Supply _centres.xyz (write_xyz), _r.dat (write_rmn) or _tb.dat (write_tb).';

export interface Centres extends SplitPosition {
  /** Those of `_wsvec.dat`, unless they were made for centres that have been mended. */
  readonly images?: Images;
  readonly notes: readonly Note[];
}

/** The Cartesian sites of the projections of a .win file, each once. Unreadable ones count as none. */
export function sitesOf(win: Win | undefined, lattice: Mat3): Vec3[] {
  try {
    const crystal = { lattice, atoms: win?.atomsIn(lattice), spinors: true };
    const { listed } = parseProjections(win?.projections?.lines ?? [], crystal);
    return [...new Map(listed.map(({ site }) => [site.join(), toCartesian(site, lattice)])).values()];
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/** The sites against which a list of centres is tested. guiding_centres has already kept that on its branch. */
export const unguidedSites = (win: Win | undefined, lattice: Mat3): Vec3[] =>
  win?.entries.logical('guiding_centres') ? [] : sitesOf(win, lattice);

const haveMoved = (centres: readonly Vec3[], given: readonly Vec3[]): boolean =>
  centres.some((centre, n) => norm(minus(centre, given[n])) > MOVED);

export function movedNotes(given: readonly Vec3[], centres: readonly Vec3[], reason: string): Note[] {
  const count = centres.filter((centre, n) => norm(minus(centre, given[n])) > MOVED).length;
  if (count === 0) return [];
  return [info('centres-moved', `${count} of ${centres.length} centres were moved, as ${reason}.`)];
}

/** Only images that move some element tell where the centres were. */
export const imagesTell = ({ images, hamiltonian }: FileContents): boolean =>
  images !== undefined &&
  images.starts.some((start, entry) => {
    const [image, cell] = [
      images.cells[images.targets[start]],
      hamiltonian.cells[Math.floor(entry / hamiltonian.size ** 2)],
    ];
    return images.counts[entry] > 1 || image[0] !== cell[0] || image[1] !== cell[1] || image[2] !== cell[2];
  });

const mismatch = (what: string, remedy: string, file?: string): InputError =>
  new InputError(`_wsvec.dat was made for other centres than ${what}`, remedy, { file });

/** The sites of the projections stand in for the centres. */
export function centresFromSites(
  contents: FileContents,
  lattice: Mat3,
  sites: readonly Vec3[],
  mesh?: Vec3,
): Centres {
  const { images, hamiltonian } = contents;
  const note = info('centres-from-projections', 'The centres are taken to be the sites of the projections.');
  if (!mesh || !imagesTell(contents)) return { centres: sites, images, notes: [note] };
  const { centres, misfit } = cellsFromImages({ lattice, centres: sites }, images!, mesh);
  // Images that were made for centres on a wrong branch say nothing of the cells.
  const isDoubted = misfit > MAX_MISFIT.sites || haveMoved(centres, sites);
  if (isDoubted && mayWrap({ file: hamiltonian.file, lattice, mesh, centres: sites }))
    return { centres: sites, notes: [note] };
  if (misfit > MAX_MISFIT.sites)
    throw mismatch('the sites of the projections', GIVE_CENTRES, hamiltonian.file);
  return {
    centres,
    images,
    notes: [note, ...movedNotes(sites, centres, '_wsvec.dat shows them in other cells')],
  };
}

/** From the position matrix, the option or `_centres.xyz`, in that order. `mesh` is that of Wannier90's run. */
export function knownCentres(
  contents: FileContents,
  lattice: Mat3,
  mesh: Vec3 | undefined,
  options: ParseOptions,
): Centres | undefined {
  const { hamiltonian, win, position, listedCentres, chosenCentres, images } = contents;
  const split = position && splitPosition(position, hamiltonian, chosenCentres);
  if (options.centres) checkCentres(options.centres, hamiltonian, split?.centres);
  const given = split?.centres ?? options.centres ?? listedCentres;
  if (!given) return undefined;
  const file = (position ?? hamiltonian).file;
  const sites = sitesOf(win, lattice);
  const tell = mesh && imagesTell(contents);
  const listed =
    listedCentres && win?.centresMovedHome
      ? cellsFromSites({ lattice, centres: listedCentres }, sites, REACH)
      : listedCentres;
  const isTranslated = given === listedCentres && win?.centresMovedHome;
  if (isTranslated && !listed && !tell) {
    throw new InputError(
      'with translate_home_cell, _centres.xyz does not tell the cell of each function, and nor do the projections',
      'Write it again without that keyword, or supply _wsvec.dat or _r.dat.',
      { file: win.file, line: win.lineOf('translate_home_cell') },
    );
  }
  // Wannier90's sharp rule for ties needs the eight decimals of _centres.xyz, where _r.dat has six.
  const isFiner =
    win?.imageTolerance !== undefined &&
    listed?.every((centre, n) => norm(minus(centre, given[n])) < ROUNDING);
  const start = isTranslated || isFiner ? (listed ?? given) : given;
  const byWannier90 = mesh && hamiltonian.writtenAt !== undefined && given !== options.centres;
  const { centres: mended, rest } = byWannier90
    ? mendBranches(
        { file, lattice, mesh, centres: start },
        split
          ? { sites, listed, rest: { table: split.rest, hamiltonian } }
          : { sites: unguidedSites(win, lattice) },
      )
    : { centres: start, rest: split?.rest };
  const reason = isTranslated
    ? 'translate_home_cell had put them in other cells than their functions'
    : `${split ? baseName(file) : 'the list'} has them in other cells, or on another branch of the logarithm`;
  const result = (centres: readonly Vec3[], kept?: Images): Centres => ({
    centres,
    rest,
    images: kept,
    notes: movedNotes(given, centres, reason),
  });
  if (!tell) return result(byWannier90 ? gathered({ lattice, centres: mended }, mesh) : mended, images);

  const { centres, misfit } = cellsFromImages({ lattice, centres: mended }, images!, mesh);
  const tolerance = MAX_MISFIT.centres + Math.abs(win?.imageTolerance ?? 0);
  const isOption = given === options.centres;
  // A position matrix fixes each centre but for a vector of the supercell.
  const isAllowed =
    !split || centres.every((one, n) => isSupercellVector(minus(one, mended[n]), lattice, mesh));
  const fits = misfit < (isOption ? MAX_MISFIT.sites : tolerance) && isAllowed;
  // Images may have been made for centres on a wrong branch, and then give way to those that the sites confirm.
  const overrules =
    haveMoved(mended, start) || (isTranslated && listed && mayWrap({ file, lattice, mesh, centres: listed }));
  if (fits && !(overrules && haveMoved(centres, mended))) return result(centres, images);
  if (overrules) return result(gathered({ lattice, centres: mended }, mesh));
  const source = split ? baseName(file) : isOption ? 'the centres option' : '_centres.xyz';
  throw mismatch(`those of ${source}`, `${SAME_RUN} If only _wsvec.dat is stale, remove it.`, file);
}
