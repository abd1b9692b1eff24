// The commands that make an exchange model.
import type { Reach } from '@hall/skyrmion';
import { Option, type Command } from 'commander';
import { withMachineFlags } from '../common-flags.js';
import { supercell } from '../dft/flags.js';
import * as parse from '../flag-values.js';
import { withChainFlags, withChainFolder, withWannierFlags } from '../run/flags.js';

/** One number is a distance, and three count cells. */
function reach(text: string): Reach {
  const cells = text.includes(',') ? parse.mesh(text) : undefined;
  return typeof cells === 'object' ? { cells } : { distance: parse.number(text) };
}

function withFitFlags(given: Command): Command {
  const command = given
    .optionsGroup('Fit:')
    .option(
      '--neighbours <Å|N,N,N>',
      'the spins that a point depends on (default: the nearest of each site)',
      reach,
    )
    .addOption(
      new Option('--coupling <kind>', 'the form of J (default: tensor)').choices(['tensor', 'isotropic']),
    )
    .addOption(
      new Option('--scalar <terms>', 'of the scalar potential (default: constant)').choices([
        'none',
        'constant',
        'pairs',
      ]),
    )
    .option(
      '--radius <Å>',
      'of the spheres of the local spins (default: 0.45 of the shortest bond)',
      parse.number,
    )
    .optionsGroup('Projection:')
    .option('--range <Å|N,N,N>', 'the functions that a spin acts on (default: 1,1,1 cells)', reach)
    .option('--electrons <N>', "in the model's bands (default: those below its Fermi level)", parse.number);
  return withMachineFlags(command)
    .optionsGroup('Output:')
    .option('--output <file>', 'the .exchange file to write')
    .option('--resolution <X>', 'round its elements to this, in eV or Å, for a smaller file', parse.number)
    .option('--json', 'print one JSON document instead of the table')
    .option('--quiet', 'show no progress');
}

export function fitCommand(parent: Command): void {
  const command = parent
    .command('fit')
    .description('fit the exchange field to the runs, and project it on the Wannier functions')
    .argument('<runs>', 'the folder that hall skyrmion inputs wrote')
    .argument('[model]', "the nonmagnetic crystal's Wannier90 run, with its .chk, .eig, .mmn and UNK files")
    .addOption(new Option('--unit <name>', 'of the fields (default: Ry)').choices(['Ry', 'Ha', 'eV']));
  withFitFlags(command).action(async (runs, model, flags) =>
    (await import('./fit.js')).runFit(runs, model, flags),
  );
}

export function dftCommand(parent: Command): void {
  const command = withChainFlags(
    parent.command('dft').description("make an exchange model with hall's own DFT and Wannier functions"),
  )
    .optionsGroup('Runs:')
    .option(
      '--species <names>',
      'the labels or elements with local spins (default: those that start with a moment)',
      parse.names,
    )
    .requiredOption('--count <N>', 'the number of magnetic runs', parse.wholeNumber)
    .option(
      '--supercell <N,N,N>',
      'copies of the cell in each run (default: enough for neighbouring spins to differ)',
      supercell,
    )
    .option('--seed <N>', 'the seed of the spins (default: 1)', parse.wholeNumber)
    .option(
      '--cone <degrees>',
      "the spread of the first run's spins; it widens to 180 in the last (default: 30)",
      parse.number,
    )
    .option('--sheet', 'the crystal is periodic along its first two lattice vectors only');
  withFitFlags(withChainFolder(withWannierFlags(command, true))).action(async (path, flags) =>
    (await import('../run/exchange.js')).runExchangeChain(path, flags),
  );
}
