// The commands and their flags. A command's code is loaded only when it runs, which keeps --help quick.
import { Command, Option } from 'commander';
import { readFileSync } from 'node:fs';
import { withMachineFlags, withOutputFlags } from './common-flags.js';
import { fileCommands } from './files/commands.js';
import * as parse from './flag-values.js';
import { mapCommands } from './maps/commands.js';
import { withModelFlags } from './model-flags.js';
import { symmetryCommand } from './symmetry/command.js';

function conductivityCommand(program: Command): void {
  const command = withModelFlags(program.command('conductivity'))
    .description('the anomalous, spin and orbital Hall conductivity')
    .optionsGroup('Calculation:')
    .option('--mesh <N|N,N,N>', 'the Γ-centred k-mesh; with --tolerance, where refinement starts', parse.mesh)
    .option('--tolerance <X>', 'refine to this relative error (default without --mesh: 0.01)', parse.number)
    .option(
      '--max-points <N>',
      'the cap on the k-points of refinement (default: a few minutes)',
      parse.number,
    )
    .option('--no-symmetry', 'sum the whole zone')
    .option(
      '--symmetry-tolerance <X>',
      'the violation up to which an operation is used (default: 0.0005)',
      parse.number,
    )
    .option(
      '--fermi <E|FROM:TO:COUNT>',
      'Fermi levels in eV, also as E,E,… (default: from the .win file)',
      parse.levels,
    )
    .option('--relative', "count --fermi from the model's Fermi level")
    .option('--temperature <K>', 'of the Fermi function (default: 0)', parse.number)
    .option('--broadening <eV>', 'Γ in the energy denominators (default: 0)', parse.number)
    .option(
      '--responses <list>',
      'any of charge,spin,orbital (default: all that the model can give)',
      parse.names,
    )
    .option('--no-position', 'leave out the anomalous position')
    .option('--compare-position', 'give the results both with and without it')
    .option('--sheet', 'for a slab: the conductance of one layer in e²/h')
    .option('--degeneracy <eV>', 'bands closer than this are degenerate (default: 0.0001)', parse.number);
  withOutputFlags(withMachineFlags(command))
    .option(
      '--components <list>',
      'the columns of a scan and the curves of a plot, as in xy,z_xy',
      parse.names,
    )
    .action(async (path, flags) => (await import('./conductivity/run.js')).runConductivity(path, flags));
}

function bandsCommand(program: Command): void {
  const command = withModelFlags(program.command('bands'))
    .description('the band energies along a path')
    .optionsGroup('Calculation:')
    .option(
      '--path <points>',
      'as in "G 0 0 0, X 1/2 0 1/2 | L 1/2 1/2 1/2, G 0 0 0" (default: from the .win file, or the standard one)',
      parse.path,
    )
    .option('--points <N>', 'k-points on the whole path (default: 301)', parse.wholeNumber)
    .addOption(
      new Option('--k <k1,k2,k3>', 'one point in reduced coordinates instead of a path; may be repeated')
        .argParser(parse.kPoints)
        .conflicts(['path', 'points', 'plot']),
    )
    .option('--fermi <E>', 'the Fermi level to mark, in eV (default: from the .win file)', parse.number)
    .option('--window <FROM:TO>', 'the energies that the plot shows, in eV', parse.window);
  withOutputFlags(command).action(async (path, flags) =>
    (await import('./bands/run.js')).runBands(path, flags),
  );
}

export function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
  const program = new Command('hall')
    .description('Hall responses of real materials from first principles')
    .version(version)
    .showHelpAfterError('Add --help to see the flags.')
    .exitOverride();
  conductivityCommand(program);
  bandsCommand(program);
  mapCommands(program);
  symmetryCommand(program);
  fileCommands(program);
  return program;
}
