import { withRunner, type RunOptions, type ThreadOptions } from '@hall/zone/node';
import { phononHall as onRunner } from '../hall/phonon-hall.js';
import type { PhononHall, PhononHallOptions } from '../hall/types.js';
import type { PhononModel } from '../model.js';

/** As `phononHall` of `@hall/phonon`, on all cores and with the native kernels. */
export async function phononHall(
  model: PhononModel | readonly PhononModel[],
  options: Omit<PhononHallOptions, 'runner'> & ThreadOptions & RunOptions,
): Promise<PhononHall> {
  return onRunner(model, withRunner(options));
}
