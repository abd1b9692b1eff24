// An operation that holds only within the tolerance may hide a weak but real term. So its effect on the responses is
// measured, and it is used only if that is small. What remains of the effect is an error of the model.
import type { Backend } from '@hall/linalg';
import { type FoundSymmetry, type Probe, testSymmetry } from '@hall/zone';
import { ROUGHNESS, roughSum } from '../model-error/rough-sum.js';
import { violationOf } from '../model-error/violation.js';
import type { Calculation, TaskPlan } from '../plan.js';
import { readingOf } from '../reading.js';

/** Violations up to this are rounding. */
export const EXACT = 1e-9;

/** The share of a tensor, or of its floor, that symmetry may remove. */
const NEGLIGIBLE = 0.003;

export interface SafeSymmetry extends FoundSymmetry {
  /** What it removes, roughly, as [output][row][element] for all of the calculation's tensors and in their units. */
  readonly removed?: number[][][];
}

/** `isSingular` says whether bands touch at a Fermi level. Only then is a tolerance that the user chose tightened. */
export async function safeSymmetry(
  calculation: Calculation,
  plan: TaskPlan,
  { probe, backend, isSingular }: { probe: Probe; backend: Backend; isSingular(): boolean },
): Promise<SafeSymmetry> {
  const { symmetryTolerance, tightensSymmetry } = plan.request;
  let found = testSymmetry(probe, symmetryTolerance!);
  if (found.violation <= EXACT) return found;
  if (isSingular()) return testSymmetry(probe, EXACT);

  const { task, value } = await roughSum(calculation, plan, backend);
  const read = readingOf(task, value, plan.rows);
  const largest = (tensor: number[]) => Math.max(...tensor.map(Math.abs));
  for (; found.violation > EXACT; found = testSymmetry(probe, Math.max(found.violation / 2, EXACT))) {
    const removed = task.tensors.map(violationOf(read, found.operations, task.lattice));
    const isNegligible = task.tensors.every((output, index) =>
      read(output).every(
        (tensor, row) =>
          largest(removed[index][row]) <=
          NEGLIGIBLE * Math.max(largest(tensor), Math.abs(output.factor) * output.floor),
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
