// The flags that many commands share.
import type { ThreadOptions } from '@hall/cdft/node';
import { THREAD_OPTIONS } from '@hall/runs/options';
import { type Command, Option } from 'commander';
import * as parse from './flag-values.js';
import { candidateList } from './number-lists.js';
import { addFlags, type Syntax } from './schema-flags.js';

export const jsonOption = (insteadOf = 'table'): Option =>
  new Option('--json', `print one JSON document instead of the ${insteadOf}`);

export const csvOption = (): Option =>
  new Option('--csv [file]', 'write CSV to a .csv file, or print it instead of the table');

export const quietOption = (): Option => new Option('--quiet', 'show no progress');

export const SELECT: Syntax = {
  ...{ value: 'list', parse: candidateList, isRaw: true },
  help: 'only the candidates with these numbers, as in 5 or 1-4,7',
};

export function withOutputFlags(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .addOption(jsonOption())
    .addOption(csvOption())
    .option('--plot <file>', 'draw the result in an .svg file')
    .addOption(quietOption());
}

/** For a command that runs on one thread. */
export const withBackendAndOutput = (command: Command): Command =>
  withOutputFlags(addFlags(command, 'Machine', THREAD_OPTIONS, { only: ['backend'] }));

export interface MachineFlags extends Omit<ThreadOptions, 'memoryLimit'> {
  readonly memory?: number;
}

export const machineOf = ({ threads, backend, memory }: MachineFlags): ThreadOptions => ({
  threads,
  backend,
  memoryLimit: memory,
});

export const withMachineFlags = (command: Command): Command =>
  addFlags(command, 'Machine', THREAD_OPTIONS, {
    memoryLimit: { flag: '--memory', value: 'size', parse: parse.bytes },
  });

/** `single` is the letter of the flag that gives single points. */
export function withPath(command: Command, usualPath: string, usualPoints: number, single = 'k'): Command {
  const example = 'as in "G 0 0 0, X 1/2 0 1/2 | L 1/2 1/2 1/2, G 0 0 0"';
  return command
    .optionsGroup('Path:')
    .option('--path <points>', `${example} (default: ${usualPath})`, parse.path)
    .option('--points <N>', `on the whole path (default: ${usualPoints})`, parse.wholeNumber)
    .addOption(
      new Option(`--${single} <x,y,z>`, 'one point in reduced coordinates instead of a path; may be repeated')
        .argParser(parse.kPoints)
        .conflicts(['path', 'points', 'plot']),
    )
    .option(
      '--window <FROM:TO>',
      `the range that the plot shows, in ${single === 'q' ? 'cm⁻¹' : 'eV'}`,
      parse.window,
    );
}

export const withScaleFlags = (command: Command): Command =>
  command
    .addOption(
      new Option('--scale <kind>', 'of the curvature in a plot; log is linear near zero')
        .choices(['log', 'linear'])
        .default('log'),
    )
    .option('--limit <Å²>', 'the ends of the colour scale (default: from the data)', parse.positive);
