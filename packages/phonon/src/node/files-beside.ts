// Finds the files of one calculation from any of them, or from their folder.
import { readdir, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError } from '@hall/core';
import { storedNames } from '@hall/core/internal';
import { fileSource } from '@hall/core/node';
import { type Format, formatOfName, identified, isMain, WHAT_IS_READ } from '../files/formats.js';

const YAMLS = ['phonopy_params.yaml', 'phonopy_disp.yaml', 'phonopy.yaml'];

/** These have the primitive cell of the run that wrote a compact FORCE_CONSTANTS. */
const YAMLS_OF_CONSTANTS = ['phonopy.yaml', 'phonopy_params.yaml', 'phonopy_disp.yaml'];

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
      return stored ? [{ path: join(this.path, stored), format: formatOfName(name)! }] : [];
    });
  }

  /** The one file that gives the crystal, in one of these formats. */
  async main(formats: readonly Format[], yamls: readonly string[]): Promise<FoundFile> {
    const found = formats.includes('phonopy') ? this.named(yamls).slice(0, 1) : [];
    for (const name of this.names) {
      const [path, format] = [join(this.path, name), formatOfName(name)];
      if (!format || format === 'phonopy' || !formats.includes(format)) continue;
      if (await holds(path, format)) found.push({ path, format });
    }
    if (found.length === 1) return found[0];
    const place = { file: this.path };
    if (found.length === 0)
      throw new InputError('no file in this folder gives the crystal', WHAT_IS_READ, place);
    throw new InputError(
      `${found.map(({ path }) => path).join(' and ')} each give a crystal`,
      `Name one of them${formats.length === 1 ? ', and give an scph_dfc2 as its correction (--dfc2)' : ''}.`,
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
  const first = isFolder
    ? await folder.main(['phonopy', 'q2r', 'alamode'], YAMLS)
    : { path, format: (await identified(fileSource(path), signal)).format };
  const { format } = first;
  const owners: Format[] =
    format === 'BORN' ? ['phonopy', 'q2r', 'alamode'] : [format === 'scph_dfc2' ? 'alamode' : 'phonopy'];
  const main = isMain(format)
    ? first
    : await folder.main(owners, format === 'FORCE_CONSTANTS' ? YAMLS_OF_CONSTANTS : YAMLS);
  const needsForces = main.format === 'phonopy' && (first === main || format === 'BORN');
  return [
    ...new Set([first, main]),
    ...folder.named(needsForces ? ['FORCE_CONSTANTS', 'force_constants.hdf5', 'FORCE_SETS'] : []),
    // A q2r file brings its own charges.
    ...folder.named(format === 'BORN' || main.format === 'q2r' ? [] : ['BORN']),
  ];
}
