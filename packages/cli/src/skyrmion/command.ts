import { Option, type Command } from 'commander';
import * as parse from '../flag-values.js';
import { withCurrents, withScanOutput, withZoneFlags } from '../responses/commands.js';
import { dftCommand, fitCommand } from './fit-commands.js';
import { inputsCommand } from './inputs-command.js';

export function skyrmionCommand(program: Command): void {
  const command = program
    .command('skyrmion')
    .description('the topological Hall effect of a spin texture')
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
  withCurrents(withZoneFlags(command), { levels: 'from the count, or a scan', responses: 'charge' })
    .option('--temperature <K>', 'of the Fermi function (default: 0)', parse.number)
    .option('--broadening <eV>', 'Γ in the energy denominators (default: 0)', parse.number)
    .option('--polarisation', 'also give the spin polarisation at each level')
    .option('--estimate', 'also give that and the phenomenological estimate P R₀ B');
  withScanOutput(command)
    .option('--texture-plot <file>', 'draw the spins and their emergent field in an .svg file')
    .option('--bands-plot <file>', 'draw the bands, unfolded to the primitive zone')
    .option('--curvature-plot <file>', 'draw the Berry curvature at the Fermi level')
    .option('--save-model <file>', 'write the magnetic cell as a .hall file, for any other command')
    .action(async (path, flags) => {
      const typed = Object.entries(flags).filter(([name]) => command.getOptionValueSource(name) === 'cli');
      await (await import('./run.js')).runSkyrmion(path, flags, Object.fromEntries(typed));
    });
  inputsCommand(command);
  fitCommand(command);
  dftCommand(command);
}
