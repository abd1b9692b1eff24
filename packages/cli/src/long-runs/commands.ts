// The commands that submit long runs and look into their folders.
import { type Command, Option } from 'commander';
import * as parse from '../flag-values.js';
import type { ProgramMaker } from './flags.js';

const collect = (text: string, earlier: string[] = []) => [...earlier, text];

/** `createProgram` makes the parser for the command that is submitted. */
export function submit(command: Command, createProgram: ProgramMaker): void {
  command
    .usage('[options] <command> [its arguments and flags, with --run-dir]')
    .argument('<command...>', 'as it would follow "hall"')
    .passThroughOptions()
    .requiredOption('--shards <N>', 'the tasks of the array', parse.wholeNumber)
    .option('--at-once <N>', 'let at most so many run at a time', parse.wholeNumber)
    .option(
      '--least-work <seconds>',
      'of one core, for a later round to get an array of its own (default: 60)',
      parse.number,
    )
    .option('--print', 'print the script, which submits itself when it is run')
    .addOption(new Option('--as-merge').hideHelp())
    .optionsGroup('Passed to sbatch:')
    .option('--partition <name>')
    .option('--time <limit>', 'of each task')
    .option('--account <name>')
    .option('--cpus-per-task <N>', 'a task runs that many threads')
    .option('--mem <size>', 'of each task')
    .option('--sbatch <argument>', 'any other, as in --sbatch=--qos=long; may be repeated', collect)
    .action(async (words, flags) => (await import('./submit.js')).submit(words, flags, createProgram));
}

export function status(command: Command): void {
  command
    .argument('<folder>', 'that of --run-dir')
    .option('--json', 'print one JSON document instead of the table')
    .action(async (folder, flags) => (await import('./status.js')).showStatus(folder, flags));
}
