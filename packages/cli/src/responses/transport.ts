import { transportCoefficients } from '@hall/kubo';
import { KUBO_FLAGS, levelsAround, pick, runScan, type ScanFlags } from '../scan/run.js';
import { fermiAxis } from '../scan/series.js';
import type { Shown } from '../scan/series.js';
import { aboutPosition, CURRENT_LEGEND, eachResponse, hallTensors, KINDS } from './hall-scan.js';

const DIAGONAL = ['xx', 'yy', 'zz'];

export const runTransport = (
  path: string | undefined,
  flags: ScanFlags & { broadening: number },
): Promise<void> =>
  runScan(path, flags, {
    temperature: 300,
    async compute(model, control) {
      const result = await transportCoefficients(model, {
        ...pick(flags, [...KUBO_FLAGS, 'interband', 'hall']),
        ...(flags.plot && !flags.fermi && levelsAround(1, 101)),
        broadening: flags.broadening,
        ...control,
      });
      const { settings } = result;
      return {
        result,
        axes: [fermiAxis(result.fermi, model)],
        shown: [
          {
            key: 'longitudinal',
            title: 'Longitudinal',
            symbol: 'σ',
            data: result.longitudinal,
            usual: DIAGONAL,
          },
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
    },
  });
