import { InputError, type BlochModel } from '@hall/core';
import { hallConductivity, type NodeConductivityOptions } from '@hall/kubo/node';
import { scan, tidy } from '../flag-values.js';
import { loadModel, type ModelFlags } from '../load-model.js';
import { checkOutputs, deliver, type OutputFlags } from '../output/deliver.js';
import { progressBar } from '../output/progress.js';
import { checkComponents } from './components.js';
import { conductivityPlot } from './plot.js';
import { conductivityCsv, conductivityTable } from './table.js';

interface Flags extends ModelFlags, OutputFlags, NodeConductivityOptions {
  readonly fermi?: number[];
  readonly relative?: boolean;
  readonly components?: string[];
}

function fermiLevels({ fermiEnergy }: BlochModel, { fermi, relative, plot }: Flags, path?: string): number[] {
  if (fermi && !relative) return fermi;
  if (fermiEnergy === undefined) {
    const remedy = `Give ${relative ? 'absolute levels' : 'one'} with --fermi, in eV, or set fermi_energy in the .win file.`;
    throw new InputError('the model has no Fermi level', remedy, { file: path });
  }
  const offsets = fermi ?? (plot ? scan(-5, 5, 201) : [0]);
  return offsets.map((offset) => tidy(fermiEnergy + offset));
}

export async function runConductivity(path: string | undefined, flags: Flags): Promise<void> {
  const { components } = flags;
  checkOutputs(flags);
  checkComponents(components);
  const model = await loadModel(path, flags);
  const bar = flags.quiet ? undefined : progressBar();
  const options = { ...flags, fermi: fermiLevels(model, flags, path), onProgress: bar?.update };
  const result = await hallConductivity(model, options).finally(bar?.clear);
  await deliver(
    {
      document: result,
      table: () => conductivityTable(result, components),
      csv: () => conductivityCsv(result),
      plot: () => conductivityPlot(result, components, model.fermiEnergy),
    },
    flags,
  );
}
