// What decides the result of a texture, beyond the settings of its zone sum.
import { type Mat3, type Vec3, withoutUndefined } from '@hall/core';
import type { ExchangeModel, ExchangeSource } from '../exchange/types.js';
import type { ListPattern, RecordedPattern } from '../texture/types.js';
import type { SpinTexture } from '../types.js';

/** Spins that no pattern describes: their number, and the start of the SHA-256 of their components to six decimals. */
export interface SpinList {
  readonly kind: 'list';
  readonly count: number;
  readonly checksum: string;
}

export interface TextureSettings {
  /** Absent for a model that does not know it, such as one from a file of version 1. */
  readonly source?: ExchangeSource;
  /** Reduced positions of the local spins. */
  readonly sites: readonly Vec3[];
  readonly cell: Mat3;
  readonly texture: Exclude<RecordedPattern, ListPattern> | SpinList;
}

async function spinList({ spins }: SpinTexture): Promise<SpinList> {
  const text = spins
    .flat(2)
    .map((part) => Math.round(1e6 * part))
    .join();
  const digest = new DataView(await crypto.subtle.digest('SHA-256', new TextEncoder().encode(text)));
  return {
    kind: 'list',
    count: spins.flat().length,
    checksum: digest.getBigUint64(0).toString(16).padStart(16, '0'),
  };
}

export async function textureSettings(
  { source }: ExchangeModel,
  texture: SpinTexture,
): Promise<TextureSettings> {
  const { sites, matrix, pattern } = texture;
  return withoutUndefined({
    source,
    sites,
    cell: matrix,
    texture: pattern && pattern.kind !== 'list' ? pattern : await spinList(texture),
  });
}
