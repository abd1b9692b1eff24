// What is found out about a model before its zone sum.
import type { Backend } from '@hall/linalg';
import type { PointOperation } from '@hall/symmetry/point-groups';
import { changeOver, variantsOf } from './model-error/variants.js';
import { ascending } from './outputs.js';
import type { Calculation, TaskPlan } from './plan.js';
import { isolatedAxes, zoneLattice } from './sheet.js';
import { type BandSurvey, landscapeOf, surveyBands } from './survey/band-survey.js';
import { bandSymmetry } from './survey/band-symmetry.js';
import { touchesAtLevel } from './survey/touching.js';
import { missedGroup } from './symmetry/intended.js';
import { modelSymmetry, type ModelSymmetry } from './symmetry/model-symmetry.js';

/** JSON, which a run folder keeps. Changes are rough, and laid out like the sum of all of the calculation's tensors. */
export interface Preparation {
  readonly survey: BandSurvey;
  readonly nearSymmetry?: readonly PointOperation[];
  readonly found?: ModelSymmetry;
  /** The group that the model should have and lacks. */
  readonly missed?: readonly PointOperation[];
  /** Whether the model from before symmetrising needs a sum of its own. */
  readonly sumsOriginal: boolean;
  /** The change over variants of the model. */
  readonly modelChange?: number[];
  /** That within the error of the Fermi level, for a calculation whose rows are not levels. */
  readonly levelChange?: number[];
}

export async function prepare(
  calculation: Calculation,
  plan: TaskPlan,
  backend: Backend,
): Promise<Preparation> {
  const { model, request } = plan;
  const levels = ascending(request.fermi);
  const landscape = landscapeOf(model, backend, request.normalAxis ?? isolatedAxes(model)[0]);
  const survey = surveyBands(model, backend, { levels, smearing: calculation.resolution ?? 0 }, landscape);
  const isSingular = () => landscape !== undefined && touchesAtLevel(landscape, survey, levels);
  const found =
    request.symmetryTolerance === undefined
      ? undefined
      : await modelSymmetry(calculation, plan, { survey, backend, isSingular });
  const sumsOriginal = model.unsymmetrized !== undefined && isSingular();
  const shifted =
    calculation.rows && request.fermiError
      ? [{ request: { ...request, fermi: [levels[0] + request.fermiError] } }]
      : [];
  return {
    survey,
    nearSymmetry: landscape && bandSymmetry(landscape.energies, zoneLattice(model, request), levels.at(-1)!),
    found,
    missed: found ? found.missed : missedGroup(model),
    sumsOriginal,
    modelChange: await changeOver(
      [...variantsOf(plan, !sumsOriginal), ...(calculation.variants ?? []).map((own) => ({ model: own }))],
      calculation,
      plan,
      backend,
    ),
    levelChange: await changeOver(shifted, calculation, plan, backend),
  };
}
