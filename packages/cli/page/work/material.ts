// What `hall bands` and `hall conductivity` do.
import { type BlochModel, InputError } from '@hall/core';
import { type ConductivityOptions, hallConductivity } from '@hall/kubo';
import type { PublishedValues, ReadyMetal } from '@hall/metals';
import { conductivityScan, type Scan } from '@hall/plot/series';
import { bandPath, parseModel, symmetrizeModel } from '@hall/wannier';
import Cu from '@hall/wannier/models/Cu.hall?url';
import Fe from '@hall/wannier/models/Fe.hall?url';
import Pt from '@hall/wannier/models/Pt.hall?url';
import { bandsDocument } from '../../src/bands/document.js';
import { besidePaper, EXAMPLE_PAPERS } from '../../src/responses/paper.js';
import { checksumOf, sourceOf } from './files.js';
import { MEMORY } from './limits.js';
import type { MaterialModel, Tell } from './messages.js';
import { servedMetals } from './metals.js';

const EXAMPLES = { Pt, Cu, Fe };

/** Reading can take minutes, so the last model is kept while its settings and the bytes of its files stay. */
let last: { readonly key: string; readonly model: BlochModel; readonly paper?: PublishedValues } | undefined;

const notLoaded = (name: string) =>
  new InputError(`the model of ${name} could not be loaded`, 'Check that the server still runs.');

async function servedModel(name: string, address: string): Promise<BlochModel> {
  const response = await fetch(address).catch(() => undefined);
  if (!response?.ok) throw notLoaded(name);
  return parseModel([{ name: `${name}.hall`, bytes: new Uint8Array(await response.arrayBuffer()) }]);
}

async function metalNamed(name: string): Promise<ReadyMetal> {
  const metal = (await servedMetals()).find((one) => one.name === name);
  if (!metal) throw notLoaded(name);
  return metal;
}

async function readModel({ example, metal, files = [], ...reading }: MaterialModel): Promise<BlochModel> {
  if (example) return { ...(await servedModel(example, EXAMPLES[example])), name: `${example} (bundled)` };
  if (metal) return servedModel(metal, (await metalNamed(metal)).file);
  return parseModel(files.map(sourceOf), {
    ...reading,
    spinMatrices: reading.spinMatrices && sourceOf(reading.spinMatrices as File),
    orbitalMatrices: reading.orbitalMatrices && sourceOf(reading.orbitalMatrices as File),
    memoryLimit: MEMORY.model,
  });
}

async function loadModel({
  symmetrize,
  magmom: moments,
  symmetrizeThreshold: threshold,
  symmetrizeTolerance: tolerance,
  ...reading
}: MaterialModel): Promise<BlochModel> {
  const model = await readModel(reading);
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
    const { example, metal } = given;
    last = {
      key,
      model,
      paper: metal ? (await metalNamed(metal)).paper : example && EXAMPLE_PAPERS[example],
    };
  }
  const { model, paper } = last;
  if (model.fermiEnergy === undefined && (options.fermi === undefined || options.relative)) {
    throw new InputError(
      'the model has no Fermi level',
      'Give absolute levels (--fermi) and untick --relative, or set fermi_energy in the .win file.',
    );
  }
  tell({ stage: 'Finding the symmetry…' });
  const result = await hallConductivity(model, options);
  const scan = conductivityScan(result, model.fermiEnergy);
  return paper ? besidePaper(scan, result, paper, model.fermiEnergy!) : scan;
}
