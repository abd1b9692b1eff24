import { InputError } from '@hall/core';
import { fileSource, writeFileAtomically } from '@hall/core/node';
import type { EncodeOptions } from '@hall/wannier';
import { threadedRunner, type ThreadOptions } from '@hall/zone/node';
import { fileURLToPath } from 'node:url';
import * as portable from '../index.js';

export const BUNDLED_EXCHANGE_MODELS = ['Mn'] as const;

export type BundledExchangeName = (typeof BUNDLED_EXCHANGE_MODELS)[number];

export function readExchangeModel(path: string): Promise<portable.ExchangeModel> {
  return portable.decodeExchangeModel(fileSource(path));
}

export async function writeExchangeModel(
  path: string,
  exchange: portable.ExchangeModel,
  options?: EncodeOptions,
): Promise<void> {
  await writeFileAtomically(path, await portable.encodeExchangeModel(exchange, options));
}

/** A first-principles model that comes with the package. */
export async function bundledExchangeModel(name: BundledExchangeName): Promise<portable.ExchangeModel> {
  if (!BUNDLED_EXCHANGE_MODELS.includes(name))
    throw new InputError(
      `no bundled exchange model is called "${name}"`,
      `Choose from ${BUNDLED_EXCHANGE_MODELS.join(', ')}.`,
    );
  return readExchangeModel(fileURLToPath(new URL(`../../models/${name}.exchange`, import.meta.url)));
}

/** As `topologicalHall` of `@hall/skyrmion`, on all cores and with the native kernels. */
export async function topologicalHall(
  exchange: portable.ExchangeModel,
  texture: portable.SpinTexture,
  options: Omit<portable.TopologicalHallOptions, 'runner'> & ThreadOptions = {},
): Promise<portable.TopologicalHall> {
  const { threads, backend, memoryLimit, ...rest } = options;
  return portable.topologicalHall(exchange, texture, {
    ...rest,
    runner: threadedRunner({ threads, backend, memoryLimit }),
  });
}
