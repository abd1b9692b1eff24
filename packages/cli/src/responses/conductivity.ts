import { type ConductivityOptions, hallConductivity } from '@hall/kubo';
import { checkMesh } from '@hall/zone';
import { DEFAULT_EXAMPLE } from '../load-model.js';
import { metalNamed } from '../metals.js';
import { hasCount } from '../scan/fixed-count.js';
import { KUBO_FLAGS, levelsAround, type ModelSource, pick, runScan, type ScanFlags } from '../scan/run.js';
import { conductivityScan } from './hall-scan.js';
import { besidePaper, EXAMPLE_PAPERS } from './paper.js';

export async function runConductivity(
  path: string | undefined,
  flags: ScanFlags & Pick<ConductivityOptions, 'mesh'>,
  source?: () => Promise<ModelSource>,
): Promise<void> {
  const { mesh } = flags;
  // Making a model can take hours, so its mesh is refused first.
  if (source && mesh !== undefined) checkMesh(typeof mesh === 'number' ? [mesh, mesh, mesh] : mesh);
  return runScan(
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
        const scan = conductivityScan(result, model);
        // With a count of electrons, the model's level is the one that was solved for it.
        if (path !== undefined || source || hasCount(flags)) return scan;
        const { metal, example = DEFAULT_EXAMPLE } = flags;
        const paper = metal === undefined ? EXAMPLE_PAPERS[example] : (await metalNamed(metal)).paper;
        return besidePaper(scan, result, paper, model.fermiEnergy!);
      },
    },
    source,
  );
}
