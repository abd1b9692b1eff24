// What every response goes through: find the symmetry, sum the zone, and say how the numbers were made.
import type { BlochModel, Note } from '@hall/core';
import type { BackendInfo } from '@hall/linalg';
import { localRunner, threadsThatFit, totalTiming, type Convergence } from '@hall/zone';
import { modelErrorOf } from './model-error/model-error.js';
import { spreadOf } from './model-error/spread.js';
import { originalOf } from './model-error/variants.js';
import { violationOf } from './model-error/violation.js';
import { withNeighbours } from './neighbours.js';
import { sumNotes, withModelNotes } from './notes.js';
import { prepare } from './preparation.js';
import { changeWithin, combined, readingOf, rowsAround, type Reading } from './reading.js';
import type { Request } from './request.js';
import { ascending, type SlotTask } from './slots.js';
import { sumStudy } from './study-sum.js';
import type { BandSurvey } from './survey/band-survey.js';
import { savingsOf, type Savings } from './symmetry/model-symmetry.js';
import type { ReadSlot } from './tensors.js';
import type { ConvergenceReport, ZoneOptions, ZoneReport, ZoneSettings } from './types.js';

const FRAME = 'the Cartesian axes x, y, z of the lattice vectors';

export interface TaskPlan extends Partial<Savings> {
  readonly model: BlochModel;
  readonly request: Request;
  readonly backend: BackendInfo;
  /** The Fermi levels or frequencies to sum at, in ascending order. */
  readonly rows: readonly number[];
  /** With it, the task predicts its errors. */
  readonly survey?: BandSurvey;
  /** In eV: the least smearing of a rough sum. */
  readonly blur?: number;
  readonly signal?: AbortSignal;
}

export interface Study {
  readonly request: Request;
  /** The Fermi levels or frequencies, in the user's order; by default those of the request. */
  readonly rows?: readonly number[];
  task(plan: TaskPlan): SlotTask;
  /** A smooth form of what the task holds beside Hall tensors, on which symmetry is tested too. */
  probe?(blurred: TaskPlan): SlotTask;
  /** Models whose difference in the result is an error of this one. */
  readonly variants?: readonly BlochModel[];
  /** The model's notes on other responses are left out. By default all are kept. */
  readonly concerns?: readonly string[];
  readonly conventions: { readonly indices: string; readonly sign: string };
  /** In eV: the width of the narrowest energy window that the mesh has to sample. */
  readonly resolution?: number;
  readonly notes?: readonly Note[];
}

/** `error` is final, and may hold more than refinement was told of. */
function convergenceOf(
  { targets, rowTargets, ...rest }: Convergence,
  task: SlotTask,
  rows: readonly number[],
  error?: Reading,
): ConvergenceReport<string> {
  const indices = new Map(task.rows.map((row, index) => [row, index]));
  const all = task.tensors.map(({ unit, factor }, slot) => ({
    unit,
    value: Math.abs(factor) * targets[slot],
    each: rows.map((row) => Math.abs(factor) * rowTargets[indices.get(row)!][slot]),
  }));
  const isWithin = (tensor: number[], target: number) => Math.max(...tensor) <= (1 + 1e-12) * target;
  return {
    ...rest,
    met:
      rest.met &&
      task.tensors.every(
        (slot, index) => !error || error(slot).every((tensor, row) => isWithin(tensor, all[index].each[row])),
      ),
    // Of two slots with one name, the later prevails.
    targets: Object.fromEntries(task.tensors.map(({ name }, slot) => [name, all[slot]])),
  };
}

export async function runStudy(
  model: BlochModel,
  study: Study,
  options: ZoneOptions,
): Promise<{ read: ReadSlot; report: ZoneReport; settings: ZoneSettings }> {
  const { runner = localRunner(), maxPoints, onProgress, signal } = options;
  const { backend, store } = runner;
  const { request } = study;
  const { rows = request.fermi } = study;
  const plan = { model, request, backend: backend.info, rows: ascending(rows), signal };
  const whole = study.task(plan);
  runner.sizeUp?.({ ...whole, mesh: request.mesh });
  threadsThatFit(whole, runner.memoryLimit);
  const physics = { ...model, name: undefined, notes: undefined, path: undefined };
  const preparation = () => prepare(study, plan, backend);
  const { survey, nearSymmetry, found, missed, sumsOriginal, modelChange, levelChange } =
    await (store?.recall([physics, request, whole.inputs], preparation) ?? preparation());

  const task = study.task({
    ...plan,
    ...savingsOf(found),
    survey,
    rows: ascending([
      ...withNeighbours(rows, study.resolution),
      ...rowsAround(rows, study.rows ? 0 : request.fermiError),
      ...rowsAround(rows, model.bandError),
    ]),
  });
  const sum = await sumStudy(
    study,
    plan,
    { ...task, nearSymmetry },
    {
      runner,
      maxPoints,
      onProgress,
      signal,
      symmetry: found?.operations ?? [],
    },
  );
  const original = sumsOriginal ? await runStudy(originalOf(model), study, options) : undefined;

  const value = readingOf(task, sum.value, rows);
  const error = combined(
    [readingOf(task, sum.error, rows), ...(levelChange ? [readingOf(whole, levelChange, rows)] : [])],
    Math.hypot,
  );
  const places = new Map(plan.rows.map((row, index) => [row, index]));
  const modelParts: (Reading | undefined)[] = [
    missed && violationOf(value, missed, model.lattice),
    modelChange && readingOf(whole, modelChange, rows),
    found?.removed &&
      ((slot) => rows.map((row) => found.removed![whole.tensors.indexOf(slot)][places.get(row)!])),
    original && combined([value, (slot) => original.read(slot).value], (own, other) => own - other),
    model.bandError ? readingOf(task, changeWithin(task, sum.value, rows, model.bandError), rows) : undefined,
    model.hallSpread && spreadOf(model, request, rows, error),
  ];
  const read: ReadSlot = (slot) => {
    const own = error(slot);
    const parts = whole.tensors.includes(slot) ? modelParts.filter((part) => part !== undefined) : [];
    const modelError = modelErrorOf(slot, parts, own);
    return { unit: slot.unit, value: value(slot), error: own, ...(modelError && { modelError }) };
  };

  const symmetry = found && { ...found.report, used: sum.operations.length };
  const convergence =
    sum.convergence && convergenceOf(sum.convergence, task, rows, runner.standIn ? undefined : error);
  const isLevelRough = sum.convergence?.met === true && !convergence!.met;
  return {
    read,
    report: {
      symmetry,
      convergence,
      conventions: { ...study.conventions, frame: FRAME, lattice: { unit: 'Å', value: model.lattice } },
      notes: withModelNotes(model, study.concerns, runner, [
        ...sumNotes(model, request, { symmetry, convergence, survey, isLevelRough }),
        ...(study.notes ?? []),
        ...sum.notes,
      ]),
      timing: original ? totalTiming([sum.timing, original.report.timing]) : sum.timing,
    },
    settings: {
      model: model.name,
      orbitals: model.centres.length,
      spinDegeneracy: model.spinDegeneracy,
      mesh: sum.mesh,
      degeneracy: { unit: 'eV', value: request.degeneracy },
      sheet: request.normalAxis !== undefined,
      symmetry: found !== undefined,
      backend: sum.backend.name,
      lanes: sum.backend.lanes,
      lapack: sum.backend.lapack,
      threads: sum.threads,
    },
  };
}
