import type { BlochModel } from '@hall/core';
import { optionsFor } from '@hall/core/options';
import { CONDUCTIVITY_OPTIONS, type ConductivityOptions, hallConductivity } from '@hall/kubo';
import { conductivityScan, type Scan } from '@hall/plot/series';
import { checkMesh } from '@hall/zone';
import { DEFAULT_EXAMPLE } from '../load-model.js';
import type { SumControl } from '../long-runs/sums.js';
import { metalNamed } from '../metals.js';
import { levelsAround, type ModelSource, runScan, type ScanFlags } from '../scan/run.js';
import { besidePaper, EXAMPLE_PAPERS } from './paper.js';

export async function runConductivity(
  path: string | undefined,
  flags: ScanFlags & Pick<ConductivityOptions, 'mesh'>,
  source?: () => Promise<ModelSource>,
): Promise<void> {
  const { mesh } = flags;
  // Making a model can take hours, so its mesh is refused first.
  if (source && mesh !== undefined) checkMesh(typeof mesh === 'number' ? [mesh, mesh, mesh] : mesh);
  async function compute(model: BlochModel, control: SumControl): Promise<Scan> {
    const result = await hallConductivity(model, {
      ...optionsFor(CONDUCTIVITY_OPTIONS, flags),
      ...(flags.plot && !flags.fermi && levelsAround(5, 201)),
      ...control,
    });
    const scan = conductivityScan(result, model.fermiEnergy);
    if (path !== undefined || source || flags.electrons !== undefined || flags.doping) return scan;
    const { metal, example = DEFAULT_EXAMPLE } = flags;
    const paper = metal === undefined ? EXAMPLE_PAPERS[example] : (await metalNamed(metal)).paper;
    return besidePaper(scan, result, paper, result.settings.countedLevel?.value ?? model.fermiEnergy!);
  }
  return runScan(path, flags, compute, source);
}
