// The commands and their flags. A command's code is loaded only when it runs, which keeps --help quick.
import { Command } from 'commander';
import { readFileSync } from 'node:fs';
import { withBandPath, withOutputFlags } from './common-flags.js';
import { dftCommand } from './dft/command.js';
import { fileCommands } from './files/commands.js';
import * as parse from './flag-values.js';
import { longRunCommands } from './long-runs/commands.js';
import { isLongRun } from './long-runs/flags.js';
import { mapCommands } from './maps/commands.js';
import { withModelFlags } from './model-flags.js';
import { multipoleCommand } from './multipole/command.js';
import { watchInput } from './output/input.js';
import { phononCommand } from './phonon/command.js';
import { responseCommands } from './responses/commands.js';
import { runCommands } from './run/commands.js';
import { serveCommand } from './serve/command.js';
import { skyrmionCommand } from './skyrmion/command.js';
import { symmetryCommand } from './symmetry/command.js';

function bandsCommand(program: Command): void {
  const command = withBandPath(
    withModelFlags(program.command('bands')),
    'from the .win file, or the standard one',
    301,
  )
    .description('the band energies along a path')
    .option('--fermi <E>', 'the Fermi level to mark, in eV (default: from the .win file)', parse.number)
    .option('--window <FROM:TO>', 'the energies that the plot shows, in eV', parse.window);
  withOutputFlags(command).action(async (path, flags) =>
    (await import('./bands/run.js')).runBands(path, flags),
  );
}

function commands(): Command {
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
  dftCommand(program);
  runCommands(program);
  longRunCommands(program, commands);
  fileCommands(program);
  serveCommand(program);
  // A command and its subcommand may have flags of one name, so each takes only those that follow it.
  for (const command of program.commands) command.version(version);
  return watchInput(program);
}

export const createProgram = (): Command =>
  commands().hook('preAction', async (_, command) => {
    if (isLongRun(command)) (await import('./long-runs/role.js')).assignRole(command);
    else if (command.options.some(({ long }) => long === '--threads'))
      (await import('./long-runs/role.js')).warnOfRanks(command);
  });
