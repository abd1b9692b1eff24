import type { Command } from 'commander';
import * as parse from '../flag-values.js';
import { withModelFlags } from '../model-flags.js';

export function fileCommands(program: Command): void {
  withModelFlags(program.command('info'))
    .description('what a model holds, where it came from, and which responses it can give')
    .optionsGroup('Output:')
    .option('--json', 'print one JSON document instead of the summary')
    .action(async (path, flags) => (await import('./info.js')).runInfo(path, flags));

  withModelFlags(program.command('convert'))
    .description('write a model as one compact .hall file, or as _tb.dat for other programs')
    .argument('[output]', 'NAME.hall or NAME_tb.dat')
    .usage('[options] <model | --example name | --metal name> <output>')
    .optionsGroup('Output:')
    .option(
      '--resolution <step>',
      'round a .hall file to this many eV, Å or ħ (default: lossless)',
      parse.number,
    )
    .option('--overwrite', "replace files that exist, though never the model's own")
    .option('--json', 'print one JSON document instead of the summary')
    .action(async (first, second, flags) => (await import('./convert.js')).runConvert(first, second, flags));
}
