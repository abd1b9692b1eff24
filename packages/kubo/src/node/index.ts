// The functions of `@hall/kubo`, on all cores and with the native kernels.
import type { BlochModel } from '@hall/core';
import { withRunner, type RunOptions, type ThreadOptions } from '@hall/zone/node';
import * as kubo from '../index.js';

export * from './maps.js';

export type OnThreads<Options> = Omit<Options, 'runner'> & ThreadOptions & RunOptions;

function onThreads<Options extends kubo.ZoneOptions, Result>(
  compute: (model: BlochModel, options: Options) => Promise<Result>,
) {
  return async (model: BlochModel, options?: OnThreads<Options>): Promise<Result> =>
    compute(model, withRunner<ThreadOptions>(options) as Options);
}

export const hallConductivity = onThreads<kubo.ConductivityOptions, kubo.HallConductivity>(
  kubo.hallConductivity,
);
export const thermoelectricHall = onThreads<kubo.ThermoelectricOptions, kubo.ThermoelectricHall>(
  kubo.thermoelectricHall,
);
export const opticalConductivity = onThreads<kubo.OpticalOptions, kubo.OpticalConductivity>(
  kubo.opticalConductivity,
);
export const transportCoefficients = onThreads(kubo.transportCoefficients);
export const densityOfStates = onThreads<kubo.DensityOptions, kubo.DensityOfStates>(kubo.densityOfStates);
export const fermiLevel = onThreads(kubo.fermiLevel);
