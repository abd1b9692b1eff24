// Finds the files of one calculation from any of them, or from their folder.
import { InputError } from '@hall/core';
import { storedNames, unpackedName } from '@hall/core/formats';
import { fileSource } from '@hall/core/node';
import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import {
  FORCE_FORMATS,
  type Format,
  formatOfName,
  identified,
  isCell,
  isMain,
  WHAT_IS_READ,
} from '../files/formats.js';

const YAMLS = ['phonopy_params.yaml', 'phonopy_disp.yaml', 'phonopy.yaml'];

/** These have the primitive cell of the run that wrote a compact FORCE_CONSTANTS. */
const YAMLS_OF_CONSTANTS = ['phonopy.yaml', 'phonopy_params.yaml', 'phonopy_disp.yaml'];

/** Without a yaml: the names of the unit cell and of the supercell. For DFPT, the supercell becomes the POSCAR. */
const UNIT_CELLS = ['POSCAR-unitcell', 'POSCAR'];
const SUPERCELLS = ['SPOSCAR', 'disp.yaml', 'POSCAR'];

const FORCE_FILES = ['FORCE_CONSTANTS', 'force_constants.hdf5', 'FORCE_SETS'];

export interface FoundFile {
  readonly path: string;
  readonly format: Format;
}

class Folder {
  private constructor(
    private readonly path: string,
    private readonly names: readonly string[],
  ) {}

  static async open(path: string): Promise<Folder> {
    return new Folder(path, (await readdir(path).catch(() => [])).sort());
  }

  /** The files of these names that are there, plain or else packed. */
  named(names: readonly string[]): FoundFile[] {
    return names.flatMap((name) => {
      const stored = storedNames(name).find((each) => this.names.includes(each));
      return stored ? [{ path: join(this.path, stored), format: formatOfName(name) ?? 'POSCAR' }] : [];
    });
  }

  /** Those that are named like phonopy's, but for the ones that hold a unit cell alone. */
  private otherYamls(): FoundFile[] {
    const names = this.names.map(unpackedName).filter((name) => /^phonopy(?!.*cell).*\.ya?ml$/.test(name));
    return this.named([...new Set(names)]);
  }

  /** The unit cell and the supercell. A named file takes the place of the one that it is. */
  private cells(given?: FoundFile): FoundFile[] {
    const [[unit], [whole]] = [this.named(UNIT_CELLS), this.named(SUPERCELLS)];
    const isWhole = given && (given.format === 'disp.yaml' || /SPOSCAR/.test(basename(given.path)));
    const isUsual = [unit, whole].some((file) => given && file?.path === join(given.path));
    const cells = !given || isUsual ? [unit, whole] : isWhole ? [unit, given] : [given, whole];
    // disp.yaml states no unit, and only a POSCAR shows that it is VASP's.
    return cells.some((file) => file?.format === 'POSCAR') ? cells.filter(Boolean) : [];
  }

  /** The files that give the crystal: one in one of these formats, or else phonopy's cells. */
  async crystal(
    formats: readonly Format[],
    yamls: readonly string[],
    cell?: FoundFile,
  ): Promise<FoundFile[]> {
    const found = formats.includes('phonopy') ? this.named(yamls).slice(0, 1) : [];
    for (const name of this.names) {
      const [path, format] = [join(this.path, name), formatOfName(name)];
      if (!format || format === 'phonopy' || !formats.includes(format)) continue;
      if (await holds(path, format)) found.push({ path, format });
    }
    if (found.length === 0 && formats.includes('phonopy')) found.push(...this.otherYamls());
    if (found.length === 1) return found;
    const place = { file: this.path };
    if (found.length === 0) {
      const cells = formats.includes('phonopy') ? this.cells(cell) : [];
      if (cells.length > 0) return cells;
      throw new InputError('no file in this folder gives the crystal', WHAT_IS_READ, place);
    }
    throw new InputError(
      `${found.map(({ path }) => path).join(' and ')} each give a crystal`,
      `Name one of them${formats.length === 1 ? ', and give an scph_dfc2 as its `correction`' : ''}.`,
      place,
    );
  }
}

/** Other programs write files with the same endings, such as vasprun.xml. */
const holds = (path: string, format: Format): Promise<boolean> =>
  identified(fileSource(path)).then(
    (known) => known.format === format,
    () => false,
  );

/** The named file first, and then those that complete it, in the order of preference. */
export async function filesOf(path: string, signal?: AbortSignal): Promise<FoundFile[]> {
  const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
  const folder = await Folder.open(isFolder ? path : dirname(path));
  const named = isFolder ? undefined : { path, format: (await identified(fileSource(path), signal)).format };
  const format = named?.format;
  const owners: Format[] =
    !format || format === 'BORN'
      ? ['phonopy', 'q2r', 'alamode']
      : [format === 'scph_dfc2' ? 'alamode' : 'phonopy'];
  const yamls = format === 'FORCE_CONSTANTS' || format === 'hdf5' ? YAMLS_OF_CONSTANTS : YAMLS;
  const cell = isCell(format) ? named : undefined;
  const crystal = named && isMain(format) ? [named] : await folder.crystal(owners, yamls, cell);
  const kind = crystal[0].format;
  const needsForces = (kind === 'phonopy' || isCell(kind)) && !FORCE_FORMATS.includes(format!);
  const files = [
    ...(named && !cell ? [named] : []),
    ...crystal,
    ...folder.named(needsForces ? FORCE_FILES : []),
    // A q2r file brings its own charges.
    ...folder.named(format === 'BORN' || kind === 'q2r' ? [] : ['BORN']),
  ];
  return [...new Map(files.map((file) => [file.path, file])).values()];
}
