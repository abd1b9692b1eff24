// Small crystals, far from converged in the cutoff and the k-points, which exact relations do not mind.
import { runDft, RYDBERG } from '@hall/cdft';
import { EXAMPLE_INPUT, readDftInput, readUpf, threadedRunner } from '@hall/cdft/node';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

export const runner = threadedRunner({ threads: 1 });
export const fixture = (name) => join(import.meta.dirname, 'fixtures', name);

export const example = await readDftInput(EXAMPLE_INPUT);
export const iron = {
  ...example,
  cutoff: 30 * RYDBERG,
  kPoints: { mesh: [2, 2, 2], shift: [1, 1, 1] },
  smearing: { kind: 'gaussian', width: 0.5 },
};

const pbe = await readUpf(fixture('Fe.pbe-tm.UPF.gz'));
export const pbeIron = { ...iron, pseudopotentials: { Fe1: pbe, Fe2: pbe } };

export const solve = async (system, moments, options) =>
  (await runDft(system, { runner, constraint: moments && { moments }, ...options })).result;

export const at = (size, degrees) => [
  size * Math.sin((degrees * Math.PI) / 180),
  0,
  size * Math.cos((degrees * Math.PI) / 180),
];

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'hall-dft-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

export const textSource = (name, text) => ({ name, bytes: new TextEncoder().encode(text) });
