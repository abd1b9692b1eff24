// hall status names a calculation by flags that mean what was typed.
import { expect, test } from 'vitest';
import { settingsOf } from '../dist/long-runs/flags.js';
import { typedFlags } from '../dist/long-runs/status.js';
import { createProgram } from '../dist/program.js';

test.for(['--cutoff 12', '--no-model-error', '--model-error', '--no-symmetry', '--sheet'])(
  '%s',
  async (line) => {
    const run = (await createProgram()).commands.find((command) => command.name() === 'run');
    run.parseOptions(line.split(' '));
    const { command, ...flags } = settingsOf(run);
    expect([command, typedFlags(flags)]).toEqual(['run', [line]]);
  },
);
