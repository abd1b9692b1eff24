import { optionsFor } from '@hall/core/options';
import { type BandRange, CHERN_OPTIONS, type ChernOptions } from '@hall/kubo';
import { chernNumbers, type NodeMapOptions } from '@hall/kubo/node';
import { chernPlot } from '@hall/plot';
import { loadModel, type ModelFlags } from '../load-model.js';
import { checkOutputs, deliver, type OutputFlags } from '../output/deliver.js';
import { withProgress } from '../output/progress.js';
import { chernCsv, chernTable } from './table.js';

interface Flags extends ModelFlags, OutputFlags, NodeMapOptions<ChernOptions> {
  readonly bands?: BandRange[];
  readonly filled?: boolean;
}

export async function runChern(path: string | undefined, flags: Flags): Promise<void> {
  checkOutputs(flags);
  const model = await loadModel(path, flags);
  const groups = flags.filled ? 'filled' : flags.bands;
  const document = await withProgress(flags, (onProgress) =>
    chernNumbers(model, { ...optionsFor(CHERN_OPTIONS, flags), backend: flags.backend, groups, onProgress }),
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
