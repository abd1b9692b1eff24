import type { BlochModel } from '@hall/core';
import { threadedRunner, type ThreadOptions } from '@hall/zone/node';
import { hallConductivity as onRunner } from '../conductivity.js';
import type { ConductivityOptions, HallConductivity } from '../types.js';

export * from './maps.js';

export interface NodeConductivityOptions extends Omit<ConductivityOptions, 'runner'>, ThreadOptions {}

/** As `hallConductivity` of `@hall/kubo`, on all cores and with the native kernels. */
export async function hallConductivity(
  model: BlochModel,
  options: NodeConductivityOptions = {},
): Promise<HallConductivity> {
  const { threads, backend, memoryLimit, ...rest } = options;
  return onRunner(model, { ...rest, runner: threadedRunner({ threads, backend, memoryLimit }) });
}
