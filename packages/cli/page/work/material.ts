// What `hall bands` and `hall conductivity` do.
import { InputError, type BlochModel } from '@hall/core';
import { hallConductivity, type ConductivityOptions } from '@hall/kubo';
import { bandPath, parseModel, symmetrizeModel } from '@hall/wannier';
import Cu from '../../../wannier/models/Cu.hall?url';
import Fe from '../../../wannier/models/Fe.hall?url';
import Pt from '../../../wannier/models/Pt.hall?url';
import { bandsDocument } from '../../src/bands/document.js';
import { conductivityScan } from '../../src/responses/hall-scan.js';
import type { Scan } from '../../src/scan/series.js';
import { checksumOf, sourceOf } from './files.js';
import { MEMORY } from './limits.js';
import type { MaterialModel, Tell } from './messages.js';

const EXAMPLES = { Pt, Cu, Fe };

/** Reading can take minutes, so the last model is kept while its settings and the bytes of its files stay. */
let last: { readonly key: string; readonly model: BlochModel } | undefined;

async function bundledModel(name: keyof typeof EXAMPLES): Promise<BlochModel> {
  const response = await fetch(EXAMPLES[name]).catch(() => undefined);
  if (!response?.ok)
    throw new InputError(`the model of ${name} could not be loaded`, 'Check that the server still runs.');
  const bytes = new Uint8Array(await response.arrayBuffer());
  return { ...(await parseModel([{ name: `${name}.hall`, bytes }])), name: `${name} (bundled)` };
}

async function loadModel({
  example,
  files = [],
  symmetrize,
  magmom: moments,
  symmetrizeThreshold: threshold,
  symmetrizeTolerance: tolerance,
  ...reading
}: MaterialModel): Promise<BlochModel> {
  const model = example
    ? await bundledModel(example)
    : await parseModel(files.map(sourceOf), {
        ...reading,
        spinMatrices: reading.spinMatrices && sourceOf(reading.spinMatrices as File),
        orbitalMatrices: reading.orbitalMatrices && sourceOf(reading.orbitalMatrices as File),
        memoryLimit: MEMORY.model,
      });
  return symmetrize ? (await symmetrizeModel(model, { moments, threshold, tolerance })).model : model;
}

export async function materialScan(
  given: MaterialModel,
  modelKey: string,
  options: ConductivityOptions,
  tell: Tell,
): Promise<Scan> {
  tell({ stage: 'Reading the model…' });
  const files = Object.values(given)
    .flat()
    .filter((value) => value instanceof File);
  const key = [modelKey, ...(await Promise.all(files.map(checksumOf)))].join();
  if (last?.key !== key) {
    last = undefined;
    const model = await loadModel(given);
    tell({ stage: 'Computing the bands…' });
    tell({ portrait: { bands: bandsDocument(model, bandPath(model), model.fermiEnergy) } });
    last = { key, model };
  }
  const { model } = last;
  if (model.fermiEnergy === undefined && (options.fermi === undefined || options.relative)) {
    throw new InputError(
      'the model has no Fermi level',
      'Give absolute levels (--fermi) and untick --relative, or set fermi_energy in the .win file.',
    );
  }
  tell({ stage: 'Finding the symmetry…' });
  return conductivityScan(await hallConductivity(model, options), model);
}
