// Errors of the model that show as the change of a response when the model is varied.
import { type BlochModel, forEachTerm, OperatorBuilder, vectorOperator } from '@hall/core';
import type { Backend } from '@hall/linalg';
import type { Calculation, TaskPlan } from '../plan.js';
import { ROUGHNESS, roughSum } from './rough-sum.js';

/** For text files, this is the matrix as it was written. */
function lessPositionError(model: BlochModel): BlochModel {
  const position = vectorOperator((axis) => {
    const builder = new OperatorBuilder(model.centres.length);
    forEachTerm(model.position![axis], (cell, i, j, re, im) => builder.add(cell, i, j, re, im));
    forEachTerm(model.positionError![axis], (cell, i, j, re, im) => builder.add(cell, i, j, -re, -im));
    return builder.build();
  });
  return { ...model, position };
}

/** The model before it was symmetrised, with the same operators. Symmetrising can give it a position matrix. */
export function originalOf({ unsymmetrized, position, centres }: BlochModel): BlochModel {
  const none = vectorOperator(() => new OperatorBuilder(centres.length).build());
  return { ...unsymmetrized!, position: unsymmetrized!.position ?? (position && none) };
}

/** The model before it was symmetrised, if `isRough` suffices for that, and without the correction of its position. */
export function variantsOf({ model, request }: TaskPlan, isRough: boolean): Partial<TaskPlan>[] {
  return [
    ...(model.unsymmetrized && isRough ? [{ model: originalOf(model) }] : []),
    ...(model.positionError && request.position ? [{ model: lessPositionError(model) }] : []),
  ];
}

/** The root sum square of the variants' changes, for all of the calculation's tensors; absent without variants. */
export async function changeOver(
  variants: readonly Partial<TaskPlan>[],
  calculation: Calculation,
  plan: TaskPlan,
  backend: Backend,
): Promise<number[] | undefined> {
  if (variants.length === 0) return undefined;
  const { value } = await roughSum(calculation, plan, backend);
  const others: Float64Array[] = [];
  for (const variant of variants) others.push((await roughSum(calculation, plan, backend, variant)).value);
  return Array.from(value, (own, c) => ROUGHNESS * Math.hypot(...others.map((other) => other[c] - own)));
}
