// A scan's folder: scan.json, a file for each finished point, and the latest state. Each is written whole or not at all.
import { InputError } from '@hall/core';
import { fileSource, writeFileAtomically } from '@hall/core/node';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile } from 'node:fs/promises';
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

async function readDocument(file: string): Promise<{ schema?: unknown; fingerprint?: unknown }> {
  try {
    return JSON.parse(await readFile(file, 'utf8')) ?? {};
  } catch {
    throw new InputError(
      'the file is damaged or cannot be read',
      'Restore it, or remove it to compute it again.',
      { file },
    );
  }
}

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
      const index = join(folder, 'scan.json');
      const names = await mkdir(folder, { recursive: true })
        .then(() => readdir(folder))
        .catch(({ code }) => Promise.reject(refusal(`the folder cannot be made or read (${code})`)));
      if (!existsSync(index)) {
        if (names.some((name) => !name.startsWith('.'))) throw refusal('the folder holds other files');
        await writeFileAtomically(index, `${JSON.stringify({ schema: SCHEMA, fingerprint })}\n`);
      }
      const known = await readDocument(index);
      if (known.schema !== SCHEMA) throw refusal('the folder is not that of a scan of this version of hall');
      if (known.fingerprint !== fingerprint) throw refusal('the folder holds a scan of other inputs');
      const finished = [];
      while (existsSync(pointFile(finished.length)))
        finished.push(await readDocument(pointFile(finished.length)));
      return { finished, state: existsSync(stateFile()) ? await readDftState(stateFile()) : undefined };
    },
    savePoint: (index, record) => writeFileAtomically(pointFile(index), `${JSON.stringify(record)}\n`),
    saveState: (state) => writeDftState(stateFile(), state),
  };
}
