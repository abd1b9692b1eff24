// What is known of the Wannier functions, and of the atomic orbitals that they stand for.
import type { AtomicOrbital, Note } from '@hall/core';
import type { SeedOptions } from '../files/dft-run.js';
import type { Projection } from '../files/projections.js';
import type { Attempt } from './atomic-basis.js';
import type { SpinContent } from './spin-content.js';
import type { SpinArrangement } from './spin-order.js';
import type { TrueSpin } from './true-spin.js';

export interface Functions {
  readonly content: SpinContent;
  readonly arrangement: SpinArrangement;
  /** One projection for each function, in their order. */
  readonly projections: Attempt<readonly Projection[]>;
  /** `projected` with num_iter = 0, `localised` by Wannier90's default or more steps, and `written` by hall. */
  readonly origin: 'projected' | 'localised' | 'written' | 'unknown';
  /** Why nothing says which function of a pair is spin up, or along which axis. */
  readonly unlabelled?: string;
  readonly trueSpin?: TrueSpin;
  readonly options: SeedOptions;
}

export interface Orbitals {
  readonly basis: Attempt<readonly AtomicOrbital[]>;
  /** Why the functions may not be these orbitals. */
  readonly doubt?: string;
  /** Why L may be far from that of these orbitals. */
  readonly drift?: string;
  readonly notes: readonly Note[];
}
