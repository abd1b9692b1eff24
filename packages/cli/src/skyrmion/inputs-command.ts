import type { Command } from 'commander';
import * as parse from '../flag-values.js';

/** Adds `inputs` to the `skyrmion` command. */
export function inputsCommand(parent: Command): void {
  parent
    .command('inputs')
    .description('write the pw.x and pp.x runs with random spins that the exchange field is fitted to')
    .argument('<pw-input>', "pw.x's input for the primitive cell")
    .requiredOption('--species <names>', 'the labels or elements with local spins, as in Gd', parse.names)
    .requiredOption('--count <N>', 'the number of magnetic runs', parse.wholeNumber)
    .option(
      '--supercell <N,N,N>',
      'copies of the cell in each run (default: enough for neighbouring spins to differ)',
      parse.mesh,
    )
    .option('--seed <N>', 'the seed of the spins (default: 1)', parse.wholeNumber)
    .option(
      '--cone <degrees>',
      "the spread of the first run's spins; it widens to 180 in the last (default: 30)",
      parse.number,
    )
    .option('--sheet', 'the crystal is periodic along its first two lattice vectors only')
    .option('--output <folder>', 'a new or empty folder for the runs', 'spin-runs')
    .option('--json', 'print one JSON document instead of the summary')
    .action(async (path, flags) => (await import('./inputs.js')).runInputs(path, flags));
}
