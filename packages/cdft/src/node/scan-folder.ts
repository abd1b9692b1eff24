// A scan's folder: scan.json, a file for each finished point, and the latest state. Each is written whole or not at all.
import { InputError } from '@hall/core';
import { claimFolder, readDocument, writeDocument } from '@hall/core/internal/run-folder';
import { fileSource, writeFileAtomically } from '@hall/core/node';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { encodeDftState, parseDftState } from '../files/state.js';
import { inputsOf, type ScanStore } from '../studies/scan.js';
import type { DftState, DftSystem, SpinConstraint } from '../types.js';

const SCHEMA = 'hall/dft-scan/1';

export const readDftState = (path: string): Promise<DftState> => parseDftState(fileSource(path));

export const writeDftState = (path: string, state: DftState): Promise<void> =>
  writeFileAtomically(path, encodeDftState(state));

const hashOf = (text: string): string => createHash('sha256').update(text).digest('hex');

/** The SHA-256 of all that decides the result of a run. */
export const dftFingerprint = (system: DftSystem, constraint?: SpinConstraint): string =>
  hashOf(inputsOf(system, [{ constraint }], null));

/** `path` may be a function of the inputs' fingerprint. A folder that holds anything else is refused and left alone. */
export function scanFolder(path: string | ((fingerprint: string) => string)): ScanStore {
  let folder: string;
  const pointFile = (index: number) => join(folder, `point-${String(index + 1).padStart(6, '0')}.json`);
  const stateFile = () => join(folder, 'latest.state');
  return {
    async open(inputs) {
      const fingerprint = hashOf(inputs);
      folder = typeof path === 'string' ? path : path(fingerprint);
      const refusal = (problem: string) =>
        new InputError(problem, 'Give a new folder (--run-dir).', { file: folder });
      const known = await claimFolder(folder, 'scan.json', { schema: SCHEMA, fingerprint }, refusal);
      if (known.schema !== SCHEMA) throw refusal('the folder is not that of a scan of this version of hall');
      if (known.fingerprint !== fingerprint) throw refusal('the folder holds a scan of other inputs');
      const finished = [];
      while (existsSync(pointFile(finished.length)))
        finished.push((await readDocument(pointFile(finished.length))) ?? {});
      return { finished, state: existsSync(stateFile()) ? await readDftState(stateFile()) : undefined };
    },
    savePoint: (index, record) => writeDocument(pointFile(index), record),
    saveState: (state) => writeDftState(stateFile(), state),
  };
}
