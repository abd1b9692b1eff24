import { InputError } from '@hall/core';
import { hallConductivity, type NodeConductivityOptions } from '@hall/kubo/node';
import { scan } from '../flag-values.js';
import { loadModel, type ModelFlags } from '../load-model.js';
import { checkOutputs, deliver, type OutputFlags } from '../output/deliver.js';
import { progressBar } from '../output/progress.js';
import { checkComponents } from './components.js';
import { conductivityPlot } from './plot.js';
import { conductivityCsv, conductivityTable } from './table.js';

interface Flags extends ModelFlags, OutputFlags, NodeConductivityOptions {
  readonly components?: string[];
}

// prettier-ignore
const CALCULATION_FLAGS = [
  'mesh', 'tolerance', 'maxPoints', 'symmetry', 'symmetryTolerance', 'fermi', 'relative', 'temperature', 'broadening',
  'responses', 'position', 'comparePosition', 'sheet', 'degeneracy', 'threads', 'backend',
] as const;

export async function runConductivity(path: string | undefined, flags: Flags): Promise<void> {
  const { components } = flags;
  checkOutputs(flags);
  checkComponents(components);
  const model = await loadModel(path, flags);
  if (model.fermiEnergy === undefined && (!flags.fermi || flags.relative)) {
    const remedy = 'Give an absolute one with --fermi, in eV, or set fermi_energy in the .win file.';
    throw new InputError('the model has no Fermi level', remedy, { file: path });
  }
  const bar = flags.quiet ? undefined : progressBar();
  const result = await hallConductivity(model, {
    ...Object.fromEntries(CALCULATION_FLAGS.map((name) => [name, flags[name]])),
    ...(flags.plot && !flags.fermi && { fermi: scan(-5, 5, 201), relative: true }),
    onProgress: bar?.update,
  }).finally(bar?.clear);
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
