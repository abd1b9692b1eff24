// Whether what was stored earlier can stand for a run of today.
import { hasLostMoments } from './scf/outcome.js';
import { prepare } from './setup/setup.js';
import { hasGradient } from './terms/exchange-correlation.js';
import type { DftResult, DftRun } from './types.js';

/** Stored results may carry these warnings, beside numbers that `runDft` mends or withholds. */
const FAULTS = ['no-gap', 'too-few-bands', 'moment-collapsed', 'no-spin-orbit', 'bands-unconverged'];

/** Noncollinear gradient terms without their smooth form give tilts the wrong energy. */
const hasKink = ({ settings, absoluteMoment }: Partial<DftResult>): boolean =>
  settings?.spin === 'noncollinear' &&
  Boolean(absoluteMoment?.value) &&
  hasGradient(settings.functional) &&
  !settings.spinGradient;

export const isFaulty = (result: Partial<DftResult>): boolean =>
  hasKink(result) ||
  (Array.isArray(result.notes) && result.notes.some((note) => FAULTS.includes(note?.code)));

/** Whether a stored run has the geometry, the grid and the symmetry that its system gets, and no fault. */
export async function isCurrentRun({ system: given, constraint, state, result }: DftRun): Promise<boolean> {
  const setup = await prepare(given, constraint);
  const { system, problem, group } = setup;
  const { grid, operations, kPoints } = result.settings;
  const numbersOf = ({ lattice, atoms }: Pick<DftRun['state'], 'lattice' | 'atoms'>) =>
    [...lattice, ...atoms.map(({ position }) => position)].flat();
  const [stored, solved] = [numbersOf(state), numbersOf(system)];
  return (
    !isFaulty(result) &&
    Boolean(result.momentsVanished) ===
      hasLostMoments(setup, result.moments.value, result.absoluteMoment.value) &&
    solved.every((x, i) => Math.abs(x - stored[i]) < 1e-9) &&
    grid.join() === problem.grid.join() &&
    operations === group.operations.length &&
    kPoints === problem.blocks.filter(({ spin }) => spin >= 0).length
  );
}
