// The flags of work that is kept in a folder, and the options of the libraries that they stand for.
import type { RunRole, Shard } from '@hall/core/node';
import { type Command, InvalidArgumentError, Option } from 'commander';

/** What a command's action gets for these flags. */
export interface LongRunFlags {
  readonly runDir?: string;
  readonly dryRun?: boolean;
  readonly role?: RunRole;
  /** The command, and the flags that were typed and decide its result. */
  readonly settings?: Readonly<Record<string, unknown>>;
}

const GROUP = 'Long runs:';

/** Flags under these headings do not change a result. */
const INCIDENTAL = [GROUP, 'Machine:', 'Output:'];

export const decides = ({ helpGroupHeading = '' }: Option): boolean => !INCIDENTAL.includes(helpGroupHeading);

function share(text: string): Shard {
  const [, number, count] = (/^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(text) ?? []).map(Number);
  if (number >= 1 && number <= count) return { index: number - 1, count };
  throw new InvalidArgumentError('Give the number of the shard, from 1, and that of all, as in 3/16.');
}

/** `usualFolder` says what happens without one. */
export function withLongRunFlags(command: Command, usualFolder = 'none'): Command {
  return command
    .optionsGroup(GROUP)
    .option('--run-dir <folder>', `keep finished work there, and go on from it (default: ${usualFolder})`)
    .addOption(
      new Option('--shard <I/N>', 'do that share alone (default: the rank under mpirun or srun)').argParser(
        share,
      ),
    )
    .addOption(
      new Option('--merge', 'give the result of the shards, or say what is missing').conflicts('shard'),
    )
    .addOption(
      new Option('--dry-run', 'print the expected core-hours, memory and disk, and do no more').conflicts([
        'shard',
        'merge',
      ]),
    );
}

export const isLongRun = (command: Command): boolean =>
  command.options.some(({ long }) => long === '--shard');

export const fullName = (command: Command): string =>
  command.parent?.parent ? `${fullName(command.parent)} ${command.name()}` : command.name();

/** Files count by their content, which the folder compares later, and not by their names. */
export function settingsOf(command: Command): Record<string, unknown> {
  const deciding = command.options.filter(
    (option) =>
      command.getOptionValueSource(option.attributeName()) === 'cli' &&
      decides(option) &&
      !/<(file|folder)>/.test(option.flags),
  );
  return {
    command: fullName(command),
    ...Object.fromEntries(
      deciding.map((option) => [option.long, command.getOptionValue(option.attributeName())]),
    ),
  };
}

/** Gives the parser for a command line. */
export type ProgramMaker = (words: readonly string[]) => Promise<Command>;
