import { InputError, inverse, toCartesian, transpose, vec3, type Vec3 } from '@hall/core';
import { isWhole, Tiling } from '@hall/core/math';
import type { Backend } from '@hall/linalg';
import { WAVENUMBERS } from '../constants.js';
import type { PhononModel } from '../model.js';
import { phononFrequencies } from './matrices.js';
import type { Nac } from './table.js';
import { unstableMode } from './unstable.js';

/** Large cells have small zones, and get fewer points. */
const SURVEY = { mesh: 6, largeMesh: 2, largeAtoms: 40 };

/** In cm⁻¹: at Γ, what lies above minus this may be an acoustic mode of a model without its sum rule. */
const ACOUSTIC_NOISE = 20;

/** In cm⁻¹: by default a gap is opened below this. */
export const SOFT = 100;

/**
 * Refuses a crystal that is unstable on a coarse mesh or where its supercell is exact, and names the worst mode.
 * It refuses a `gap` that would open nowhere, too.
 */
export function checkStable(
  model: PhononModel,
  nac: Nac,
  backend?: Backend,
  gap?: { readonly branch: number; readonly below?: number },
): void {
  const count = model.atoms.length > SURVEY.largeAtoms ? SURVEY.largeMesh : SURVEY.mesh;
  const mesh = Array.from({ length: count ** model.dimensions }, (_, at) =>
    vec3((axis) => (Math.floor(at / count ** axis) % count) / count),
  );
  const dual = model.supercell && transpose(model.supercell);
  const exact = dual ? new Tiling(dual).copies.map((copy) => toCartesian(copy, inverse(dual))) : [];
  const points = [...exact, ...mesh].map((q): Vec3 =>
    vec3((axis) => q[axis] - Math.ceil(q[axis] - 0.5 - 1e-9)),
  );
  const frequencies = phononFrequencies({ ...model, variants: undefined }, points, { nac, backend }).value;
  const lowest = frequencies.map(([frequency], point) =>
    isWhole(points[point]) && frequency > -ACOUSTIC_NOISE ? Infinity : frequency,
  );
  const worst = lowest.indexOf(Math.min(...lowest));
  if (lowest[worst] < 0) throw unstableMode(-((lowest[worst] / WAVENUMBERS) ** 2), points[worst]);
  const softest = gap ? Math.min(...frequencies.map((branches) => branches[gap.branch - 1])) : -Infinity;
  if (softest >= (gap?.below ?? SOFT)) {
    throw new InputError(
      `branch ${gap!.branch} stays above ${softest.toFixed(1)} cm⁻¹, so no gap would be opened`,
      'Choose a softer branch, or a higher limit "below" (the third part of `gap`).',
    );
  }
}
