import { Option, type Command } from 'commander';
import { withBackendAndOutput } from '../common-flags.js';
import * as parse from '../flag-values.js';
import { planeMesh, withPlaneFlags } from '../maps/flags.js';
import { withModelFlags } from '../model-flags.js';
import { bandRanges } from '../number-lists.js';

export function chernCommand(program: Command): void {
  const command = withPlaneFlags(withModelFlags(program.command('chern')))
    .description('Chern numbers of bands, on a sheet or on planes of the zone')
    .option('--planes <N>', 'this many parallel planes over one period (default: 1)', parse.wholeNumber)
    .option('--sheet', 'for a slab: its zone is the plane')
    .optionsGroup('Calculation:')
    .addOption(
      new Option('--bands <list>', 'groups of bands, as in 1-2,3 (default: all isolated groups)')
        .argParser(bandRanges)
        .conflicts(['filled', 'fermi', 'relative']),
    )
    .option('--filled', 'take the bands below the Fermi level instead')
    .option('--fermi <E>', 'that level in eV; implies --filled (default: from the .win file)', parse.number)
    .option('--relative', "count --fermi from the model's Fermi level")
    .option('--mesh <N|N,N>', 'where refinement starts (default: 24)', planeMesh)
    .option('--max-points <N>', 'the cap on the points of one mesh (default: up to 250000)', parse.number)
    .option('--degeneracy <eV>', 'bands closer than this touch (default: 0.0001)', parse.number);
  withBackendAndOutput(command).action(async (path, flags) =>
    (await import('./run.js')).runChern(path, flags),
  );
}
