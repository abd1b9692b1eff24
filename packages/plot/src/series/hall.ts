// Hall tensors, described for tables and plots.
import type { HallConductivity, HallTensors, KuboSettings, ResponseName } from '@hall/kubo';
import { fermiAxis, type Scan, type Shown } from './scan.js';

export const KINDS: Record<ResponseName, string> = { charge: 'Anomalous', spin: 'Spin', orbital: 'Orbital' };

export const CURRENT_LEGEND = 'a is the current, b the field and c the polarisation, along Cartesian axes.';

export const aboutPosition = ({ position }: Pick<KuboSettings, 'position'>): string =>
  `${position ? 'with' : 'without'} the anomalous position`;

/** One entry for each response that `tensors` has. */
export function eachResponse<Data>(
  tensors: Partial<Record<ResponseName, Data>> | undefined,
  show: (name: ResponseName, data: Data) => Shown,
): Shown[] {
  return (['charge', 'spin', 'orbital'] as const).flatMap((name) =>
    tensors?.[name] ? [show(name, tensors[name])] : [],
  );
}

export const hallTensors = (tensors?: HallTensors, variant?: Shown['variant']): Shown[] =>
  eachResponse<Shown['data']>(tensors, (key, data) => ({
    key,
    title: `${KINDS[key]} Hall`,
    symbol: 'σ',
    data,
    variant,
  }));

export function conductivityScan(result: HallConductivity, fermiEnergy?: number): Scan {
  const { settings, withoutPosition } = result;
  const own = hallTensors(result, withoutPosition && { label: 'with the anomalous position', suffix: '' });
  const compared = hallTensors(withoutPosition, {
    label: 'without the anomalous position',
    suffix: 'without_position',
  });
  return {
    result,
    axes: [fermiAxis(result.fermi, fermiEnergy, result)],
    shown: own.flatMap((shown, index) => [shown, ...compared.slice(index, index + 1)]),
    conditions: [`T = ${settings.temperature.value} K`, `Γ = ${settings.broadening.value} eV`],
    about: aboutPosition(settings),
    legend: CURRENT_LEGEND,
  };
}
