// How far the interpolated bands are from those of DFT between the points of the mesh.
import {
  type BlochModel,
  forEachTerm,
  mat3,
  norm,
  type SampledBands,
  toCartesian,
  type Vec3,
  warning,
  withoutUndefined,
} from '@hall/core';
import { cellsWithin, minus, plus, probePoints } from '@hall/core/math';
import { bands } from '../bands.js';
import type { BandError, WannierReport } from './types.js';

/** In eV: the bands count up to this far above the Fermi level, and an rms error above the second gets a warning. */
const ABOVE_FERMI = 2;
const POOR = 0.05;

/** The bands without the hoppings that reach half-way to the next image of the mesh's supercell, which the mesh cannot resolve. */
function shortRangeBands(model: BlochModel, mesh: Vec3): SampledBands {
  const { lattice, centres, hamiltonian } = model;
  const supercell = mat3((i, j) => mesh[i] * lattice[i][j]);
  const periods = cellsWithin(1).filter((cell) => cell.some((n, axis) => n && mesh[axis] > 1));
  const reach = 0.495 * Math.min(...periods.map((cell) => norm(toCartesian(cell, supercell))));
  const values = hamiltonian.values.slice();
  let at = 0;
  forEachTerm(hamiltonian, (cell, row, column) => {
    if (norm(minus(plus(toCartesian(cell, lattice), centres[column]), centres[row])) > reach)
      values.fill(0, at, at + 2);
    at += 2;
  });
  const kPoints = probePoints(mesh);
  return { kPoints, energies: bands({ ...model, hamiltonian: { ...hamiltonian, values } }, kPoints).value };
}

/** `probes` hold the bands that took part. Nothing is known of a model made at one k-point. */
function bandErrorOf(model: BlochModel, report: WannierReport, probes?: SampledBands): BandError | undefined {
  const bottom = report.windows?.value.outer[0] ?? -Infinity;
  const frozen = report.windows?.value.frozen ?? [bottom, Infinity];
  // Below a frozen window that begins inside the bands, the two sets of levels cannot be paired.
  const measured = frozen[0] === bottom ? probes : undefined;
  const { kPoints, energies } = measured ?? shortRangeBands(model, report.mesh);
  const own = bands(model, kPoints).value;
  const upTo = Math.min(
    Math.max(frozen[1], model.fermiEnergy ?? -Infinity),
    (model.fermiEnergy ?? Infinity) + ABOVE_FERMI,
    Math.max(...own.map((levels) => levels.at(-1)!)),
  );
  const errors = energies.flatMap((levels, point) =>
    levels
      .filter((energy) => !measured || energy > bottom - 0.5)
      .flatMap((energy, band) =>
        energy <= upTo && band < own[point].length ? [Math.abs(own[point][band] - energy)] : [],
      ),
  );
  if (errors.length === 0 || report.mesh.every((count) => count === 1)) return undefined;
  return {
    method: measured ? 'measured' : 'estimated',
    upTo,
    rms: Math.sqrt(errors.reduce((sum, error) => sum + error ** 2, 0) / errors.length),
    largest: errors.reduce((a, b) => Math.max(a, b), 0),
  };
}

/** Whether a changed model follows the bands of DFT well, or about as well as before. */
export function keepsBands(
  before: BlochModel,
  after: BlochModel,
  report: WannierReport,
  probes?: SampledBands,
): boolean {
  const [old, now] = [before, after].map((model) => bandErrorOf(model, report, probes)?.rms ?? 0);
  return now <= Math.max(POOR, 1.25 * old);
}

/** The model and the report both get the error and the notes, and the model gets the top of the frozen window. */
export function withBandError(
  model: BlochModel,
  report: WannierReport,
  probes?: SampledBands,
): { model: BlochModel; report: WannierReport } {
  const value = bandErrorOf(model, report, probes);
  const notes = [...report.notes];
  if (value && value.rms > POOR) {
    const message = `The interpolated bands are off by ${value.method === 'measured' ? '' : 'about '}${Math.round(1000 * value.rms)} meV (rms), which widens the error bars. Use a finer ab initio mesh, or other projections or windows.`;
    notes.push(warning('poor-interpolation', message));
  }
  return {
    model: withoutUndefined({
      ...model,
      frozenMaximum: report.windows?.value.frozen?.[1],
      bandError: value?.rms,
      notes: [...model.notes, ...notes],
    }),
    report: { ...report, name: model.name, ...(value && { bandError: { unit: 'eV', value } }), notes },
  };
}
