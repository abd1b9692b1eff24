import type { PathSegment, Vec3 } from '@hall/core';
import { bandsPlot } from '@hall/plot';
import { bandPath } from '@hall/wannier';
import { loadModel, type ModelFlags } from '../load-model.js';
import { checkOutputs, deliver, type OutputFlags } from '../output/deliver.js';
import { bandsDocument } from './document.js';
import { bandsCsv, bandsTable } from './table.js';

interface Flags extends ModelFlags, OutputFlags {
  readonly path?: PathSegment[];
  readonly points?: number;
  readonly k?: Vec3[];
  readonly fermi?: number;
  readonly window?: [number, number];
}

export async function runBands(modelPath: string | undefined, flags: Flags): Promise<void> {
  checkOutputs(flags);
  const model = await loadModel(modelPath, flags);
  const path = () => bandPath(model, { segments: flags.path, points: flags.points });
  const points = flags.k ? { kPoints: flags.k } : path();
  const fermi = flags.fermi ?? model.fermiEnergy;
  const document = bandsDocument(model, points, fermi);
  await deliver(
    {
      document,
      table: () => bandsTable(document),
      csv: () => bandsCsv(document),
      plot: () =>
        bandsPlot({
          title: model.name,
          path: path(),
          sets: [{ name: 'bands', energies: document.energies.value }],
          fermi,
          window: flags.window,
        }),
    },
    flags,
  );
}
