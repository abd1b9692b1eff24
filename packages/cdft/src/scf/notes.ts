// What is doubtful about the last step of a run.
import { cross, dot, norm, type Note, type Vec3 } from '@hall/core';
import { DEGREE, info, RYDBERG, warning } from '@hall/core/internal';
import { hasGradient } from '../terms/exchange-correlation.js';
import type { Environment, Potential } from './environment.js';
import { COLLAPSED } from './outcome.js';
import type { Step } from './step.js';

export const VANISHED_MOMENTS = warning(
  'moments-vanished',
  'The starting moments have vanished, so this is the nonmagnetic state and not the order that the run started in. To hold that order, constrain the moments (--constrain). For the nonmagnetic state, start without moments.',
);

/** The largest angle of a sizeable moment from the line of the largest one, in degrees. */
function tiltOf(moments: readonly Vec3[]): number {
  const axis = moments.reduce((most, moment) => (norm(moment) > norm(most) ? moment : most));
  return moments
    .filter((moment) => norm(moment) > Math.max(COLLAPSED, 0.1 * norm(axis)))
    .map((moment) => Math.atan2(norm(cross(moment, axis)), Math.abs(dot(moment, axis))) / DEGREE)
    .reduce((most, tilt) => Math.max(most, tilt), 0);
}

/** In degrees. The energy of a tilt goes as its square, and the ambiguity does not fall with it. */
const TILT = { least: 0.5, small: 35 };

/** In meV. */
const NEGLIGIBLE_ROUNDING = 0.05;

export function* roundingNotes(
  environment: Environment,
  { output, moments }: Step,
  potential: Potential,
): Generator<Note> {
  const tilt = tiltOf(moments);
  if (tilt < TILT.least || !hasGradient(environment.setup.functional)) return;
  const change = 1000 * RYDBERG * environment.roundingEnergy(output.density, potential);
  if (Math.abs(change) < NEGLIGIBLE_ROUNDING) return;
  const message =
    `With moments ${tilt.toFixed(0)}° from collinear, rounding off the gradient of |m| changed the energy by roughly ${change.toFixed(1)} meV from pw.x's form. ` +
    'The functional does not define differences of that size.';
  yield tilt < TILT.small
    ? warning(
        'gradient-small-tilt',
        `${message} They can rival the energy of the tilt, and spoil torques and exchange constants. Use larger angles, or LDA.`,
      )
    : info('gradient-rounded', message);
}
