import type { Command } from 'commander';
import { withOutputFlags, withPath } from '../common-flags.js';
import * as parse from '../flag-values.js';
import { withModelFlags } from '../model-flags.js';

export const bands = (command: Command): Command =>
  withOutputFlags(
    withPath(withModelFlags(command), 'from the .win file, or the standard one', 301).option(
      '--fermi <E>',
      'the Fermi level to mark, in eV (default: from the .win file)',
      parse.number,
    ),
  ).action(async (path, flags) => (await import('./run.js')).runBands(path, flags));
