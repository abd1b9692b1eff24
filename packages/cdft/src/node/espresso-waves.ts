// A wfc file of Quantum ESPRESSO: the k-point, the Miller indices, and the coefficients of each band.
import { BOHR, dot, InputError, type PlaneWaveStates, type Vec3, vec3 } from '@hall/core';
import { RecordReader } from '@hall/core/formats';
import { minus } from '@hall/core/math';
import { fileSource, readHdf5File } from '@hall/core/node';
import { statSync } from 'node:fs';
import { faultOfStates } from '../states/check-orbitals.js';
import type { EspressoRun } from '../states/espresso-xml.js';

export const INDEX = 'data-file-schema.xml';

/** The numbers that one call takes from an HDF5 file. */
const PIECE = 2 ** 23;

/** What the XML file says of a wfc file. `length` counts the real numbers of a band. */
interface Shape {
  readonly count: number;
  readonly bands: number;
  readonly length: number;
}

/** `k` is Cartesian, in 1/bohr. `spin` counts from 1. */
type Content = PlaneWaveStates & { readonly k: Vec3; readonly spin: number };

const refusal = (problem: string, file: string) =>
  new InputError(problem, 'Run pw.x again, into an outdir that no other run uses.', { file });

const misfit = (file: string) => refusal(`the file is cut short, or is not of the run in ${INDEX}`, file);

/** Fortran records: the k-point, the counts, the reciprocal lattice, the Miller indices, and one for each band. */
async function readRecords(path: string, { count, bands, length }: Shape): Promise<Content> {
  const file = new RecordReader(fileSource(path), { markerBytes: 4, littleEndian: true });
  try {
    const [k, [spin]] = await file.record('the k-point', async () => {
      await file.integers(1);
      return [await file.reals(3), await file.integers(4)];
    });
    if (statSync(path).size < 12 * count + 8 * length * bands) throw misfit(path);
    await file.record('the counts', () => file.integers(4));
    await file.record('the lattice', () => file.reals(9));
    const waves = Int32Array.from(await file.record('the waves', () => file.integers(3 * count)));
    const coefficients = new Float64Array(bands * length);
    for (let band = 0; band < bands; band++)
      coefficients.set(await file.record(`band ${band + 1}`, () => file.reals(length)), band * length);
    return { k: vec3((axis) => k[axis]), spin, waves, coefficients };
  } finally {
    await file.close();
  }
}

/** The datasets MillerIndices and evc, with a row for each wave and for each band. */
const readDatasets = (path: string, { count, bands, length }: Shape): Promise<Content> =>
  readHdf5File(path, (file) => {
    const hasShape = (name: string, ...sizes: number[]) => file.shape(name).join() === sizes.join();
    if (!hasShape('MillerIndices', count, 3) || !hasShape('evc', bands, length)) throw misfit(path);
    // pw.x does not compress. Without this, a small file could ask for a thousand times its size.
    if (8 * bands * length > Math.max(8 * PIECE, 4 * statSync(path).size)) throw misfit(path);
    const indices = file.numbers('MillerIndices');
    const waves = Int32Array.from(indices);
    if (waves.some((index, at) => index !== indices[at])) throw misfit(path);
    const [coefficients, rows] = [new Float64Array(bands * length), Math.ceil(PIECE / length)];
    for (let band = 0; band < bands; band += rows)
      coefficients.set(file.numbers('evc', [band, Math.min(band + rows, bands)]), band * length);
    const [k, [spin]] = ['xk', 'ispin'].map((name) => file.attributeNumbers(name));
    return { k: vec3((axis) => k[axis]), spin, waves, coefficients };
  });

/** Real orbitals have c(−G) = c(G)*, and are stored on half of the waves, with G = 0 first. */
function withOpposites({ waves, coefficients }: PlaneWaveStates, { count, bands }: Shape): PlaneWaveStates {
  const all = 2 * count - 1;
  const whole = new Float64Array(2 * all * bands);
  for (let band = 0; band < bands; band++) {
    const own = coefficients.subarray(2 * count * band, 2 * count * (band + 1));
    whole.set(own, 2 * all * band);
    whole.set(
      own.subarray(2).map((part, at) => (at % 2 ? -part : part)),
      2 * (all * band + count),
    );
  }
  return {
    waves: new Int32Array(3 * all).map((_, at) => (at < 3 * count ? waves[at] : -waves[at - 3 * count + 3])),
    coefficients: whole,
  };
}

/** The ending of `path` tells its kind. */
export async function readWaves(
  path: string,
  run: EspressoRun,
  spin: number,
  point: number,
): Promise<PlaneWaveStates> {
  const { lattice, kPoints, counts, spinors, energies, isGammaOnly } = run;
  const count = counts[point];
  const shape = { count, bands: energies[0][0].length, length: (spinors ? 4 : 2) * count };
  const {
    k,
    spin: own,
    ...stored
  } = await (path.endsWith('.hdf5') ? readDatasets : readRecords)(path, shape);
  const reduced = vec3((axis) => dot(k, lattice[axis]) / (2 * Math.PI * BOHR));
  if (
    !minus(reduced, kPoints[point]).every((offset) => Math.abs(offset) < 1e-5) ||
    (energies.length > 1 && own !== spin + 1)
  )
    throw refusal(`the file is of another k-point or spin than ${INDEX} says`, path);
  if (isGammaOnly && (spinors || stored.waves.subarray(0, 3).some(Boolean))) throw misfit(path);
  const states = isGammaOnly ? withOpposites(stored, shape) : stored;
  const fault = faultOfStates(states, run);
  if (fault) throw refusal(fault, path);
  return states;
}
