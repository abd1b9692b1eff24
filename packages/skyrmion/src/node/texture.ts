import type { Mat3, TaskControl, Vec3 } from '@hall/core';
import { fileSource } from '@hall/core/node';
import { resolve } from 'node:path';
import { checkPattern, parseOvf, spinTexture } from '../texture/index.js';
import type { SpinFunction } from '../texture/source.js';
import type { OvfPattern, TexturePattern } from '../texture/types.js';
import type { MagneticCrystal, SpinTexture } from '../types.js';

export interface ReadTextureOptions extends Pick<TaskControl, 'signal'> {
  /** Where a relative `file` is looked for; the working directory by default. */
  readonly directory?: string;
}

/** As `spinTexture`, but it also takes a pattern that names an OVF file. */
export async function readTexture(
  crystal: MagneticCrystal,
  cell: number | Vec3 | Mat3,
  pattern: TexturePattern | OvfPattern | SpinFunction,
  { directory, signal }: ReadTextureOptions = {},
): Promise<SpinTexture> {
  const checked = typeof pattern === 'function' ? pattern : checkPattern(pattern);
  if (typeof checked === 'function' || checked.kind !== 'ovf') return spinTexture(crystal, cell, checked);
  const { file, segment, ...sampling } = checked;
  const samples = await parseOvf(fileSource(directory ? resolve(directory, file) : file), {
    segment,
    signal,
  });
  return spinTexture(crystal, cell, { ...sampling, kind: 'sampled', samples });
}
