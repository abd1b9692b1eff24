import { TOPOLOGICAL_HALL_OPTIONS } from '@hall/skyrmion';
import { type Command, Option } from 'commander';
import * as parse from '../flag-values.js';
import { withResponseFlags, withScanOutput } from '../responses/commands.js';

export function skyrmion(command: Command): void {
  command
    .argument('[job]', 'a .json file with the source of the electrons, the cell and the texture')
    .optionsGroup('Without a job file:')
    .addOption(
      new Option('--lattice <name>', 'of the double-exchange model (default: triangular)').choices([
        'triangular',
        'square',
      ]),
    )
    .option('--coupling <J>', 'its −J s·σ, in eV with a hopping of −1 eV (default: 5)', parse.number)
    .addOption(new Option('--example <name>', 'a bundled first-principles model instead').choices(['Mn']))
    .option('--exchange <file>', 'an .exchange file from hall skyrmion fit instead')
    .option('--size <L>', 'the magnetic cell is L×L (default: 6)', parse.wholeNumber)
    .option('--m0 <M>', 'the uniform part of the multi-Q texture (default: 1)', parse.number);
  withScanOutput(withResponseFlags(command, TOPOLOGICAL_HALL_OPTIONS))
    .option('--texture-plot <file>', 'draw the spins and their emergent field in an .svg file')
    .option('--bands-plot <file>', 'draw the bands, unfolded to the primitive zone')
    .option('--curvature-plot <file>', 'draw the Berry curvature at the Fermi level')
    .option('--save-model <file>', 'write the magnetic cell as a .hall file, for any other command')
    .action(async (path, flags) => {
      const typed = Object.entries(flags).filter(([name]) => command.getOptionValueSource(name) === 'cli');
      await (await import('./run.js')).runSkyrmion(path, flags, Object.fromEntries(typed));
    });
}
