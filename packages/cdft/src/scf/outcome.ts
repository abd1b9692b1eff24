// Whether the last step of a loop answers what was asked.
import { dot, norm, RYDBERG, type Vec3, warning } from '@hall/core';
import type { Setup } from '../setup/setup.js';
import type { LoopEnd } from './loop.js';
import { largestOf, type Step } from './step.js';

/** A run that is `unconverged` can go on from its state. The others need another input. */
export type FailureReason = 'unconverged' | 'unreachable' | 'collapsed' | 'no-gap';

/** In μB. A smaller moment has no direction that the energy could depend on. */
export const COLLAPSED = 0.05;

/** The occupation that the highest band may have. */
const EMPTY = 1e-4;

/** In Ry. */
const LEAST_GAP = 1e-4;

export const lacksBands = ({ system, bands }: Setup, { filling }: Step): boolean =>
  system.smearing !== undefined && filling.occupations.some((list) => Math.abs(list[bands - 1]) > EMPTY);

/** A spin without electrons has no full band to overlap. */
const lacksGap = ({ system }: Setup, { filling: { occupations, levels }, energies }: Step): boolean =>
  !system.smearing &&
  energies.some((values, block) => {
    const full = occupations[block].indexOf(0);
    return full > 0 && values[full] < levels[block] + LEAST_GAP;
  });

export const VANISHED_MOMENTS = warning(
  'moments-vanished',
  'The starting moments have vanished, so this is the nonmagnetic state and not the order that the run started in. To hold that order, constrain the moments (`constraint`). For the nonmagnetic state, start without moments.',
);

/** Whether a run that started with moments, and holds none, has ended without. */
export function hasLostMoments(
  { system, spin, targets }: Setup,
  moments: readonly Vec3[],
  absoluteMoment: number,
): boolean {
  const started = spin.moments.filter(norm).length;
  const isFree = !system.totalMoment && targets.every(({ axes }) => axes.length === 0);
  return isFree && largestOf(moments) < COLLAPSED && absoluteMoment < started * COLLAPSED;
}

const NO_GAP =
  "full and empty bands overlap, so fixed occupations are wrong. Use smearing (occupations = 'smearing' with degauss).";

const shown = (value: number): number => Number(value.toPrecision(3));

export function failureOf(
  setup: Setup,
  { outcome, step, history }: LoopEnd,
): [string, FailureReason] | undefined {
  const { targets, tolerance, constraint } = setup;
  if (outcome === 'unreachable') {
    const atom = step.momentResiduals.map(norm).indexOf(largestOf(step.momentResiduals));
    const problem = `the target of atom ${atom + 1} is out of reach: after ${history.length} iterations λ is ${shown(RYDBERG * norm(step.output.lambda[atom]))} eV/μB, and the moment is ${shown(norm(step.moments[atom]))} μB`;
    return [`${problem}. Ask for less, or give a larger sphere or more bands.`, 'unreachable'];
  }
  if (outcome === 'exhausted') {
    const { accuracy, momentError } = history.at(-1)!;
    const moments = momentError === undefined ? '' : `, and the moments miss by ${shown(momentError)} μB`;
    const problem = `the run has not converged in ${history.length} iterations: the energy's error is ${shown(accuracy)} eV against a tolerance of ${shown(RYDBERG * tolerance)} eV${moments}`;
    if (lacksGap(setup, step)) return [`${problem}, and ${NO_GAP}`, 'unconverged'];
    const remedy = lacksBands(setup, step)
      ? 'more bands (nbnd)'
      : constraint?.penalty
        ? 'a weaker penalty'
        : 'more iterations (electron_maxstep)';
    return [`${problem}. Try ${remedy}, less mixing (mixing_beta) or wider smearing.`, 'unconverged'];
  }
  if (lacksGap(setup, step)) return [NO_GAP, 'no-gap'];
  const along = targets.map(({ direction }, atom) =>
    direction ? dot(direction, step.moments[atom]) : Infinity,
  );
  const atom = along.findIndex((size) => size < COLLAPSED);
  if (atom < 0) return undefined;
  const problem =
    along[atom] < -COLLAPSED
      ? 'has passed through zero, and points against its direction'
      : `has collapsed to ${Math.abs(along[atom]).toFixed(4)} μB, so the energy says nothing of its direction`;
  return [
    `the moment of atom ${atom + 1} ${problem}. Constrain its size too, or leave the atom free.`,
    'collapsed',
  ];
}
