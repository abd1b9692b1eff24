import type { Mat3 } from '@hall/core';
import type { Backend } from '@hall/linalg';
import {
  compose,
  magneticPointGroupSymbol,
  operationKey,
  type PointOperation,
  tensorAction,
} from '@hall/symmetry/point-groups';
import { type FoundSymmetry, testSymmetry } from '@hall/zone';
import { hallOutput, type OutputTensor, sizeOf } from '../outputs.js';
import type { Calculation, SymmetryReduction, TaskPlan } from '../plan.js';
import type { BandSurvey } from '../survey/band-survey.js';
import type { SymmetryReport } from '../types.js';
import { hasTimeReversal, missedGroup } from './intended.js';
import { safeSymmetry, type SafeSymmetry } from './near-symmetry.js';
import { modelProbe, type ModelProbe } from './probe.js';

/** Whether the group's average of a tensor in general position vanishes. */
function isForbidden(output: OutputTensor, group: readonly PointOperation[], lattice: Mat3): boolean {
  const general = output.antisymmetric
    ? [0, Math.E, Math.PI, -Math.E, 0, 1, -Math.PI, -1, 0]
    : Array.from({ length: sizeOf(output) }, (_, c) => Math.sin(c * c + 1));
  const images = group.map((operation) => tensorAction(output, operation, lattice)(general));
  return general.every((_, c) => Math.abs(images.reduce((sum, image) => sum + image[c], 0)) < 1e-9);
}

function brokenSymmetry(
  missed: readonly PointOperation[],
  probe: ModelProbe,
  { operations, rejected }: FoundSymmetry,
  tolerance: number,
): SymmetryReport['broken'] {
  const expected = new Set(missed.map(operationKey));
  const missing = rejected.filter(({ operation }) =>
    operations.some((element) => expected.has(operationKey(compose(operation, element)))),
  );
  // An operation that was left out for safety is within the tolerance, and no fault.
  if (missing.every(({ violations }) => violations.every((violation) => violation <= tolerance)))
    return undefined;
  const worst = (count?: number) =>
    Math.max(...missing.map(({ violations }) => Math.max(...violations.slice(0, count))));
  const inBands = worst(probe.bands);
  return {
    expected: expected.size,
    timeReversal: hasTimeReversal(missed) && !hasTimeReversal(operations),
    violation: worst(),
    bands: { unit: 'eV', value: inBands > tolerance ? inBands * probe.energyScale : 0 },
  };
}

/** JSON, which a run folder keeps. */
export interface ModelSymmetry extends Pick<SafeSymmetry, 'operations' | 'removed'> {
  /** The group that the model should have and lacks. */
  readonly missed?: readonly PointOperation[];
  readonly lattice: Mat3;
  readonly kramers: boolean;
  readonly report: Omit<SymmetryReport, 'used'>;
}

export function reductionOf(found?: ModelSymmetry): SymmetryReduction {
  return {
    isAllowed: (output) => !found || !isForbidden(output, found.operations, found.lattice),
    kramers: found?.kramers ?? false,
  };
}

/** The operations under which the bands and all requested responses hold, and what follows from them. */
export async function modelSymmetry(
  calculation: Calculation,
  plan: TaskPlan,
  { survey, backend, isSingular }: { survey: BandSurvey; backend: Backend; isSingular(): boolean },
): Promise<ModelSymmetry> {
  const { model, request } = plan;
  const tolerance = request.symmetryTolerance!;
  const probe = modelProbe(model, calculation, survey, backend);
  const found = await safeSymmetry(calculation, plan, { probe, backend, isSingular });
  const { operations, violation } = found;
  const missed = missedGroup(model, {
    used: operations,
    near: testSymmetry(probe, tolerance).operations,
    probe,
  });
  const broken = missed && brokenSymmetry(missed, probe, found, tolerance);
  const forbidden = request.responses.filter((response) =>
    isForbidden(hallOutput(model, request, response), operations, probe.lattice),
  );
  // Inversion with time reversal swaps the bands of a pair, and keeps every time-even response.
  const hasCharge = request.responses.includes('charge') && !forbidden.includes('charge');
  const kramers = model.spin !== undefined && !hasCharge && probe.kramersViolation() <= tolerance;
  return {
    operations,
    removed: found.removed,
    missed,
    lattice: probe.lattice,
    kramers,
    report: {
      group: magneticPointGroupSymbol(operations),
      operations: operations.length,
      tolerance,
      violation,
      forbidden,
      broken,
    },
  };
}
