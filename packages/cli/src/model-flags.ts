import { PARSE_OPTIONS, SYMMETRIZE_OPTIONS } from '@hall/wannier';
import { BUNDLED_MODELS } from '@hall/wannier/node';
import { type Command, Option } from 'commander';
import * as parse from './flag-values.js';
import { addFlags, type Syntax } from './schema-flags.js';

const FILE: Syntax = { value: 'file' };

export const PROJECTIONS: Syntax = { value: 'line', parse: parse.lines };

export function withModelFlags(command: Command): Command {
  command
    .argument(
      '[model]',
      "a Wannier90 seed name or any one of its files, WannierTools' input or folder, or a .hall or .json file (default: the bundled Pt)",
    )
    .optionsGroup('Model:')
    .addOption(new Option('--example <name>', 'use a bundled model').choices(BUNDLED_MODELS))
    .option('--metal <name>', 'use a transition metal of the package @hall/metals, such as W or Fe-F');
  addFlags(command, 'Model', PARSE_OPTIONS, {
    projections: PROJECTIONS,
    spinMatrices: FILE,
    orbitalMatrices: FILE,
  })
    .option('--symmetrize', 'average the operators over the group that the model nearly has')
    .addOption(new Option('--symmetrise').hideHelp().implies({ symmetrize: true }));
  return addFlags(command, 'Model', SYMMETRIZE_OPTIONS, {
    moments: {
      flag: '--magmom',
      value: 'values',
      help: 'symmetrise with the group of these moments instead, as in "0 0 2.2"',
    },
    threshold: { flag: '--symmetrize-threshold' },
    tolerance: { flag: '--symmetrize-tolerance' },
  });
}
