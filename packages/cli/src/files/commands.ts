import type { Command } from 'commander';
import { jsonOption } from '../common-flags.js';
import * as parse from '../flag-values.js';
import { withModelFlags } from '../model-flags.js';

export const info = (command: Command): Command =>
  withModelFlags(command)
    .optionsGroup('Output:')
    .addOption(jsonOption('summary'))
    .action(async (path, flags) => (await import('./info.js')).runInfo(path, flags));

export const convert = (command: Command): Command =>
  withModelFlags(command)
    .argument('[output]', 'NAME.hall or NAME_tb.dat')
    .usage('[options] <model | --example name | --metal name> <output>')
    .optionsGroup('Output:')
    .option(
      '--resolution <step>',
      'round a .hall file to this many eV, Å or ħ (default: lossless)',
      parse.number,
    )
    .option('--overwrite', "replace files that exist, though never the model's own")
    .addOption(jsonOption('summary'))
    .action(async (first, second, flags) => (await import('./convert.js')).runConvert(first, second, flags));
