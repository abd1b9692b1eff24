import type { Response, ThermoelectricHall } from '@hall/kubo';
import { aboutPosition, eachResponse, KINDS } from './hall.js';
import { fermiAxis, type Scan, type Shown } from './scan.js';

type Sweep = Response<Shown['data']['value']>;

/** One row for each pair of a temperature and a level. */
const rows = ({ unit, value, error, modelError }: Sweep): Shown['data'] => ({
  unit,
  value: value.flat(),
  error: error.flat(),
  modelError: modelError?.flat(),
});

export function thermoelectricScan(result: ThermoelectricHall, fermiEnergy?: number): Scan {
  const { fermi, temperature, thermalHall, settings } = result;
  const temperatures = temperature.value.flatMap((kelvin) => fermi.map(() => kelvin));
  return {
    result,
    axes: [
      {
        ...fermiAxis(
          result.fermiByTemperature?.flat() ?? temperature.value.flatMap(() => fermi),
          fermiEnergy,
          result,
        ),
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
