import { Option, type Command } from 'commander';
import * as parse from './flag-values.js';

export function withOutputFlags(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .option('--json', 'print one JSON document instead of the table')
    .option('--csv [file]', 'write CSV to a .csv file, or print it instead of the table')
    .option('--plot <file>', 'draw the result in an .svg file')
    .option('--quiet', 'show no progress');
}

export function withMachineFlags(command: Command): Command {
  return command
    .optionsGroup('Machine:')
    .option('--threads <N>', '(default: all cores)', parse.wholeNumber)
    .addOption(
      new Option('--backend <name>', 'the kernels').choices(['auto', 'wasm', 'native']).default('auto'),
    );
}
