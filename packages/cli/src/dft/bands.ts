import {
  dftBands,
  type DftSystem,
  fluctuatingBands,
  FLUCTUATION_OPTIONS,
  type FluctuationOptions,
} from '@hall/cdft';
import { given, InputError, type PathSegment, type Vec3 } from '@hall/core';
import { optionsFor } from '@hall/core/options';
import { type BandSet, bandsPlot } from '@hall/plot';
import { type BandPath, bandPath } from '@hall/wannier';
import { deliver } from '../output/deliver.js';
import { refuseFlags } from '../refuse-flags.js';
import { runnerOf } from './runner.js';
import { deliverScan, type ScanFlags } from './scan.js';
import { type SolveFlags, solveThen } from './solve.js';
import { loadSystem, titleOf } from './system.js';
import { type Column, heading, levelText, tabulated } from './tables.js';

interface BandFlags {
  readonly path?: PathSegment[];
  readonly points?: number;
  readonly k?: Vec3[];
  readonly bands?: number;
  readonly plot?: string;
  readonly window?: [number, number];
}

/** Points given with --k have no distances and no ticks. */
type Points = Partial<BandPath> & Pick<BandPath, 'kPoints'>;

const USUAL_POINTS = 61;

/** A crystal with one k-point along its third axis and more along the others is taken as a sheet. */
function pointsOf({ lattice, kPoints }: DftSystem, flags: BandFlags): Points {
  if (!flags.plot) refuseFlags(flags, ['window'], 'without --plot');
  if (flags.bands === 0) throw new InputError('no bands are asked for', 'Give --bands a positive number.');
  if (flags.k) return { kPoints: flags.k };
  const isSheet = 'mesh' in kPoints && kPoints.mesh.every((count, axis) => (count === 1) === (axis === 2));
  return bandPath(
    { lattice, dimensions: isSheet ? 2 : 3 },
    { segments: flags.path, points: flags.points ?? USUAL_POINTS },
  );
}

function columnsOf({ distances, ticks = [] }: Points, sets: readonly BandSet[]): Column<Vec3>[] {
  const along: Column<Vec3>[] = [
    { name: 'label', of: (_, point) => ticks.find(({ index }) => index === point)?.label ?? '' },
    { name: 'distance', unit: '1/Å', shown: 4, of: (_, point) => distances!.value[point] },
  ];
  return [
    ...(distances ? along : []),
    ...[0, 1, 2].map((axis) => ({ name: `k${axis + 1}`, shown: 4, of: (k: Vec3) => k[axis] })),
    ...sets.flatMap(({ name, energies }) =>
      energies[0].map((_, band) => ({
        name: `${name} ${band + 1}`,
        unit: 'eV',
        shown: 4,
        of: (_: Vec3, point: number) => energies[point][band],
      })),
    ),
  ];
}

export async function runBands(path: string | undefined, flags: SolveFlags & BandFlags): Promise<void> {
  const inCell = Object.keys(given(flags, ['k', 'path', 'bands']));
  const problem = await loadSystem(path, flags, { cell: 'primitive', inCell });
  const points = pointsOf(problem.system, flags);
  const [run, bands] = await solveThen(path, problem, flags, (run, control) =>
    dftBands(run, points.kPoints, { bands: flags.bands, runner: runnerOf(flags), ...control }),
  );
  const sets = bands.energies.value.map((energies, spin, { length }) => ({
    name: length > 1 ? ['up', 'down'][spin] : 'band',
    energies,
  }));
  const [title, fermi] = [titleOf(problem.system), bands.fermiEnergy.value];
  // One line stands for the Fermi levels of both spins, as under the uniform field that holds their moment.
  const aligned = sets.map(({ name, energies }, spin) => {
    const shift = fermi - (bands.spinLevels?.value[spin] ?? fermi);
    return {
      name: shift ? `${name}, shifted by ${shift.toFixed(3)} eV` : name,
      energies: energies.map((own) => own.map((energy) => energy + shift)),
    };
  });
  await deliver(
    {
      document: { ...bands, ...points, settings: run.result.settings, run: run.result } as typeof bands,
      ...tabulated(
        heading(`${title}: bands, with the Fermi level at ${levelText(bands)}`, run.result),
        columnsOf(points, sets),
        points.kPoints,
      ),
      plot: () => bandsPlot({ title, path: points as BandPath, sets: aligned, fermi, window: flags.window }),
    },
    flags,
  );
}

export async function runFluctuations(
  path: string | undefined,
  flags: ScanFlags & BandFlags & FluctuationOptions,
): Promise<void> {
  const { system, constraint } = await loadSystem(path, flags);
  const points = pointsOf(system, flags);
  await deliverScan(flags, async (control) => {
    const options = { ...control, constraint, ...optionsFor(FLUCTUATION_OPTIONS, flags) };
    const bands = await fluctuatingBands(system, points.kPoints, options);
    const { reference, samples, spread, cone, fermiEnergy, runs } = bands;
    const title = `${titleOf(system)}: bands under ${samples.value.length} random tilts within ${cone.value}°`;
    const shown = [
      { name: 'band', energies: reference.value },
      { name: 'spread', energies: spread.value },
    ];
    const sets = [
      { name: 'the order', energies: reference.value },
      ...samples.value.map((energies) => ({ name: 'tilted', energies })),
    ];
    return {
      document: { ...bands, ...points, settings: { count: samples.value.length, cone, seed: bands.seed } },
      ...tabulated(heading(title, runs[0]), columnsOf(points, shown), points.kPoints),
      plot: () =>
        bandsPlot({ title, path: points as BandPath, sets, fermi: fermiEnergy.value, window: flags.window }),
    };
  });
}
