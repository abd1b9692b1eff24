import type { BlochModel } from '@hall/core';
import { joinTemperatures, thermoelectricHall, type Response, type ThermoelectricHall } from '@hall/kubo';
import { KUBO_FLAGS, levelsAround, pick, runScan, type ScanFlags } from '../scan/run.js';
import { fermiAxis, type Scan, type Shown } from '../scan/series.js';
import { aboutPosition, eachResponse, KINDS } from './hall-scan.js';

type Sweep = Response<Shown['data']['value']>;

/** One row for each pair of a temperature and a level. */
const rows = ({ unit, value, error, modelError }: Sweep): Shown['data'] => ({
  unit,
  value: value.flat(),
  error: error.flat(),
  modelError: modelError?.flat(),
});

function thermoelectricScan(result: ThermoelectricHall, model: BlochModel): Scan {
  const { fermi, temperature, thermalHall, settings } = result;
  const temperatures = temperature.value.flatMap((kelvin) => fermi.map(() => kelvin));
  return {
    result,
    axes: [
      {
        ...fermiAxis(result.fermiByTemperature?.flat() ?? temperature.value.flatMap(() => fermi), model),
        follows: result.fermiByTemperature !== undefined && fermi.length === 1,
      },
      { key: 'temperature', title: 'temperature', unit: 'K', values: temperatures },
    ],
    shown: [
      ...eachResponse<Sweep>(result.nernst, (name, sweep) => ({
        key: `nernst_${name}`,
        title: `${KINDS[name]} Nernst`,
        symbol: 'α',
        data: rows(sweep),
      })),
      ...(thermalHall
        ? [{ key: 'thermal_hall', title: 'Thermal Hall', symbol: 'κ', data: rows(thermalHall) }]
        : []),
    ],
    conditions: [`Γ = ${settings.broadening.value} eV`],
    about: aboutPosition(settings),
    legend:
      'a is the current, b the direction in which T falls and c the polarisation, along Cartesian axes.',
  };
}

export const runThermoelectric = (path: string | undefined, flags: ScanFlags): Promise<void> =>
  runScan(path, flags, {
    temperature: 300,
    async compute(model, control) {
      const isSweep = [flags.temperature].flat().length > 1;
      const result = await thermoelectricHall(model, {
        ...pick(flags, [...KUBO_FLAGS, 'spinCurrent', 'orbitalCurrent']),
        ...(flags.plot && !flags.fermi && !isSweep && levelsAround(1, 101)),
        ...control,
      });
      return thermoelectricScan(result, model);
    },
    join: (scans, model) =>
      thermoelectricScan(joinTemperatures(scans.map(({ result }) => result as ThermoelectricHall)), model),
  });
