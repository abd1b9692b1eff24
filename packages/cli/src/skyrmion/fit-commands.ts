// The commands that make an exchange model.
import { FIT_OPTIONS, PROJECTION_OPTIONS, RANDOM_SPIN_OPTIONS, type Reach } from '@hall/skyrmion';
import { DFT_EXCHANGE_OPTIONS } from '@hall/workflows';
import type { Command } from 'commander';
import { jsonOption, quietOption, withMachineFlags } from '../common-flags.js';
import * as parse from '../flag-values.js';
import { withChainFlags, withChainFolder, withWannierFlags } from '../run/flags.js';
import { addFlags, type Syntax } from '../schema-flags.js';

/** One number is a distance, and three count cells. */
function reach(text: string): Reach {
  const cells = text.includes(',') ? parse.mesh(text) : undefined;
  return typeof cells === 'object' ? { cells } : { distance: parse.number(text) };
}

const REACH: Syntax = { value: 'Å|N,N,N', parse: reach };
const REQUIRED: Syntax = { required: true };

function withFitFlags(command: Command, unit?: false): Command {
  addFlags(command, 'Fit', FIT_OPTIONS, { neighbours: REACH, unit });
  return withMachineFlags(addFlags(command, 'Projection', PROJECTION_OPTIONS, { range: REACH }))
    .optionsGroup('Output:')
    .option('--output <file>', 'the .exchange file to write')
    .option('--resolution <X>', 'round its elements to this, in eV or Å, for a smaller file', parse.number)
    .addOption(jsonOption())
    .addOption(quietOption());
}

export function inputs(command: Command): Command {
  command.argument('<pw-input>', "pw.x's input for the primitive cell");
  return addFlags(command, 'Runs', RANDOM_SPIN_OPTIONS, {
    ...{ species: REQUIRED, count: REQUIRED },
    supercell: { value: 'N,N,N', parse: parse.mesh, isRaw: true },
  })
    .option('--sheet', 'take the crystal as periodic along its first two lattice vectors only')
    .option('--output <folder>', 'a new or empty folder for the runs', 'spin-runs')
    .addOption(jsonOption('summary'))
    .action(async (path, flags) => (await import('./inputs.js')).runInputs(path, flags));
}

export const fit = (command: Command): Command =>
  withFitFlags(
    command
      .argument('<runs>', 'the folder that hall skyrmion inputs wrote')
      .argument(
        '[model]',
        "the nonmagnetic crystal's Wannier90 run, with its .chk, .eig, .mmn and UNK files",
      ),
  ).action(async (runs, model, flags) => (await import('./fit.js')).runFit(runs, model, flags));

export function dft(command: Command): Command {
  addFlags(withChainFlags(command, false), 'Runs', DFT_EXCHANGE_OPTIONS, {
    only: ['species', 'count', 'supercell', 'seed', 'cone', 'sheet'],
    ...{ count: REQUIRED, supercell: { value: 'N,N,N', parse: parse.supercell } },
  });
  return withFitFlags(withChainFolder(withWannierFlags(command, true)), false).action(async (path, flags) =>
    (await import('../run/exchange.js')).runExchangeChain(path, flags),
  );
}
