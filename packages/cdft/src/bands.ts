// Kohn-Sham eigenvalues at any k-points, in the potential of a finished run.
import {
  InputError,
  type Note,
  type PlaneWaveStates,
  type Quantity,
  type TaskControl,
  type Vec3,
} from '@hall/core';
import { breathe, checkNames, isCount, isVec3, RYDBERG } from '@hall/core/internal';
import { wholeBundles } from '@hall/linalg/internal';
import { type DftRunner, localRunner } from './orbitals/crew.js';
import { ConvergenceError, type DftControl } from './run.js';
import { restore, type Restored } from './scf/restore.js';
import { checkValue } from './setup/check-system.js';
import { blocksOf, checkRoom } from './setup/setup.js';
import { waveCount } from './setup/size.js';
import { bandEdges } from './states/fermi-level.js';
import type { DftRun } from './types.js';

/** In Ry. The error of an energy is about its square. */
const RESIDUAL = { energies: 1e-4, orbitals: 1e-5 };
const SWEEPS = 50;

/** The bands above those wanted, which help them to converge: at first, and where that did not suffice. */
const SPARE_BANDS = [4, 16, 48];

/** The orbitals of this many bytes, or k-points, are solved at a time. */
const BATCH_BYTES = 2 ** 29;
const BATCH_POINTS = 256;

export interface DftBandOptions extends DftControl, TaskControl {
  /** For each spin. By default as many as the run had, and some empty ones. */
  readonly bands?: number;
}

export interface DftBands {
  readonly schema: 'hall/dft-bands/1';
  readonly kPoints: readonly Vec3[];
  /** `value[spin][point][band]`. Only a collinear run has two spins, with ↑ first. */
  readonly energies: Quantity<number[][][]>;
  readonly fermiEnergy: Quantity<number>;
  /** With a fixed total moment each spin fills up to a level of its own, and `fermiEnergy` is neither. */
  readonly spinLevels?: Quantity<number[]>;
  readonly notes: readonly Note[];
}

export function checkBandRequest(kPoints: readonly Vec3[], bands: number | undefined): void {
  checkValue('bands', bands, isCount, 'Give a positive whole number.');
  if (Array.isArray(kPoints) && kPoints.length > 0 && kPoints.every(isVec3)) return;
  throw new InputError('the k-points are not a list of vectors', 'Give three reduced coordinates for each.');
}

export interface Spectra {
  /** `[spin][point]`, with energies in eV. */
  readonly energies: number[][][];
  /** Empty unless they are kept. */
  readonly orbitals: PlaneWaveStates[][];
  readonly notes: Note[];
}

/** The lowest `bands` at each k-point, and with `keeps` their orbitals too, to a tighter residual. */
export async function solveAt(
  run: DftRun,
  { environment, effective }: Restored,
  kPoints: readonly Vec3[],
  {
    bands,
    keeps,
    runner,
    signal,
    onProgress,
  }: TaskControl & { bands: number; keeps?: boolean; runner: DftRunner },
): Promise<Spectra> {
  const { problem, spin } = environment.setup;
  const columnsWith = (spare: number) => wholeBundles(bands + spare + Math.floor(bands / 20));
  const bytes = 32 * columnsWith(SPARE_BANDS[0]) * waveCount(problem.cell.volume, problem.cutoff);
  const batch = Math.max(1, Math.min(BATCH_POINTS, Math.floor(BATCH_BYTES / bytes)));
  const energies: number[][][] = spin.kind === 'collinear' ? [[], []] : [[]];
  const orbitals = energies.map((): PlaneWaveStates[] => []);

  /** Adds the points' bands, unless some have not converged. */
  async function solves(points: readonly Vec3[], columns: number): Promise<boolean> {
    checkRoom({ ...problem, columns });
    await breathe(signal);
    const blocks = blocksOf(
      points.map((k) => ({ k, weight: 1 })),
      spin,
    );
    const crew = await runner.start({ ...problem, columns, blocks, modes: [] });
    try {
      const occupations = blocks.map(() => new Float64Array(columns).fill(1, 0, bands));
      const residual = keeps ? RESIDUAL.orbitals : RESIDUAL.energies;
      const spectra = (await crew.ask('solve', effective, { residual, occupations, sweeps: SWEEPS })).flat();
      if (!spectra.every(({ converged }) => converged)) return false;
      spectra.forEach((spectrum, block) =>
        energies[block % energies.length].push(
          Array.from(spectrum.energies.subarray(0, bands), (energy) => RYDBERG * energy),
        ),
      );
      if (keeps)
        (await crew.ask('orbitals', bands))
          .flat()
          .forEach((states, block) => orbitals[block % orbitals.length].push(states));
      return true;
    } finally {
      await crew.close();
    }
  }

  for (let first = 0; first < kPoints.length; first += batch) {
    const points = kPoints.slice(first, first + batch);
    for (let attempt = 0; !(await solves(points, columnsWith(SPARE_BANDS[attempt])));)
      if (++attempt === SPARE_BANDS.length)
        throw new ConvergenceError(
          `the highest of ${bands} bands do not converge. Ask for another number of bands (--bands).`,
          'unconverged',
          run,
        );
    onProgress?.({ done: energies[0].length, total: kPoints.length });
  }
  return { energies, orbitals, notes: [...run.result.notes] };
}

/** The constraining field is part of the potential. */
export async function dftBands(
  run: DftRun,
  kPoints: readonly Vec3[],
  options: DftBandOptions = {},
): Promise<DftBands> {
  checkNames(options, ['bands', 'runner', 'signal', 'onProgress']);
  checkBandRequest(kPoints, options.bands);
  const { runner = localRunner() } = options;
  const restored = await restore(run, runner.backend);
  const { problem, system, spin, electrons } = restored.environment.setup;
  const {
    fermiEnergy,
    spinLevels,
    settings: { bands: own },
  } = run.result;
  const { bands = system.smearing || system.bands ? own : own + 4 * problem.spinors } = options;
  const { energies, notes } = await solveAt(run, restored, kPoints, { ...options, bands, runner });
  if (!system.smearing)
    bandEdges(
      [{ kPoints, energies }],
      electrons.map((count) => (spin.kind === 'none' ? count / 2 : count)),
    );
  return {
    schema: 'hall/dft-bands/1',
    kPoints,
    energies: { unit: 'eV', value: energies },
    fermiEnergy,
    ...(spinLevels && { spinLevels }),
    notes,
  };
}
