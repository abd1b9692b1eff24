import type { DensityOfStates, DensitySettings } from '@hall/kubo';
import { fermiAxis, type Scan, type Shown } from './scan.js';

const QUANTITIES = {
  dos: { key: 'dos', title: 'Density of states', symbol: 'N' },
  spinDos: { key: 'spin_dos', title: 'Density of states', symbol: '(N↑ − N↓)' },
  electrons: { key: 'electrons', title: 'Count', symbol: 'n' },
  spinElectrons: { key: 'spin_electrons', title: 'Count', symbol: '(n↑ − n↓)' },
  polarisation: { key: 'polarisation', title: 'Spin polarisation', symbol: 'P' },
} satisfies Partial<Record<keyof DensityOfStates, object>>;

export const densitiesShown = (found: Partial<Record<keyof typeof QUANTITIES, Shown['data']>>): Shown[] =>
  Object.entries(QUANTITIES).flatMap(([name, labels]) => {
    const data = found[name as keyof typeof QUANTITIES];
    return data ? [{ ...labels, data }] : [];
  });

export const smearingText = ({ smearing, temperature }: DensitySettings): string =>
  smearing ? `Gaussian width ${smearing.value} eV` : `T = ${temperature!.value} K`;

export function densityScan(result: DensityOfStates, fermiEnergy?: number): Scan {
  return {
    result,
    axes: [{ ...fermiAxis(result.fermi, fermiEnergy, result), title: 'energy' }],
    shown: densitiesShown(result),
    conditions: [smearingText(result.settings)],
    legend: 'Both spins count, and c is the axis of the spin.',
  };
}
