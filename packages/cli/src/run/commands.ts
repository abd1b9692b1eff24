// The commands that go from DFT to Wannier functions and beyond.
import { CONDUCTIVITY_OPTIONS } from '@hall/kubo';
import { SPIN_OPTIONS } from '@hall/wannier';
import { CRYSTAL_MODEL_OPTIONS, ORDER_OPTIONS } from '@hall/workflows';
import { type Command, Option } from 'commander';
import { SELECT, withBackendAndOutput, withMachineFlags, withOutputFlags } from '../common-flags.js';
import { withTargets } from '../dft/flags.js';
import * as parse from '../flag-values.js';
import { withResponseFlags, withScanOutput } from '../responses/commands.js';
import { addFlags } from '../schema-flags.js';
import { withChainFlags, withChainFolder, withWannierFlags } from './flags.js';

const order = (text: string) => (text === 'lowest' ? text : parse.wholeNumber(text));

const withOrderFlags = (command: Command): Command =>
  addFlags(command, 'Candidate orders', ORDER_OPTIONS, { select: SELECT });

export function run(command: Command): Command {
  withTargets(withChainFlags(command, true)).addOption(
    new Option('--order <N|lowest>', 'hold a candidate of hall rank instead')
      .argParser(order)
      .conflicts('constrain'),
  );
  withWannierFlags(withOrderFlags(command), true);
  addFlags(command, 'Wannier functions', CRYSTAL_MODEL_OPTIONS, {
    only: ['allowOneProjector', 'modelError'],
  });
  const fermi = CONDUCTIVITY_OPTIONS.shape.fermi.describe(
    'the Fermi levels (default: where the electrons fill the model)',
  );
  return withScanOutput(
    withResponseFlags(command, CONDUCTIVITY_OPTIONS.omit({ spinCurrent: true }).extend({ fermi })),
    withChainFolder,
  )
    .option('--save-model <file>', 'also write the model as a .hall file, for any other command')
    .action(async (path, flags) => (await import('./run.js')).runChain(path, flags));
}

export const rank = (command: Command): Command =>
  withOutputFlags(withMachineFlags(withChainFolder(withOrderFlags(withChainFlags(command, true))))).action(
    async (path, flags) => (await import('./rank.js')).runRank(path, flags),
  );

export function wannierise(command: Command): Command {
  command
    .argument('<source>', 'a seed name, whose .win file gives the defaults, or a folder PREFIX.save')
    .optionsGroup('States:')
    .option('--fermi <E>', 'the Fermi level in eV (default: from the .win file or the folder)', parse.number)
    .option('--gauge <file>', "take the functions of this .chk file, made from the folder's states")
    .addOption(
      new Option('--spin <channel>', 'one spin of a collinear folder (default: both)').choices([
        'up',
        'down',
      ]),
    );
  return withBackendAndOutput(withWannierFlags(addFlags(command, 'Spin of a seed', SPIN_OPTIONS), false))
    .option('--output <file>', 'write the model as a .hall file')
    .action(async (path, flags) => (await import('./wannierise.js')).runWannierise(path, flags));
}
