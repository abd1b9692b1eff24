// Kohn-Sham eigenvalues at any k-points, in the potential of a finished run.
import {
  breathe,
  InputError,
  type Note,
  type PlaneWaveStates,
  type Quantity,
  RYDBERG,
  type Vec3,
} from '@hall/core';
import { isVec3 } from '@hall/core/math';
import { option, parseOptions } from '@hall/core/options';
import { wholeBundles } from '@hall/linalg/kernels';
import { z } from 'zod';
import { POINT_CONTROL } from './control.js';
import { inputsOf } from './inputs.js';
import { type DftRunner, localRunner } from './orbitals/pool.js';
import type { OrbitalProblem } from './orbitals/problem.js';
import type { BlockReport } from './orbitals/shard.js';
import { ConvergenceError } from './run.js';
import { restore, type Restored } from './scf/restore.js';
import { blocksOf, checkRoom } from './setup/setup.js';
import { waveCount } from './setup/size.js';
import { bandEdges } from './states/fermi-level.js';
import type { DftRun } from './types.js';

/** In Ry. The error of an energy is about its square. */
const RESIDUAL = { energies: 1e-4, orbitals: 1e-5 };
const SWEEPS = 50;

/** The bands above those wanted, which help them to converge: at first, and where that did not suffice. */
const SPARE_BANDS = [4, 16, 48];

export const columnsFor = (bands: number, spare = SPARE_BANDS[0]): number =>
  wholeBundles(bands + spare + Math.floor(bands / 20));

/** The orbitals of this many bytes, or k-points, are solved at a time. */
const BATCH_BYTES = 2 ** 29;
const BATCH_POINTS = 256;

export const batchLength = ({ cell, cutoff }: OrbitalProblem, bands: number): number =>
  Math.max(
    1,
    Math.min(
      BATCH_POINTS,
      Math.floor(BATCH_BYTES / (32 * columnsFor(bands) * waveCount(cell.volume, cutoff))),
    ),
  );

export const DFT_BAND_OPTIONS = POINT_CONTROL.extend({
  bands: option.integer('the bands for each spin (default: those of the run, and some empty ones)'),
});

export type DftBandOptions = z.input<typeof DFT_BAND_OPTIONS>;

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

export function checkKPoints(kPoints: readonly Vec3[]): void {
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

/** The lowest `bands` at each k-point, and with `withOrbitals` their orbitals too, to a tighter residual. */
export async function solveAt(
  run: DftRun,
  { effective, fields }: Restored,
  kPoints: readonly Vec3[],
  options: DftBandOptions & { bands: number; withOrbitals?: boolean; runner: DftRunner },
): Promise<Spectra> {
  const { bands, withOrbitals, keep, runner, signal, onProgress } = options;
  const { problem, spin } = effective.setup;
  const spins = spin.kind === 'collinear' ? 2 : 1;
  const all = blocksOf(
    kPoints.map((k) => ({ k, weight: 1 })),
    spin,
  );
  // The bits of the energy tell this run's potential from that of any other.
  const records = keep?.(
    inputsOf(run.system, [{ constraint: run.constraint }], [run.result.energy, kPoints, bands]),
  );
  const nameOf = (block: number) => `${withOrbitals ? 'orbitals' : 'bands'}-${block + 1}`;
  const found: (BlockReport | undefined)[] = [];
  for (const block of all.keys()) {
    signal?.throwIfAborted();
    found.push(await records?.get<BlockReport>(nameOf(block)));
  }
  let done = found.filter(Boolean).length;
  const report = () => onProgress?.({ done: Math.floor(done / spins), total: kPoints.length });
  report();

  /** Adds those of the blocks that converge. */
  async function solve(blocks: readonly number[], columns: number): Promise<void> {
    checkRoom({ ...problem, columns });
    await breathe(signal);
    async function onBlock(solved: BlockReport): Promise<void> {
      if (!solved.converged) return;
      found[blocks[solved.index]] = solved;
      await records?.put(nameOf(blocks[solved.index]), solved);
      if (++done % spins === 0) report();
    }
    const pool = await runner.start(
      { ...problem, columns, blocks: blocks.map((block) => all[block]), modes: [] },
      { signal, onBlock },
    );
    await pool
      .ask('solve', fields, {
        pass: 1,
        residual: withOrbitals ? RESIDUAL.orbitals : RESIDUAL.energies,
        occupations: blocks.map(() => new Float64Array(columns).fill(1, 0, bands)),
        sweeps: SWEEPS,
        reported: withOrbitals ? bands : undefined,
      })
      .finally(pool.close);
  }

  const batch = spins * batchLength(problem, bands);
  for (const spare of SPARE_BANDS) {
    const left = [...all.keys()].filter((block) => !found[block]);
    for (let first = 0; first < left.length; first += batch)
      await solve(left.slice(first, first + batch), columnsFor(bands, spare));
  }
  if (done < all.length)
    throw new ConvergenceError(
      `the highest of ${bands} bands do not converge. Ask for another number of \`bands\`.`,
      'unconverged',
      run,
    );
  const bySpin = Array.from({ length: spins }, (_, s) =>
    kPoints.map((_, point) => found[spins * point + s]!),
  );
  return {
    energies: bySpin.map((own) =>
      own.map(({ energies }) => Array.from(energies.subarray(0, bands), (energy) => RYDBERG * energy)),
    ),
    orbitals: bySpin.map((own) => own.flatMap(({ states }) => states ?? [])),
    notes: [...run.result.notes],
  };
}

/** The constraining field is part of the potential. */
export async function dftBands(
  run: DftRun,
  kPoints: readonly Vec3[],
  options: DftBandOptions = {},
): Promise<DftBands> {
  checkKPoints(kPoints);
  const { runner = localRunner() } = parseOptions(DFT_BAND_OPTIONS, options);
  const restored = await restore(run, runner.backend);
  const { problem, system, spin, electrons } = restored.effective.setup;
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
