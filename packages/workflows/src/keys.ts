// The names of stages in a run folder. Stored folders depend on them, so they change only with a revision.
import type { DftRun } from '@hall/cdft';
import { dftFingerprint } from '@hall/cdft/node';
import { createHash } from 'node:crypto';

/** The order of an object's keys does not count. */
export function keyOf(...inputs: unknown[]): string {
  const sorted = (_: string, value: unknown) =>
    value?.constructor === Object
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return createHash('sha256').update(JSON.stringify(inputs, sorted)).digest('hex').slice(0, 20);
}

type Inputs = Pick<DftRun, 'system' | 'constraint'>;

/** Raised for a stage when a correction changes what the same inputs give. */
export const REVISIONS = { dft: 2, wannier: 3 };

export const runKey = ({ system, constraint }: Inputs): string =>
  keyOf(dftFingerprint(system, constraint), REVISIONS.dft);

/** That of a run of revision 1, which serves only if the corrections since leave it as it is. */
export const firstRunKey = ({ system, constraint }: Inputs): string =>
  dftFingerprint(system, constraint).slice(0, 20);
