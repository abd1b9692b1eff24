import { option, TASK_CONTROL } from '@hall/core/options';
import type { Backend } from '@hall/linalg';
import { z } from 'zod';
import { READ_LIMITS } from '../memory.js';
import { PARSE_OPTIONS } from '../options.js';

/** Its upper edge or both edges, in eV. */
export type EnergyWindow = number | readonly [number, number];

/** Progress counts the k-points of the overlaps and of the operators, or the steps of a minimisation and their cap. */
export const WANNIER_OPTIONS = READ_LIMITS.extend({
  frozen: option.any<EnergyWindow | false>(
    'the states that the functions must span exactly (default: up to 5 eV above the Fermi level)',
  ),
  outer: option.any<EnergyWindow>('the states that they are made of (default: up to the highest band)'),
  relative: option.any<boolean>('whether both windows count from the Fermi level'),
  localise: option.integer(
    'the most steps of maximal localisation (default: 0, which keeps the symmetry of the projections)',
    { min: 0 },
  ),
  positionFormula: PARSE_OPTIONS.shape.positionFormula.describe(
    "postw90's two, or one free of the origin (default: midpoint)",
  ),
  backend: option.any<Backend>('the kernels (default: WebAssembly)'),
  onStage: option.any<(stage: 'overlaps' | 'disentanglement' | 'localisation' | 'operators') => void>(
    'called as each part of the work begins',
  ),
  onProgress: TASK_CONTROL.onProgress,
});

export type WannierOptions = z.input<typeof WANNIER_OPTIONS>;
