import { InputError } from '@hall/core';
import { given } from '@hall/core/internal';
import { dftExchangeModel, type DftExchangeOptions, forecastExchangeModel } from '@hall/workflows';
import { machineOf } from '../common-flags.js';
import { deliverForecast } from '../dft/dry-run.js';
import { checkFile } from '../output/deliver.js';
import { deliverFit, type FitFlags } from '../skyrmion/fit.js';
import { type ChainFlags, inFolder, type WannierFlags, wannierOptions } from './chain.js';
import { loadCrystal } from './crystal.js';
import { dftSettings, wannierLines, wannierSettings } from './summary.js';

type Flags = ChainFlags &
  WannierFlags &
  FitFlags &
  Pick<DftExchangeOptions, 'count' | 'species' | 'supercell' | 'seed' | 'cone' | 'sheet'>;

export async function runExchangeChain(path: string, flags: Flags): Promise<void> {
  if (flags.output === undefined && !flags.dryRun)
    throw new InputError('there is no file for the model', 'Give --output NAME.exchange.');
  checkFile(flags.output, '--output', '.exchange');
  const { system } = await loadCrystal(
    path,
    { ...flags, radius: undefined },
    { cell: 'given', spinOrbit: false, ...(flags.species && { moments: 'targets' }) },
  );
  const options = given(flags, [
    'count',
    'species',
    'supercell',
    'seed',
    'cone',
    'sheet',
    'neighbours',
    'coupling',
    'scalar',
    'radius',
    'range',
    'electrons',
  ]);
  if (flags.dryRun)
    return deliverForecast(
      await forecastExchangeModel(system, { ...machineOf(flags), ...wannierOptions(flags), ...options }),
      flags,
    );
  const { exchange, fit, wannier, dft, runs } = await inFolder(path, flags, (control) =>
    dftExchangeModel(system, { ...control, ...wannierOptions(flags), ...options }),
  );
  await deliverFit(fit, exchange, flags, {
    settings: { dft: dftSettings(dft), wannier: wannierSettings(wannier), runs },
    fields: { wannier },
    preamble: `${wannierLines(wannier)}\n\n`,
  });
}
