// What refinement aims at, and what it may spend.
import { InputError } from '@hall/core';

/** Refinement keeps about 20 bytes for each point that it has evaluated. */
export const MOST_POINTS = 1e8;

/** The default cap: this many µs of one core, by the task's own cost. */
const DEFAULT_WORK = 1e8;
const LEAST_DEFAULT_POINTS = 20_000;

/** The most points of a uniform mesh, after symmetry, since refinement lists them. */
export const LARGEST_LISTED_MESH = 2e6;

export interface Goal {
  readonly tolerance: number;
  readonly maxPoints: number;
}

export interface Convergence extends Goal {
  /** Whether every error is within its target. If not, `maxPoints` was reached. */
  readonly met: boolean;
  /** The largest error allowed in each of the task's tensors. */
  readonly targets: readonly number[];
  /** The error allowed, as [row][tensor]. */
  readonly rowTargets: readonly (readonly number[])[];
  /** How often the spacing of the last uniform mesh was halved in the sharpest place. */
  readonly depth: number;
}

/** Fills in the cap. There is no goal without a tolerance. */
export function goalOf(
  { tolerance, maxPoints }: Partial<Goal>,
  cost: number,
  startPoints: number,
): Goal | undefined {
  if (tolerance === undefined) {
    if (maxPoints === undefined) return undefined;
    throw new InputError(
      'a cap on points has no use on a fixed mesh',
      'Add `tolerance`, or leave out `maxPoints`.',
    );
  }
  if (startPoints > Math.min(LARGEST_LISTED_MESH, maxPoints ?? Infinity)) {
    throw new InputError(
      `the starting mesh alone has about ${Math.ceil(startPoints)} points`,
      'Start from a coarser mesh, leave out `mesh`, or raise `maxPoints`.',
    );
  }
  const affordable = Math.min(DEFAULT_WORK / cost, MOST_POINTS / 10);
  return {
    tolerance,
    maxPoints: maxPoints ?? Math.ceil(Math.max(affordable, LEAST_DEFAULT_POINTS, 4 * startPoints)),
  };
}
