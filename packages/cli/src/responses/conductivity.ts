import { hallConductivity } from '@hall/kubo';
import { KUBO_FLAGS, levelsAround, type ModelSource, pick, runScan, type ScanFlags } from '../scan/run.js';
import { conductivityScan } from './hall-scan.js';

export const runConductivity = (
  path: string | undefined,
  flags: ScanFlags,
  source?: () => Promise<ModelSource>,
): Promise<void> =>
  runScan(
    path,
    flags,
    {
      temperature: 0,
      async compute(model, control) {
        const result = await hallConductivity(model, {
          ...pick(flags, [...KUBO_FLAGS, 'spinCurrent', 'orbitalCurrent', 'comparePosition']),
          ...(flags.plot && !flags.fermi && levelsAround(5, 201)),
          ...control,
        });
        return conductivityScan(result, model);
      },
    },
    source,
  );
