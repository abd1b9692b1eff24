// A scan's folder: scan.json, a file for each finished point, a state for each unfinished one, and the latest
// state of a process that is alone. Each is written whole or not at all.
import { fileSource, type RunRole, writeFileAtomically } from '@hall/core/node';
import { digestOf, leaveUnlessLeading, pointFolder, RunFolder } from '@hall/runs/node';
import { encodeDftState, parseDftState } from '../files/state.js';
import { inputsOf } from '../inputs.js';
import { isFaulty } from '../stored-run.js';
import { OtherScanError } from '../studies/scan.js';
import type { ScanStore } from '../studies/store.js';
import type { DftResult, DftState, DftSystem, SpinConstraint } from '../types.js';

const FORMAT = { index: 'scan.json', schemas: ['hall/dft-scan/1'] };

export const readDftState = (path: string): Promise<DftState> => parseDftState(fileSource(path));

export const writeDftState = (path: string, state: DftState): Promise<void> =>
  writeFileAtomically(path, encodeDftState(state));

/** The SHA-256 of all that decides the result of a run. */
export const dftFingerprint = (system: DftSystem, constraint?: SpinConstraint): string =>
  digestOf(inputsOf(system, [{ constraint }], null));

const nameOf = (index: number, ending: string) => `point-${String(index + 1).padStart(6, '0')}.${ending}`;

/** A record is a result, or holds one and its bands. */
type PointRecord = Partial<DftResult> & { result?: DftResult; bands?: Pick<DftResult, 'notes'> };

/** A damaged file or a faulty result counts as absent, so its point is computed again. */
async function finishedIn(folder: RunFolder): Promise<unknown[]> {
  const finished = [];
  for (const name of folder.names()) {
    const index = Number(/^point-(\d{6})\.json$/.exec(name)?.[1]) - 1;
    if (!(index >= 0)) continue;
    const record = await folder.read<PointRecord>(name);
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
  let folder: RunFolder;
  let [length, finished] = [0, [] as unknown[]];
  const stateIn = (name: string) => readDftState(folder.file(name)).catch(() => undefined);
  return {
    async open(inputs, points) {
      const fingerprint = digestOf(inputs);
      [folder, length] = [
        new RunFolder(typeof path === 'string' ? path : path(fingerprint), role),
        points ?? 0,
      ];
      const known = await folder.claim(FORMAT, { fingerprint, points });
      if (known.fingerprint !== fingerprint)
        throw new OtherScanError('the folder holds a scan of other inputs', 'Give a new folder (`runDir`).', {
          file: folder.path,
        });
      finished = await finishedIn(folder);
      // A folder that does not count its points has no states but the latest.
      return { finished, state: known.points === undefined ? await stateIn('latest.state') : undefined };
    },
    async savePoint(index, record) {
      await folder.write(nameOf(index, 'json'), record);
      await folder.remove(nameOf(index, 'state'));
    },
    async saveState(state, unfinished) {
      if (unfinished !== undefined) await writeDftState(folder.file(nameOf(unfinished, 'state')), state);
      if (role.kind === 'alone') await writeDftState(folder.file('latest.state'), state);
    },
    kPointsOf: (point) => pointFolder(folder.file(nameOf(point, 'points'))),
    stateOf: (point) => stateIn(nameOf(point, 'state')),
    async share(solve, signal) {
      if (role.kind === 'alone') return finished;
      for (const [index, record] of finished.entries())
        if (index in finished && record === undefined) await folder.remove(nameOf(index, 'json'));
      const names = Array.from({ length }, (_, index) => nameOf(index, 'json'));
      await folder.shareList(names, solve, { signal });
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
export async function scanStatus(path: string): Promise<ScanStatus> {
  const folder = new RunFolder(path);
  const { points } = await folder.index<{ points: number }>(FORMAT);
  const records = (await finishedIn(folder)) as PointRecord[];
  return {
    points,
    finished: records.flatMap((record, point) =>
      record ? [{ point, energy: (record.result ?? record).energy }] : [],
    ),
  };
}
