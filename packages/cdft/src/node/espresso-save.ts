// The orbitals in a save folder of Quantum ESPRESSO. Each wfc file is Fortran records: the k-point, the counts, the
// reciprocal lattice, the Miller indices, and one for each band.
import { BOHR, dot, InputError, type PlaneWaveStates, type Vec3, vec3 } from '@hall/core';
import { info, isWhole, minus } from '@hall/core/internal';
import { fileSource } from '@hall/core/node';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { type EspressoRun, parseEspressoRun } from '../states/espresso-xml.js';
import { withFermiLevel } from '../states/fermi-level.js';
import type { DftOrbitals } from '../states/types.js';
import { readUpf } from './read.js';
import { remembered } from './remembered.js';

const INDEX = 'data-file-schema.xml';

/** The folder that a path names, if that is a save folder or its XML file. */
export function espressoFolder(path: string): string | undefined {
  return [path, ...(basename(path) === INDEX ? [dirname(path)] : [])].find((folder) =>
    existsSync(join(folder, INDEX)),
  );
}

function statesIn(
  bytes: Buffer,
  file: string,
  { lattice, kPoints, counts, spinors, energies }: EspressoRun,
  point: number,
): PlaneWaveStates {
  const refusal = (problem: string) =>
    new InputError(problem, 'Run pw.x again, into an outdir that no other run uses.', { file });
  let at = 0;
  function record(length: number): Buffer {
    if (at + length + 8 > bytes.length || bytes.readInt32LE(at) !== length)
      throw refusal(`the file is cut short, or is not of the run in ${INDEX}`);
    at += length + 8;
    return bytes.subarray(at - length - 4, at - 4);
  }
  const head = record(44);
  const k: Vec3 = vec3((axis) => head.readDoubleLE(4 + 8 * axis) / BOHR);
  const offset = minus(
    vec3((axis) => dot(k, lattice[axis]) / (2 * Math.PI)),
    kPoints[point],
  );
  if (!isWhole(offset, 1e-5) || offset.some((x) => Math.abs(x) > 0.5))
    throw refusal(`the file is of another k-point than ${INDEX} says`);
  record(16);
  record(72);
  const [count, bands] = [counts[point], energies[0][0].length];
  const [waves, length] = [new Int32Array(3 * count), (spinors ? 4 : 2) * count];
  const coefficients = new Float64Array(bands * length);
  record(12 * count).copy(new Uint8Array(waves.buffer));
  for (let band = 0; band < bands; band++) {
    record(8 * length).copy(new Uint8Array(coefficients.buffer), 8 * band * length);
    let norm = 0;
    for (let i = band * length; i < (band + 1) * length; i++) norm += coefficients[i] * coefficients[i];
    if (!(Math.abs(norm - 1) < 1e-4)) throw refusal(`band ${band + 1} has the norm ${norm.toPrecision(4)}`);
  }
  return { waves, coefficients };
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
  const fileOf = (spin: number, point: number, ending = 'dat') =>
    join(folder, `wfc${energies.length > 1 ? ['up', 'dw'][spin] : ''}${point + 1}.${ending}`);
  const lacking = energies
    .flatMap((_, spin) => kPoints.map((_, point) => fileOf(spin, point)))
    .find((file) => !existsSync(file));
  if (lacking) {
    const isHdf = existsSync(fileOf(0, 0, 'hdf5'));
    throw new InputError(
      isHdf ? 'the orbitals are in HDF5 files, which hall cannot read' : `there is no ${basename(lacking)}`,
      isHdf
        ? 'Use a pw.x without HDF5, or give hall the files of pw2wannier90.'
        : "Run pw.x to its end, without disk_io = 'none' or 'nowf'.",
      { file: folder },
    );
  }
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
              "The Fermi level is that of the last run of pw.x. If that had a coarse mesh, give the self-consistent run's (--fermi).",
            ),
          ],
    read: remembered(async (spin, point) =>
      statesIn(await readFile(fileOf(spin, point)), fileOf(spin, point), run, point),
    ),
  };
  return filling ? withFermiLevel(orbitals, filling) : orbitals;
}
