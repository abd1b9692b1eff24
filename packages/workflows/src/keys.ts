// The names of stages in a run folder. Stored folders depend on them, so they must not change.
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

export const runKey = ({ system, constraint }: Pick<DftRun, 'system' | 'constraint'>): string =>
  dftFingerprint(system, constraint).slice(0, 20);
