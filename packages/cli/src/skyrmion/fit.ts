import { InputError, printable } from '@hall/core';
import { optionsFor } from '@hall/core/options';
import {
  type Deviation,
  type ExchangeFit,
  type ExchangeModel,
  FIT_OPTIONS,
  type FitOptions,
  projectField,
  type Reach,
} from '@hall/skyrmion';
import { fitExchangeFieldFiles, writeExchangeModel } from '@hall/skyrmion/node';
import { readModel, readWannierFunctions } from '@hall/wannier/node';
import { threadedRunner } from '@hall/zone/node';
import { type MachineFlags, machineOf } from '../common-flags.js';
import { checkFile, deliver, type OutputFlags } from '../output/deliver.js';
import { withProgress } from '../output/progress.js';
import { columns } from '../output/text.js';
import type { ModelSource } from '../scan/run.js';

export interface FitFlags extends OutputFlags, MachineFlags, FitOptions {
  readonly output?: string;
  readonly range?: Reach;
  readonly electrons?: number;
  readonly resolution?: number;
}

const inMeV = (energy: number) => (1e3 * energy).toFixed(1);
const row = (name: string, { rms, largest, relativeRms }: Deviation) => [
  name,
  inMeV(rms),
  inMeV(largest),
  `${(100 * relativeRms).toFixed(2)}%`,
];

/** Without a model it only reports how well the field can be fitted. */
export async function runFit(runs: string, seed: string | undefined, flags: FitFlags): Promise<void> {
  const { output, range, electrons, resolution } = flags;
  if ((seed === undefined) !== (output === undefined))
    throw new InputError(
      'a model and --output go together',
      'Give both to write an exchange model, or neither to try the fit.',
    );
  if (seed === undefined && [range, electrons, resolution].some((flag) => flag !== undefined))
    throw new InputError(
      'flags of the projection were given without a model',
      'Name the Wannier90 run, or leave them out.',
    );
  checkFile(output, '--output', '.exchange');
  const runner = threadedRunner(machineOf(flags));
  const wannier = seed && {
    model: await readModel(seed, { checkpoint: true, spinDegeneracy: 2 }),
    functions: await readWannierFunctions(seed, { backend: runner.backend }),
  };
  const field = await fitExchangeFieldFiles(runs, optionsFor(FIT_OPTIONS, flags));
  const exchange =
    wannier &&
    (await withProgress(flags, (onProgress) =>
      projectField(wannier.model, wannier.functions, field, { range, electrons, runner, onProgress }),
    ));
  await deliverFit(field, exchange || undefined, flags);
}

/** Writes the model, if there is one, and reports the fit. */
export async function deliverFit(
  field: ExchangeFit,
  exchange: ExchangeModel | undefined,
  flags: FitFlags,
  { fields, settings, preamble = '' }: Pick<ModelSource, 'fields' | 'preamble'> & { settings?: object } = {},
): Promise<void> {
  const { output, resolution } = flags;
  if (exchange) await writeExchangeModel(output!, exchange, { resolution });
  const { quality, moments } = field;
  const document = {
    schema: 'hall/skyrmion-fit/1',
    quality,
    moments: { unit: 'μB', value: moments },
    ...(exchange && {
      file: output,
      electrons: exchange.electrons,
      energyError: { unit: 'eV', value: exchange.energyError },
      functions: exchange.couplings.map(({ orbitals }) => orbitals.length),
    }),
    ...fields,
    settings: { ...(exchange?.source ?? field.settings), ...settings },
    notes: exchange ? exchange.model.notes : field.notes,
  };
  const errors = Object.entries({ B: quality.field, V: quality.potential }).flatMap(([name, found]) =>
    found ? [row(`${name}, runs left out`, found.leftOut), row(`${name}, runs fitted`, found.inSample)] : [],
  );
  const table = () =>
    [
      `${preamble}Fit to ${quality.runs} runs`,
      columns([['', 'rms (meV)', 'largest (meV)', 'relative rms'], ...errors]),
      `Local spins: ${quality.moments.map(({ least, most }) => `${least.toFixed(2)} to ${most.toFixed(2)}`).join(', ')} μB within ${quality.radius.toFixed(2)} Å`,
      ...(exchange?.energyError
        ? [
            `Error of the bands: ${inMeV(exchange.energyError.fit!)} meV from the fit, ${inMeV(exchange.energyError.range)} meV from the range`,
          ]
        : []),
      ...(exchange ? [`Wrote ${printable(output!)}`] : []),
    ].join('\n');
  await deliver({ document, table, csv: () => '' }, flags);
}
