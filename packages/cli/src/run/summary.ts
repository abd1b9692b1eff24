import type { DftResult } from '@hall/cdft';
import { fixed, norm } from '@hall/core';
import type { WannierReport } from '@hall/wannier';
import { settingsLine } from '../dft/tables.js';

export function dftLine(result: DftResult): string {
  const moment =
    result.absoluteMoment.value > 1e-3
      ? `, ${fixed(norm(result.totalMoment.value), 3)} μB in the cell and up to ${fixed(Math.max(...result.moments.value.map(norm)), 2)} on an atom`
      : '';
  return `DFT: ${settingsLine(result).replace(/, spheres.*/, '')}, ${result.settings.kPoints} k-points; Fermi level ${fixed(result.fermiEnergy.value, 4)} eV${moment}`;
}

export function wannierLines({ functions, bands, mesh, windows, spread, bandError }: WannierReport): string {
  const range = ([from, to]: readonly number[]) => `${fixed(from, 2)} to ${fixed(to, 2)} eV`;
  const { total, invariant } = spread.value;
  const error = bandError?.value;
  return [
    `Wannier functions: ${functions} from ${bands} bands on ${mesh.join('×')}, with a spread of ${fixed(total, 6)} Å², of which ${fixed(invariant, 6)} is invariant`,
    ...(windows
      ? [
          `Windows: outer ${range(windows.value.outer)}${windows.value.reach ? ` and in places to ${windows.value.reach.toFixed(2)} eV` : ''}, frozen ${windows.value.frozen ? range(windows.value.frozen) : 'none'}`,
        ]
      : []),
    ...(error
      ? [
          `Error of the bands up to ${fixed(error.upTo, 2)} eV, ${error.method}: ${fixed(1000 * error.rms, 1)} meV rms, ${fixed(1000 * error.largest, 1)} at most`,
        ]
      : []),
  ].join('\n');
}

/** What decides a DFT run, for the settings of a document. */
export function dftSettings({ settings }: DftResult): object {
  const { functional, spin, spinOrbit, cutoff, kMesh, kShift, smearing } = settings;
  return { functional, spin, spinOrbit, cutoff, kMesh, kShift, smearing };
}

export function wannierSettings(report: WannierReport): object {
  const { functions, bands, mesh, projections, windows, sphereRadii } = report;
  const [disentanglementSteps, localisationSteps] = [report.disentanglement, report.localisation].map(
    (stage) => stage?.iterations ?? 0,
  );
  return {
    functions,
    bands,
    mesh,
    projections: projections?.split('\n'),
    windows,
    sphereRadii,
    disentanglementSteps,
    localisationSteps,
  };
}
