// An operation that holds only within the tolerance may hide a weak but real term. So its effect on the responses is
// measured, and it is used only if that is small. What remains of the effect is an error of the model.
import type { Backend } from '@hall/linalg';
import { testSymmetry, type FoundSymmetry, type Probe } from '@hall/zone';
import { roughSum, ROUGHNESS } from '../model-error/rough-sum.js';
import { violationOf } from '../model-error/violation.js';
import { readingOf } from '../reading.js';
import type { Study, TaskPlan } from '../study.js';

/** Violations up to this are rounding. */
export const EXACT = 1e-9;

/** The share of a tensor, or of its floor, that symmetry may remove. */
const NEGLIGIBLE = 0.003;

export interface SafeSymmetry extends FoundSymmetry {
  /** What it removes, roughly, as [slot][row][element] for all of the study's tensors and in their units. */
  readonly removed?: number[][][];
}

/** `isSingular` says whether bands touch at a Fermi level. Only then is a tolerance that the user chose tightened. */
export async function safeSymmetry(
  study: Study,
  plan: TaskPlan,
  { probe, backend, isSingular }: { probe: Probe; backend: Backend; isSingular(): boolean },
): Promise<SafeSymmetry> {
  const { symmetryTolerance, tightensSymmetry } = plan.request;
  let found = testSymmetry(probe, symmetryTolerance!);
  if (found.violation <= EXACT) return found;
  if (isSingular()) return testSymmetry(probe, EXACT);

  const { task, value } = await roughSum(study, plan, backend);
  const read = readingOf(task, value, plan.rows);
  const largest = (tensor: number[]) => Math.max(...tensor.map(Math.abs));
  for (; found.violation > EXACT; found = testSymmetry(probe, Math.max(found.violation / 2, EXACT))) {
    const removed = task.tensors.map(violationOf(read, found.operations, task.lattice));
    const isNegligible = task.tensors.every((slot, index) =>
      read(slot).every(
        (tensor, row) =>
          largest(removed[index][row]) <=
          NEGLIGIBLE * Math.max(largest(tensor), Math.abs(slot.factor) * slot.floor),
      ),
    );
    if (isNegligible || !tightensSymmetry)
      return {
        ...found,
        removed: removed.map((rows) => rows.map((tensor) => tensor.map((size) => ROUGHNESS * size))),
      };
  }
  return found;
}
