// The commands and their flags. A command's code is loaded only when it runs, which keeps --help quick.
import { Command, Option } from 'commander';
import { readFileSync } from 'node:fs';
import { withOutputFlags } from './common-flags.js';
import { fileCommands } from './files/commands.js';
import * as parse from './flag-values.js';
import { mapCommands } from './maps/commands.js';
import { withModelFlags } from './model-flags.js';
import { multipoleCommand } from './multipole/command.js';
import { phononCommand } from './phonon/command.js';
import { responseCommands } from './responses/commands.js';
import { skyrmionCommand } from './skyrmion/command.js';
import { symmetryCommand } from './symmetry/command.js';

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
    .enablePositionalOptions()
    .showHelpAfterError('Add --help to see the flags.')
    .exitOverride();
  responseCommands(program);
  bandsCommand(program);
  mapCommands(program);
  skyrmionCommand(program);
  phononCommand(program);
  symmetryCommand(program);
  multipoleCommand(program);
  fileCommands(program);
  // A command and its subcommand may have flags of one name, so each takes only those that follow it.
  for (const command of program.commands) command.version(version);
  return program;
}
