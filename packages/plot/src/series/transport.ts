import type { Transport } from '@hall/kubo';
import { aboutPosition, CURRENT_LEGEND, eachResponse, hallTensors, KINDS } from './hall.js';
import { fermiAxis, type Scan, type Shown } from './scan.js';

const DIAGONAL = ['xx', 'yy', 'zz'];

export function transportScan(result: Transport, fermiEnergy?: number): Scan {
  const { settings } = result;
  return {
    result,
    axes: [fermiAxis(result.fermi, fermiEnergy, result)],
    shown: [
      { key: 'longitudinal', title: 'Longitudinal', symbol: 'σ', data: result.longitudinal, usual: DIAGONAL },
      {
        key: 'resistivity',
        title: 'Resistivity',
        symbol: 'ρ',
        data: result.resistivity,
        usual: [...DIAGONAL, 'yx'],
      },
      ...eachResponse<Shown['data']>(result.timeOdd, (name, data) => ({
        key: `time_odd_${name}`,
        title: `Time-odd ${name}`,
        symbol: 'σ',
        data,
        usual: ['z_xx', 'z_xy'],
      })),
      ...hallTensors(result.hall).map((shown) => ({ ...shown, key: `hall_${shown.key}` })),
      ...eachResponse<Shown['data']>(result.hallAngle, (name, data) => ({
        key: `angle_${name}`,
        title: `${KINDS[name]} Hall angle`,
        symbol: 'θ',
        data,
      })),
    ],
    conditions: [
      `T = ${settings.temperature.value} K`,
      `Γ = ħ/τ = ${settings.broadening.value} eV`,
      ...(settings.interband ? [] : ['no interband dissipation']),
    ],
    about: aboutPosition(settings),
    legend: CURRENT_LEGEND,
  };
}
