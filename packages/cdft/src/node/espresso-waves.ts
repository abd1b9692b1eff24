// A wfc file of Quantum ESPRESSO. It is Fortran records: the k-point, the counts, the reciprocal lattice, the Miller
// indices, and one for each band.
import { BOHR, dot, InputError, type PlaneWaveStates, vec3 } from '@hall/core';
import { minus } from '@hall/core/internal';
import { faultOfStates } from '../states/check-orbitals.js';
import type { EspressoRun } from '../states/espresso-xml.js';
import { withBinaryFile } from './binary-file.js';

export const INDEX = 'data-file-schema.xml';

/** The length of a record stands before and after it. */
const MARKS = 8;

export function readWaves(path: string, run: EspressoRun, point: number): Promise<PlaneWaveStates> {
  const { lattice, kPoints, counts, spinors, energies } = run;
  const refusal = (problem: string) =>
    new InputError(problem, 'Run pw.x again, into an outdir that no other run uses.', { file: path });
  const misfit = () => refusal(`the file is cut short, or is not of the run in ${INDEX}`);
  const [count, bands] = [counts[point], energies[0][0].length];
  const length = (spinors ? 4 : 2) * count;
  return withBinaryFile(path, async (file) => {
    if (file.size < 44 + 16 + 72 + 12 * count + 8 * length * bands + MARKS * (4 + bands)) throw misfit();
    let at = 0;
    async function record<Target extends ArrayBufferView>(target: Target): Promise<Target> {
      const [stated] = await file.fill(new Int32Array(1), at);
      if (stated !== target.byteLength) throw misfit();
      await file.fill(target, at + MARKS / 2);
      at += stated + MARKS;
      return target;
    }
    const head = await record(Buffer.alloc(44));
    const k = vec3((axis) => head.readDoubleLE(4 + 8 * axis) / BOHR);
    const reduced = vec3((axis) => dot(k, lattice[axis]) / (2 * Math.PI));
    if (!minus(reduced, kPoints[point]).every((offset) => Math.abs(offset) < 1e-5))
      throw refusal(`the file is of another k-point than ${INDEX} says`);
    await record(new Uint8Array(16));
    await record(new Uint8Array(72));
    const waves = await record(new Int32Array(3 * count));
    const coefficients = new Float64Array(bands * length);
    for (let band = 0; band < bands; band++)
      await record(coefficients.subarray(band * length, (band + 1) * length));
    const fault = faultOfStates({ waves, coefficients }, run);
    if (fault) throw refusal(fault);
    return { waves, coefficients };
  });
}
