// What every response goes through: find the symmetry, sum the zone, and say how the numbers were made.
import type { BlochModel, Note } from '@hall/core';
import type { BackendInfo } from '@hall/linalg';
import { localRunner, pointsOf, sumOverZone, threadsThatFit, type SumLabels, type ZoneSum } from '@hall/zone';
import { automaticMesh } from './automatic-mesh.js';
import { pooledErrors, withNeighbours } from './neighbours.js';
import { sumNotes, withModelNotes } from './notes.js';
import type { Request } from './request.js';
import { sizeOf, type Slot, type SlotTask } from './slots.js';
import { bandRanges } from './spectrum.js';
import { modelSymmetry, savingsOf, type Savings } from './symmetry/model-symmetry.js';
import type { Blurred } from './symmetry/probe.js';
import type { ReadSlot } from './tensors.js';
import type { ZoneOptions, ZoneReport, ZoneSettings } from './types.js';

const FRAME = 'the Cartesian axes x, y, z of the lattice vectors';

/** `rows` are the Fermi levels or frequencies to sum at, in ascending order. */
export type TaskPlan = Savings & { readonly backend: BackendInfo; readonly rows: readonly number[] };

export interface Study {
  readonly request: Request;
  /** The Fermi levels or frequencies, in the user's order; by default those of the request. */
  readonly rows?: readonly number[];
  task(plan: TaskPlan): SlotTask;
  /** A smooth form of what the task holds beside Hall tensors, on which symmetry is tested too. */
  probe?(blurred: Blurred): SlotTask;
  /** The model's notes on other responses are left out. By default all are kept. */
  readonly concerns?: readonly string[];
  readonly conventions: { readonly indices: string; readonly sign: string };
  /** In eV: the width of the narrowest energy window that the mesh has to sample. */
  readonly resolution?: number;
  /** The energies at one k-point that can fall into it; by default the bands. */
  readonly lines?: number;
  readonly notes?: readonly Note[];
}

/** A slot that the task left out reads as zero. */
function slotReader(
  task: SlotTask,
  sum: Pick<ZoneSum, 'value' | 'error'>,
  rows: readonly number[],
): ReadSlot {
  const width = task.components / task.rows.length;
  const rowStarts = new Map(task.rows.map((row, index) => [row, index * width]));
  return (slot: Slot) => {
    const index = task.tensors.indexOf(slot);
    const start = task.tensors.slice(0, index).reduce((total, before) => total + sizeOf(before), 0);
    // Adding zero turns −0 into 0.
    const read = (sums: Float64Array, factor: number) =>
      rows.map((row) =>
        Array.from({ length: sizeOf(slot) }, (_, c) =>
          index < 0 ? 0 : factor * sums[rowStarts.get(row)! + start + c] + 0,
        ),
      );
    return {
      unit: slot.unit,
      value: read(sum.value, slot.factor),
      error: read(sum.error, Math.abs(slot.factor)),
    };
  };
}

function labelsOf({ rows, tensors }: SlotTask, study: Study): SumLabels {
  const isCompared = (name: string, slot: number) =>
    tensors.findLastIndex((other) => other.name === name) > slot;
  return {
    rows: { name: study.rows ? 'frequency' : 'fermi', unit: 'eV', values: rows },
    tensors: tensors.map(({ name, unit, factor }, slot) => ({
      name: study.request.comparePosition && isCompared(name, slot) ? `${name} without position` : name,
      unit,
      factor,
    })),
  };
}

export async function runStudy(
  model: BlochModel,
  study: Study,
  { runner = localRunner(), maxPoints, onProgress, signal }: ZoneOptions,
): Promise<{ read: ReadSlot; report: ZoneReport; settings: ZoneSettings }> {
  const { request } = study;
  const { rows = request.fermi, resolution, lines = model.centres.length } = study;
  const plan = { backend: runner.backend.info, rows: withNeighbours(rows, resolution) };
  const whole = study.task({ ...plan, ...savingsOf() });
  threadsThatFit(whole, runner.memoryLimit);
  const { backend, store } = runner;
  function survey() {
    const [ranges, tolerance] = [bandRanges(model, backend), request.symmetryTolerance];
    return {
      ranges,
      found:
        tolerance === undefined ? undefined : modelSymmetry(model, study, { tolerance, ranges, backend }),
    };
  }
  const physics = { ...model, name: undefined, notes: undefined, path: undefined };
  const { ranges, found } = (await store?.recall([physics, request, whole.inputs], survey)) ?? survey();
  const task = study.task({ ...plan, ...savingsOf(found) });
  const operations = found?.operations ?? [];
  const sum = await sumOverZone(task, {
    mesh: request.mesh ?? automaticMesh(model, request, task, operations, maxPoints),
    tolerance: request.tolerance,
    maxPoints,
    symmetry: operations,
    labels: labelsOf(task, study),
    runner,
    onProgress,
    signal,
  });

  const symmetry = found && { ...found.report, used: sum.operations.length };
  // Of two slots with one name, the later prevails.
  const targets = (sizes: readonly number[]) =>
    task.tensors.map(({ name, unit, factor }, slot) => [
      name,
      { unit, value: Math.abs(factor) * sizes[slot] },
    ]);
  const convergence = sum.convergence && {
    ...sum.convergence,
    targets: Object.fromEntries(targets(sum.convergence.targets)),
  };
  const run = {
    symmetry,
    convergence,
    ranges,
    lines: pointsOf(sum.timing) * lines,
    resolution,
  };
  return {
    read: slotReader(task, { value: sum.value, error: pooledErrors(sum.error, task.rows, resolution) }, rows),
    report: {
      symmetry,
      convergence,
      conventions: { ...study.conventions, frame: FRAME, lattice: { unit: 'Å', value: model.lattice } },
      notes: withModelNotes(model, study.concerns, runner, [
        ...sumNotes(model, request, run),
        ...(study.notes ?? []),
        ...sum.notes,
      ]),
      timing: sum.timing,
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
