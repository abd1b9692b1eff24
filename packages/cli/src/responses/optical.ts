import { opticalConductivity, type ComplexResponse } from '@hall/kubo';
import { pick, runScan, ZONE_FLAGS, type ScanFlags } from '../scan/run.js';
import type { Shown } from '../scan/series.js';
import { aboutPosition } from './hall-scan.js';

// prettier-ignore
const FLAGS = [...ZONE_FLAGS, 'frequencies', 'fermi', 'relative', 'temperature', 'broadening', 'lineShape', 'highestEnergy', 'position'];

function parts(title: string, response: ComplexResponse, usual?: string[]): Shown[] {
  return (['real', 'imaginary'] as const).map((part) => ({
    key: title.toLowerCase(),
    title,
    symbol: 'σ',
    data: response[part],
    usual,
    variant: { label: `${part} part`, suffix: part },
  }));
}

export const runOptical = (path: string | undefined, flags: ScanFlags): Promise<void> =>
  runScan(path, flags, {
    temperature: 0,
    async compute(model, control) {
      const result = await opticalConductivity(model, { ...pick(flags, FLAGS), ...control });
      const { fermi, temperature, broadening, lineShape } = result.settings;
      return {
        result,
        axes: [
          { key: 'photon_energy', title: 'photon energy', unit: 'eV', values: result.frequencies.value },
        ],
        shown: [
          ...parts('Symmetric', result.symmetric, ['xx', 'yy', 'zz']),
          ...parts('Antisymmetric', result.antisymmetric),
        ],
        conditions: [
          `Fermi level ${fermi.value} eV`,
          `T = ${temperature.value} K`,
          `η = ${broadening.value} eV, ${lineShape === 'gaussian' ? 'Gaussian' : 'Lorentzian'}`,
        ],
        about: aboutPosition(result.settings),
        legend:
          'σ_ab(ω) is the sum of the two tensors; a is the current and b the field, along Cartesian axes.',
      };
    },
  });
