import type { Vec3 } from '@hall/core';
import type { ThreadOptions } from '@hall/zone/node';
import { Option, type Command } from 'commander';
import * as parse from './flag-values.js';
import { candidateList } from './number-lists.js';

export const jsonOption = (insteadOf = 'table'): Option =>
  new Option('--json', `print one JSON document instead of the ${insteadOf}`);

export const csvOption = (): Option =>
  new Option('--csv [file]', 'write CSV to a .csv file, or print it instead of the table');

const quietOption = (): Option => new Option('--quiet', 'show no progress');

export const selectOption = (): Option =>
  new Option('--select <list>', 'only the candidates with these numbers, as in 5 or 1-4,7').argParser(
    candidateList,
  );

const backendOption = (): Option =>
  new Option('--backend <name>', 'the kernels').choices(['auto', 'wasm', 'native']).default('auto');

/** One point or vector, whose coordinates may be fractions. */
export const point = (text: string): Vec3 => parse.kPoints(text)[0];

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
  withOutputFlags(command.optionsGroup('Machine:').addOption(backendOption()));

export interface MachineFlags extends Omit<ThreadOptions, 'memoryLimit'> {
  readonly memory?: number;
}

export const machineOf = ({ threads, backend, memory }: MachineFlags): ThreadOptions => ({
  threads,
  backend,
  memoryLimit: memory,
});

export function withMachineFlags(command: Command): Command {
  return command
    .optionsGroup('Machine:')
    .option('--threads <N>', '(default: the cores that the process was given)', parse.wholeNumber)
    .option(
      '--memory <size>',
      'the budget, as in 8GB (default: that of the machine, container or job)',
      parse.bytes,
    )
    .addOption(backendOption());
}

export function withBandPath(command: Command, usualPath: string, usualPoints: number): Command {
  return command
    .optionsGroup('Calculation:')
    .option(
      '--path <points>',
      `as in "G 0 0 0, X 1/2 0 1/2 | L 1/2 1/2 1/2, G 0 0 0" (default: ${usualPath})`,
      parse.path,
    )
    .option('--points <N>', `k-points on the whole path (default: ${usualPoints})`, parse.wholeNumber)
    .addOption(
      new Option('--k <k1,k2,k3>', 'one point in reduced coordinates instead of a path; may be repeated')
        .argParser(parse.kPoints)
        .conflicts(['path', 'points', 'plot']),
    );
}
