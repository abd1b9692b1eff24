import { InputError } from '@hall/core';
import { optionsFor } from '@hall/core/options';
import {
  DFT_EXCHANGE_OPTIONS,
  dftExchangeModel,
  type DftExchangeOptions,
  forecastExchangeModel,
} from '@hall/workflows';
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
  const options = optionsFor(DFT_EXCHANGE_OPTIONS.omit({ role: true, relative: true }), flags);
  if (flags.dryRun)
    return deliverForecast(
      await forecastExchangeModel(system, { ...options, ...machineOf(flags), ...wannierOptions(flags) }),
      flags,
    );
  const { exchange, fit, wannier, dft, runs } = await inFolder(path, flags, (control) =>
    dftExchangeModel(system, { ...options, ...control, ...wannierOptions(flags) }),
  );
  await deliverFit(fit, exchange, flags, {
    settings: { dft: dftSettings(dft), wannier: wannierSettings(wannier), runs },
    fields: { wannier },
    preamble: `${wannierLines(wannier)}\n\n`,
  });
}
