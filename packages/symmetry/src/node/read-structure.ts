import type { Source, Structure } from '@hall/core';
import { storedNames, unpackedName } from '@hall/core/formats';
import { fileSource } from '@hall/core/node';
import { stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { loadStructure, type StructureOptions } from '../files/parse-structure.js';

/** For `NAME.POSCAR` or `POSCAR_NAME`, the INCAR of that name; or else the plain one of the folder. */
async function findIncar(path: string): Promise<Source | undefined> {
  const name = unpackedName(basename(path));
  const names = [name.replace(/POSCAR|CONTCAR/i, 'INCAR'), `${name.replace(/\.[^.]*$/, '')}.INCAR`, 'INCAR'];
  for (const candidate of names.filter((one) => one !== name).flatMap(storedNames)) {
    const file = join(dirname(path), candidate);
    if ((await stat(file).catch(() => undefined))?.isFile()) return fileSource(file);
  }
  return undefined;
}

/** Reads a POSCAR or CONTCAR, with the moments of an INCAR beside it, or a CIF, mcif, `.win` file or pw.x input. */
export function readStructure(path: string, options: StructureOptions = {}): Promise<Structure> {
  return loadStructure(fileSource(path), () => findIncar(path), options);
}
