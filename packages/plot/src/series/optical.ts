import type { ComplexResponse, OpticalConductivity } from '@hall/kubo';
import { aboutPosition } from './hall.js';
import type { Scan, Shown } from './scan.js';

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

export function opticalScan(result: OpticalConductivity): Scan {
  const { fermi, temperature, broadening, lineShape } = result.settings;
  return {
    result,
    axes: [{ key: 'photon_energy', title: 'photon energy', unit: 'eV', values: result.frequencies.value }],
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
    legend: 'σ_ab(ω) is the sum of the two tensors; a is the current and b the field, along Cartesian axes.',
  };
}
