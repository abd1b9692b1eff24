// The commands that give one response against the Fermi level, the temperature or the frequency.
import { optionsFor } from '@hall/core/options';
import {
  DENSITY_OPTIONS,
  densityOfStates,
  OPTICAL_OPTIONS,
  opticalConductivity,
  THERMOELECTRIC_OPTIONS,
  thermoelectricHall,
  TRANSPORT_OPTIONS,
  transportCoefficients,
} from '@hall/kubo';
import { densityScan, opticalScan, thermoelectricScan, transportScan } from '@hall/plot/series';
import { levelsAround, runScan, type ScanFlags } from '../scan/run.js';

export const runThermoelectric = (path: string | undefined, flags: ScanFlags): Promise<void> =>
  runScan(path, flags, async (model, control) => {
    const isSweep = [flags.temperature].flat().length > 1;
    const result = await thermoelectricHall(model, {
      ...optionsFor(THERMOELECTRIC_OPTIONS, flags),
      ...(flags.plot && !flags.fermi && !isSweep && levelsAround(1, 101)),
      ...control,
    });
    return thermoelectricScan(result, model.fermiEnergy);
  });

export const runOptical = (path: string | undefined, flags: ScanFlags): Promise<void> =>
  runScan(path, flags, async (model, control) => {
    const result = await opticalConductivity(model, { ...optionsFor(OPTICAL_OPTIONS, flags), ...control });
    return opticalScan(result);
  });

export const runTransport = (path: string | undefined, flags: ScanFlags): Promise<void> =>
  runScan(path, flags, async (model, control) => {
    const result = await transportCoefficients(model, {
      ...optionsFor(TRANSPORT_OPTIONS, flags),
      ...(flags.plot && !flags.fermi && levelsAround(1, 101)),
      ...control,
    });
    return transportScan(result, model.fermiEnergy);
  });

export const runDensity = (path: string | undefined, flags: ScanFlags): Promise<void> =>
  runScan(path, flags, async (model, control) => {
    const result = await densityOfStates(model, {
      ...optionsFor(DENSITY_OPTIONS, flags),
      ...(!flags.fermi && levelsAround(10, 401)),
      ...control,
    });
    return densityScan(result, model.fermiEnergy);
  });
