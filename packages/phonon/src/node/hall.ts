// The sums of `@hall/phonon`, on all cores and with the native kernels.
import type { Vec3 } from '@hall/core';
import { type RunOptions, type ThreadOptions, withRunner } from '@hall/zone/node';
import * as portable from '../index.js';

type Models = portable.PhononModel | readonly portable.PhononModel[];
type Options = Omit<portable.PhononHallOptions, 'runner'> & ThreadOptions & RunOptions;

export const phononHall = async (model: Models, options: Options): Promise<portable.PhononHall> =>
  portable.phononHall(model, withRunner(options));

export const phononHallSweep = async (
  model: Models,
  fields: readonly (number | Vec3)[],
  options?: Omit<Options, 'field' | 'coupling'>,
): Promise<portable.PhononHallSweep> => portable.phononHallSweep(model, fields, withRunner(options));
