// The names of stages in a run folder. Stored folders depend on them, so they change only with a revision.
import type { DftRun } from '@hall/cdft';
import { dftFingerprint } from '@hall/cdft/node';
import { keyOf } from '@hall/runs/node';

type Inputs = Pick<DftRun, 'system' | 'constraint'>;

/** Raised for a stage when a correction changes what the same inputs give. */
export const REVISIONS = { dft: 2, wannier: 3 };

export const runKey = ({ system, constraint }: Inputs): string =>
  keyOf(dftFingerprint(system, constraint), REVISIONS.dft);
