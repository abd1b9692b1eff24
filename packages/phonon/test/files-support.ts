import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Vec3 } from '@hall/core';
import { phononFrequencies, type Nac, type PhononModel } from '@hall/phonon';
import { onTestFinished } from 'vitest';
import { referencePath } from '../../../tools/testing/index.js';

/** 1 cm⁻¹ in THz. */
export const THZ = 0.0299792458;

export const sourceOf = (name: string, content: string | Uint8Array) => ({
  name,
  bytes: Buffer.from(content),
});

export const expected = (key: string) =>
  JSON.parse(readFileSync(referencePath('phonon/expected.json'), 'utf8'))[key];

export const codesOf = ({ notes }: PhononModel): string[] => notes.map(({ code }) => code);

/** In cm⁻¹ times `unit`. The points without a direction share one call, which is the costly part. */
export function frequenciesAt(
  model: PhononModel,
  points: readonly { q: Vec3; direction?: Vec3 }[],
  nac?: Nac,
  unit = 1,
): number[][] {
  const plain = phononFrequencies(
    model,
    points.map(({ q }) => q),
    { nac },
  ).value;
  return points
    .map(({ q, direction }, at) =>
      direction ? phononFrequencies(model, [q], { nac, direction }).value[0] : plain[at],
    )
    .map((branches) => branches.map((value) => value * unit));
}

/** A folder that lasts as long as the running test. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'hall-phonon-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}
