// A scan's folder: scan.json, a file for each finished point, a state for each unfinished one, and the latest
// state of a process that is alone. Each is written whole or not at all.
import { InputError } from '@hall/core';
import {
  claimFolder,
  documentIfIntact,
  leaveUnlessLeading,
  namesIn,
  pointFolder,
  readDocument,
  sharedList,
  Team,
  writeDocument,
} from '@hall/core/internal/run-folder';
import { fileSource, type RunRole, writeFileAtomically } from '@hall/core/node';
import { createHash } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { encodeDftState, parseDftState } from '../files/state.js';
import { inputsOf } from '../inputs.js';
import { isFaulty } from '../stored-run.js';
import { OtherScanError, type ScanStore } from '../studies/scan.js';
import type { DftResult, DftState, DftSystem, SpinConstraint } from '../types.js';

const SCHEMA = 'hall/dft-scan/1';

export const readDftState = (path: string): Promise<DftState> => parseDftState(fileSource(path));

export const writeDftState = (path: string, state: DftState): Promise<void> =>
  writeFileAtomically(path, encodeDftState(state));

const hashOf = (text: string): string => createHash('sha256').update(text).digest('hex');

/** The SHA-256 of all that decides the result of a run. */
export const dftFingerprint = (system: DftSystem, constraint?: SpinConstraint): string =>
  hashOf(inputsOf(system, [{ constraint }], null));

const pointName = (index: number) => `point-${String(index + 1).padStart(6, '0')}`;

/** A record is a result, or holds one and its bands. */
type PointRecord = Partial<DftResult> & { result?: DftResult; bands?: Pick<DftResult, 'notes'> };

/** A damaged file or a faulty result counts as absent, so its point is computed again. */
async function finishedIn(folder: string): Promise<unknown[]> {
  const finished = [];
  for (const name of namesIn(folder)) {
    const index = Number(/^point-(\d{6})\.json$/.exec(name)?.[1]) - 1;
    if (!(index >= 0)) continue;
    const record = await documentIfIntact<PointRecord>(join(folder, name));
    const isSound = record && !isFaulty(record.result ?? record) && !isFaulty(record.bands ?? {});
    finished[index] = isSound ? record : undefined;
  }
  return finished;
}

/**
 * `path` may be a function of the inputs' fingerprint. A folder that holds anything else is refused and left alone.
 * With a `role`, processes share the points; all but the leader then reject with an `UnfinishedRun`.
 */
export function scanFolder(
  path: string | ((fingerprint: string) => string),
  { role = { kind: 'alone' } }: { readonly role?: RunRole } = {},
): ScanStore {
  let [folder, length, finished] = ['', 0, [] as unknown[]];
  const fileOf = (index: number, ending: string) => join(folder, pointName(index) + ending);
  const stateIn = (file: string) => readDftState(file).catch(() => undefined);
  return {
    async open(inputs, points) {
      const fingerprint = hashOf(inputs);
      [folder, length] = [typeof path === 'string' ? path : path(fingerprint), points ?? 0];
      const remedy = 'Give a new folder (--run-dir).';
      const refusal = (problem: string) => new InputError(problem, remedy, { file: folder });
      const known = await claimFolder(folder, 'scan.json', { schema: SCHEMA, fingerprint, points }, refusal);
      if (known.schema !== SCHEMA) throw refusal('the folder is not that of a scan of this version of hall');
      if (known.fingerprint !== fingerprint)
        throw new OtherScanError('the folder holds a scan of other inputs', remedy, { file: folder });
      finished = await finishedIn(folder);
      // A folder that does not count its points has no states but the latest.
      return {
        finished,
        state: known.points === undefined ? await stateIn(join(folder, 'latest.state')) : undefined,
      };
    },
    async savePoint(index, record) {
      await writeDocument(fileOf(index, '.json'), record);
      await rm(fileOf(index, '.state'), { force: true });
    },
    async saveState(state, unfinished) {
      if (unfinished !== undefined) await writeDftState(fileOf(unfinished, '.state'), state);
      if (role.kind === 'alone') await writeDftState(join(folder, 'latest.state'), state);
    },
    kPointsOf: (point) => pointFolder(fileOf(point, '.points')),
    stateOf: (point) => stateIn(fileOf(point, '.state')),
    async share(solve, signal) {
      if (role.kind === 'alone') return finished;
      for (const [index, record] of finished.entries())
        if (index in finished && record === undefined) await rm(fileOf(index, '.json'), { force: true });
      const team = new Team(folder, role);
      await team.share(
        sharedList(
          folder,
          Array.from({ length }, (_, index) => `${pointName(index)}.json`),
          solve,
        ),
        signal,
      );
      leaveUnlessLeading(role);
      return finishedIn(folder);
    },
  };
}

export interface ScanStatus {
  /** Absent in a folder that does not say. */
  readonly points?: number;
  /** `point` counts from 0. */
  readonly finished: readonly { readonly point: number; readonly energy?: DftResult['energy'] }[];
}

/** The progress of the scan in a folder. */
export async function scanStatus(folder: string): Promise<ScanStatus> {
  const { points } = (await readDocument<{ points?: number } | null>(join(folder, 'scan.json'))) ?? {};
  const records = (await finishedIn(folder)) as PointRecord[];
  return {
    points,
    finished: records.flatMap((record, point) =>
      record ? [{ point, energy: (record.result ?? record).energy }] : [],
    ),
  };
}
