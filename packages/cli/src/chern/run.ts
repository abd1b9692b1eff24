import { given } from '@hall/core/internal';
import type { BandRange, ChernOptions } from '@hall/kubo';
import { chernNumbers, type NodeMapOptions } from '@hall/kubo/node';
import { loadModel, type ModelFlags } from '../load-model.js';
import { checkOutputs, deliver, type OutputFlags } from '../output/deliver.js';
import { withProgress } from '../output/progress.js';
import { chernPlot } from './plot.js';
import { chernCsv, chernTable } from './table.js';

interface Flags extends ModelFlags, OutputFlags, NodeMapOptions<ChernOptions> {
  readonly bands?: BandRange[];
  readonly filled?: boolean;
}

// prettier-ignore
const CALCULATION_FLAGS = [
  'normal', 'vectors', 'origin', 'offset', 'planes', 'sheet', 'fermi', 'relative', 'mesh', 'maxPoints', 'degeneracy',
  'backend',
] as const;

export async function runChern(path: string | undefined, flags: Flags): Promise<void> {
  checkOutputs(flags);
  const model = await loadModel(path, flags);
  const groups = flags.filled ? 'filled' : flags.bands;
  const document = await withProgress(flags, (onProgress) =>
    chernNumbers(model, { ...given(flags, CALCULATION_FLAGS), groups, onProgress }),
  );
  await deliver(
    {
      document,
      table: () => chernTable(document),
      csv: () => chernCsv(document),
      plot: () => chernPlot(document),
    },
    flags,
  );
}
