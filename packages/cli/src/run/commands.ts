// The commands that go from DFT to Wannier functions and beyond.
import { type Command, Option } from 'commander';
import { withBackendAndOutput, withMachineFlags, withOutputFlags } from '../common-flags.js';
import { withTargets } from '../dft/flags.js';
import * as parse from '../flag-values.js';
import { withSpinFlags } from '../model-flags.js';
import { orbitalCurrent, withHallFlags, withScanOutput, withZoneFlags } from '../responses/commands.js';
import { withSpinOrbitChainFlags, withChainFolder, withOrderFlags, withWannierFlags } from './flags.js';

const order = (text: string) => (text === 'lowest' ? text : parse.wholeNumber(text));

export function runCommands(program: Command): void {
  const run = withTargets(
    withSpinOrbitChainFlags(
      program
        .command('run')
        .description('from a structure to the Hall tensors: DFT, Wannier functions and conductivity'),
    ),
  ).addOption(
    new Option('--order <N|lowest>', 'hold a candidate of hall rank instead')
      .argParser(order)
      .conflicts('constrain'),
  );
  withWannierFlags(withOrderFlags(run), true)
    .option(
      '--allow-one-projector',
      'give L even from pseudopotentials with one projector in a channel, which can get its sign wrong',
    )
    .option(
      '--model-error',
      'repeat them with other windows, a finer mesh and another gauge, for the error bar (default: one other window)',
    )
    .option('--no-model-error', 'do not repeat them at all');
  withZoneFlags(run).option('--sheet', 'for a slab: the conductance of one layer in e²/h');
  withScanOutput(
    withHallFlags(run, 'where the electrons fill the model').addOption(orbitalCurrent()),
    withChainFolder,
  )
    .option('--save-model <file>', 'also write the model as a .hall file, for any other command')
    .action(async (path, flags) => (await import('./run.js')).runChain(path, flags));

  const rank = withOrderFlags(
    withSpinOrbitChainFlags(
      program
        .command('rank')
        .description("a crystal's candidate magnetic orders by their constrained DFT energy"),
    ),
  );
  withOutputFlags(withMachineFlags(withChainFolder(rank))).action(async (path, flags) =>
    (await import('./rank.js')).runRank(path, flags),
  );

  const wannierise = program
    .command('wannierise')
    .alias('wannierize')
    .description("Wannier functions from .amn, .mmn and .eig files, or from Quantum ESPRESSO's states")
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
  withSpinFlags(wannierise.optionsGroup('Spin of a seed:'));
  withBackendAndOutput(withWannierFlags(wannierise, false))
    .option('--output <file>', 'write the model as a .hall file')
    .action(async (path, flags) => (await import('./wannierise.js')).runWannierise(path, flags));
}
