import { hallConductivity, type HallTensors, type KuboSettings, type ResponseName } from '@hall/kubo';
import {
  fermiAxis,
  KUBO_FLAGS,
  levelsAround,
  type ModelSource,
  pick,
  runScan,
  type ScanFlags,
} from '../scan/run.js';
import type { Shown } from '../scan/series.js';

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

export const runConductivity = (
  path: string | undefined,
  flags: ScanFlags,
  source?: () => Promise<ModelSource>,
): Promise<void> =>
  runScan(
    path,
    flags,
    0,
    async (model, control) => {
      const result = await hallConductivity(model, {
        ...pick(flags, [...KUBO_FLAGS, 'spinCurrent', 'comparePosition']),
        ...(flags.plot && !flags.fermi && levelsAround(5, 201)),
        ...control,
      });
      const { settings, withoutPosition } = result;
      const own = hallTensors(
        result,
        withoutPosition && { label: 'with the anomalous position', suffix: '' },
      );
      const compared = hallTensors(withoutPosition, {
        label: 'without the anomalous position',
        suffix: 'without_position',
      });
      return {
        result,
        axes: [fermiAxis(result.fermi, model)],
        shown: own.flatMap((shown, index) => [shown, ...compared.slice(index, index + 1)]),
        conditions: [`T = ${settings.temperature.value} K`, `Γ = ${settings.broadening.value} eV`],
        about: aboutPosition(settings),
        legend: CURRENT_LEGEND,
      };
    },
    source,
  );
