// A list of runs of one crystal. None starts from another, so that no result depends on the order or on the shards.
import { checkNames, info, InputError, type Note, onePerCode, saveTimer } from '@hall/core';
import { parseOptions } from '@hall/core/options';
import { targetsOf } from '../constraint/targets.js';
import { inputsOf } from '../inputs.js';
import { ConvergenceError, runDft } from '../run.js';
import { checkSystem } from '../setup/check-system.js';
import { idealizeSystem } from '../setup/idealize.js';
import { momentSpheres } from '../setup/radii.js';
import { prepare } from '../setup/setup.js';
import type { DftIteration, DftResult, DftRun, DftState, DftSystem, SpinConstraint } from '../types.js';
import { MAX_POINTS, SCAN_OPTIONS, type ScanOptions } from './options.js';

/** What differs from point to point. */
export interface ScanPoint {
  /** By default those of the system. They are not idealised. */
  readonly atoms?: DftSystem['atoms'];
  readonly constraint?: SpinConstraint;
}

/** One definition of the moments and one grid, whatever each geometry would choose for itself. */
async function sharedSettings(system: DftSystem, points: readonly ScanPoint[]): Promise<DftSystem> {
  const [radii, notes] = [new Map<string, number>(), [] as Note[]];
  for (const { atoms = system.atoms, constraint } of points) {
    checkSystem({ ...system, atoms });
    momentSpheres({ ...system, atoms }, targetsOf(constraint, atoms.length), notes).forEach((radius, atom) =>
      radii.set(atoms[atom].species, Math.min(radius, radii.get(atoms[atom].species) ?? Infinity)),
    );
  }
  const { grid } = (await prepare(system, points[0].constraint)).problem;
  return {
    ...system,
    idealize: false,
    grid,
    sphereRadius: Object.fromEntries(radii),
    notes: notesOf([{ notes: system.notes ?? [] }, { notes }]),
  };
}

/** A store's refusal of inputs that are not those it holds. */
export class OtherScanError extends InputError {}

const AS_TYPED = info(
  'scan-as-typed',
  'The folder was begun with distinct labels and the structure as typed, so the scan goes on with those.',
);

/** Labels and idealising decide the grid and the list of runs, so a scan goes on with the choice that it was begun with. */
export function asBegun<Result>(
  given: DftSystem,
  work: (system: DftSystem) => Promise<Result>,
): Promise<Result> {
  return work(given).catch((error) => {
    if (!(error instanceof OtherScanError)) throw error;
    return work({
      ...given,
      distinctLabels: true,
      idealize: false,
      notes: [...(given.notes ?? []), AS_TYPED],
    });
  });
}

interface Recorder<Record> {
  /** Makes the record of a point. */
  keep(run: DftRun): Record | Promise<Record>;
  /** All that the record depends on besides the run. */
  readonly inputs?: unknown;
  /** Whether a point's run is kept even if it does not converge. */
  mayFail?(point: ScanPoint): boolean;
}

export async function scanWith<Record>(
  given: DftSystem,
  points: readonly ScanPoint[],
  { store, onIteration, onKPoint, onProgress, runner, signal }: ScanOptions,
  { keep, inputs, mayFail }: Recorder<Record>,
): Promise<Record[]> {
  if (!Array.isArray(points) || points.length === 0 || points.length > MAX_POINTS)
    throw new InputError(`the scan has ${points?.length} points`, `Give from 1 to ${MAX_POINTS}.`);
  const { system, known } = await asBegun(given, async (chosen) => {
    const system = await sharedSettings(await idealizeSystem(chosen), points);
    const deciding = { ...system, idealize: undefined, distinctLabels: undefined };
    return { system, known: await store?.open(inputsOf(deciding, points, inputs), points.length) };
  });
  const records = Array.from(points, (_, point) => known?.finished[point] as Record | undefined);
  const resumed = records.indexOf(undefined);
  let done = records.filter((record) => record !== undefined).length;

  async function solve(point: number): Promise<void> {
    onProgress?.({ done, total: points.length });
    const { atoms = system.atoms, constraint } = points[point];
    const start = (await store?.stateOf?.(point)) ?? (point === resumed ? known?.state : undefined);
    const whenDue = saveTimer();
    const checkpoint = async (iteration: DftIteration, state: () => DftState) => {
      onIteration?.(iteration, point);
      if (store) await whenDue(() => store.saveState(state(), point));
    };
    try {
      const run = await runDft(
        { ...system, atoms },
        {
          constraint,
          start,
          runner,
          signal,
          onIteration: checkpoint,
          onProgress: (progress) => onKPoint?.(progress, point),
          keep: store?.kPointsOf?.(point),
        },
      ).catch((error) => {
        if (error instanceof ConvergenceError && error.reason === 'unconverged' && mayFail?.(points[point]))
          return error.run;
        throw error;
      });
      records[point] = await keep(run);
      await store?.saveState(run.state);
      await store?.savePoint(point, records[point]);
      done++;
    } catch (error) {
      if (!(error instanceof ConvergenceError)) throw error;
      await store?.saveState(error.run.state, point);
      throw new ConvergenceError(
        `at point ${point + 1} of ${points.length}, ${error.message}`,
        error.reason,
        error.run,
      );
    }
  }

  (await store?.share?.(solve, signal))?.forEach((record, point) => (records[point] ??= record as Record));
  for (const point of points.keys()) if (records[point] === undefined) await solve(point);
  onProgress?.({ done: points.length, total: points.length });
  return records as Record[];
}

export function scanResults(
  system: DftSystem,
  points: readonly ScanPoint[],
  options: ScanOptions,
): Promise<DftResult[]> {
  return scanWith(system, points, options, { keep: ({ result }) => result });
}

/** The results of any list of geometries and targets. All share one grid and one radius for each species. */
export async function runDftScan(
  system: DftSystem,
  points: readonly ScanPoint[],
  options: ScanOptions = {},
): Promise<DftResult[]> {
  parseOptions(SCAN_OPTIONS, options);
  for (const point of points) checkNames(point, ['atoms', 'constraint']);
  return scanResults(system, points, options);
}

/** The first note of each kind. */
export function notesOf(results: readonly { readonly notes: readonly Note[] }[]): Note[] {
  return onePerCode(results.flatMap(({ notes }) => notes).reverse()).reverse();
}
