import { option, TASK_CONTROL } from '@hall/core/options';
import { MAX_MESH, ZONE_SUM_OPTIONS } from '@hall/zone';
import { z } from 'zod';
import { FIELD_OPTIONS } from './coupling.js';

export const PHONON_HALL_OPTIONS = FIELD_OPTIONS.extend({
  temperature: option.numbers(
    'the temperatures (default: 300, or that of each self-consistent model)',
    { min: 0, max: 1e5, unit: 'K' },
    1000,
  ),
  mesh: option.mesh('the Γ-centred q-mesh, without Γ itself; with `tolerance`, where refinement starts', {
    max: MAX_MESH,
  }),
  tolerance: ZONE_SUM_OPTIONS.shape.tolerance.describe(
    'refine κ to this relative error (default without `mesh`: 0.02)',
  ),
  maxPoints: ZONE_SUM_OPTIONS.shape.maxPoints,
  parts: option.choice('also converge the acoustic and optical parts, or each branch', [
    'groups',
    'branches',
  ]),
  symmetry: option.flag('use the symmetry that the crystal has in the field', true),
  runner: ZONE_SUM_OPTIONS.shape.runner,
  ...TASK_CONTROL,
});

export type PhononHallOptions = z.input<typeof PHONON_HALL_OPTIONS>;
