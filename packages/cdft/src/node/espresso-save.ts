// The orbitals in a save folder of Quantum ESPRESSO.
import { info, InputError } from '@hall/core';
import { fileSource } from '@hall/core/node';
import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { damagedPart } from '../states/check-orbitals.js';
import { parseEspressoRun } from '../states/espresso-xml.js';
import { withFermiLevel } from '../states/fermi-level.js';
import type { DftOrbitals } from '../states/types.js';
import { damagedRun } from '../states/xml-elements.js';
import { INDEX, readWaves } from './espresso-waves.js';
import { readUpf } from './read.js';
import { remembered } from './remembered.js';

/** The folder that a path names, if that is a save folder or its XML file. */
export function espressoFolder(path: string): string | undefined {
  return [path, ...(basename(path) === INDEX ? [dirname(path)] : [])].find((folder) =>
    existsSync(join(folder, INDEX)),
  );
}

/** From norm-conserving pseudopotentials, on a whole mesh or on its irreducible points. They are read when asked for. */
export async function readEspressoOrbitals(path: string): Promise<DftOrbitals> {
  const folder = espressoFolder(path);
  if (!folder)
    throw new InputError(`there is no ${INDEX} here`, 'Name the folder PREFIX.save in the outdir of pw.x.', {
      file: path,
    });
  const run = await parseEspressoRun(fileSource(join(folder, INDEX)));
  const { lattice, atoms, mesh, shift, grid, spinors, operations, kPoints, energies, filling } = run;
  const named = (spin: number, point: number, ending: string) =>
    join(folder, `wfc${energies.length > 1 ? ['up', 'dw'][spin] : ''}${point + 1}.${ending}`);
  const endings = ['dat', 'hdf5'].filter((ending) => existsSync(named(0, 0, ending)));
  // Each build of pw.x leaves the other's files, and only one set is of the run that the XML file describes.
  if (endings.length > 1)
    throw new InputError(
      'the folder has orbitals both in .dat and in .hdf5 files',
      'Remove those of the earlier run.',
      { file: folder },
    );
  const fileOf = (spin: number, point: number) => named(spin, point, endings[0] ?? 'dat');
  const lacking = energies
    .flatMap((_, spin) => kPoints.map((_, point) => fileOf(spin, point)))
    .find((file) => !existsSync(file));
  if (lacking)
    throw new InputError(
      `there is no ${basename(lacking)}`,
      "Run pw.x to its end, without disk_io = 'none' or 'nowf'.",
      { file: folder },
    );
  const species: Record<string, DftOrbitals['species'][string]> = {};
  for (const [label, name] of Object.entries(run.pseudopotentials)) {
    const { element, valence } = await readUpf(join(folder, basename(name)));
    species[label] = { element, valence };
  }
  const orbitals: DftOrbitals = {
    name: basename(resolve(folder)).replace(/\.save$/, ''),
    ...{ lattice, atoms, species, mesh, shift, grid, spinors, operations, kPoints, energies },
    notes:
      !filling || 'full' in filling
        ? []
        : [
            info(
              'fermi-level-of-mesh',
              "The Fermi level is that of the last run of pw.x. If that had a coarse mesh, give the self-consistent run's (`fermiEnergy`).",
            ),
          ],
    read: remembered((spin, point) => readWaves(fileOf(spin, point), run, spin, point)),
  };
  const part = damagedPart(orbitals, run.counts);
  if (part) throw damagedRun(`${part} is damaged`, join(folder, INDEX));
  return filling ? withFermiLevel(orbitals, filling) : orbitals;
}
