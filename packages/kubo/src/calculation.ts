// What every response goes through: find the symmetry, sum the zone, and say how the numbers were made.
import type { BlochModel } from '@hall/core';
import { type Convergence, localRunner, threadsThatFit, totalTiming } from '@hall/zone';
import { sumCalculation } from './calculation-sum.js';
import { modelErrorOf } from './model-error/model-error.js';
import { spreadOf } from './model-error/spread.js';
import { originalOf } from './model-error/variants.js';
import { violationOf } from './model-error/violation.js';
import { withNeighbours } from './neighbours.js';
import { sumNotes, withModelNotes } from './notes.js';
import type { ZoneOptions } from './options.js';
import { ascending, type OutputTask } from './outputs.js';
import type { Calculation } from './plan.js';
import { prepare } from './preparation.js';
import { changeWithin, combined, type Reading, readingOf, rowsAround } from './reading.js';
import { reductionOf } from './symmetry/model-symmetry.js';
import type { ReadOutput } from './tensors.js';
import type { ConvergenceReport, ZoneReport, ZoneSettings } from './types.js';

const FRAME = 'the Cartesian axes x, y, z of the lattice vectors';

/** `error` is final, and may hold more than refinement was told of. */
function convergenceOf(
  { targets, rowTargets, ...rest }: Convergence,
  task: OutputTask,
  rows: readonly number[],
  error?: Reading,
): ConvergenceReport<string> {
  const indices = new Map(task.rows.map((row, index) => [row, index]));
  const all = task.tensors.map(({ unit, factor }, output) => ({
    unit,
    value: Math.abs(factor) * targets[output],
    each: rows.map((row) => Math.abs(factor) * rowTargets[indices.get(row)!][output]),
  }));
  const isWithin = (tensor: number[], target: number) => Math.max(...tensor) <= (1 + 1e-12) * target;
  return {
    ...rest,
    met:
      rest.met &&
      task.tensors.every(
        (output, index) =>
          !error || error(output).every((tensor, row) => isWithin(tensor, all[index].each[row])),
      ),
    // Of two outputs with one name, the later prevails.
    targets: Object.fromEntries(task.tensors.map(({ name }, output) => [name, all[output]])),
  };
}

export async function runCalculation(
  model: BlochModel,
  calculation: Calculation,
  options: ZoneOptions,
): Promise<{ read: ReadOutput; report: ZoneReport; settings: ZoneSettings }> {
  const { runner = localRunner(), maxPoints, onProgress, signal } = options;
  const { backend, store } = runner;
  const { request } = calculation;
  const { rows = request.fermi } = calculation;
  const plan = { model, request, backend: backend.info, rows: ascending(rows), signal };
  const whole = calculation.task(plan);
  runner.sizeUp?.({ ...whole, mesh: request.mesh });
  threadsThatFit(whole, runner.memoryLimit);
  const physics = { ...model, name: undefined, notes: undefined, path: undefined };
  const preparation = () => prepare(calculation, plan, backend);
  const { survey, nearSymmetry, found, missed, sumsOriginal, modelChange, levelChange } =
    await (store?.recall([physics, request, whole.inputs], preparation) ?? preparation());

  const task = calculation.task({
    ...plan,
    ...reductionOf(found),
    survey,
    rows: ascending([
      ...withNeighbours(rows, calculation.resolution),
      ...rowsAround(rows, calculation.rows ? 0 : request.fermiError),
      ...rowsAround(rows, model.bandError),
    ]),
  });
  const sum = await sumCalculation(
    calculation,
    plan,
    { ...task, nearSymmetry },
    { runner, maxPoints, onProgress, signal, symmetry: found?.operations ?? [] },
  );
  const original = sumsOriginal ? await runCalculation(originalOf(model), calculation, options) : undefined;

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
      ((output) => rows.map((row) => found.removed![whole.tensors.indexOf(output)][places.get(row)!])),
    original && combined([value, (output) => original.read(output).value], (own, other) => own - other),
    model.bandError ? readingOf(task, changeWithin(task, sum.value, rows, model.bandError), rows) : undefined,
    model.hallSpread && spreadOf(model, request, rows, error),
  ];
  const read: ReadOutput = (output) => {
    const own = error(output);
    const parts = whole.tensors.includes(output) ? modelParts.filter((part) => part !== undefined) : [];
    const modelError = modelErrorOf(output, parts, own);
    return { unit: output.unit, value: value(output), error: own, ...(modelError && { modelError }) };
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
      conventions: { ...calculation.conventions, frame: FRAME, lattice: { unit: 'Å', value: model.lattice } },
      notes: withModelNotes(model, calculation.concerns, runner, [
        ...sumNotes(model, request, { symmetry, convergence, survey, isLevelRough }),
        ...(calculation.notes ?? []),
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
