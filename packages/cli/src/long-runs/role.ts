// Decides what this process does among those of a run.
import { InputError } from '@hall/core';
import { launchedRole, type RunRole, type Shard } from '@hall/core/node';
import type { Command } from 'commander';
import { fullName, settingsOf } from './flags.js';

interface Flags {
  readonly runDir?: string;
  readonly shard?: Shard;
  readonly merge?: boolean;
  readonly dryRun?: boolean;
}

function roleOf({ runDir, shard, merge, dryRun }: Flags): RunRole {
  if (dryRun || shard?.count === 1) return { kind: 'alone' };
  const role: RunRole = shard ? { kind: 'shard', ...shard } : merge ? { kind: 'merge' } : launchedRole();
  if (runDir !== undefined || role.kind === 'alone') return role;
  if (role.kind !== 'rank')
    throw new InputError('shards meet in a folder, and none was given', 'Add --run-dir.');
  if (role.index === 0)
    process.stderr.write(
      `Warning: each of the ${role.count} ranks does all the work. Add --run-dir to divide it among them.\n`,
    );
  return { kind: 'alone' };
}

/** For a command that has threads, but cannot be divided among processes. */
export function warnOfRanks(command: Command): void {
  const role = launchedRole();
  if (role.kind === 'rank' && role.index === 0)
    process.stderr.write(
      `Warning: hall ${fullName(command)} is one process, so each of the ${role.count} ranks does all the work. ` +
        'Start it once, without mpirun or as one task with all the cores (--cpus-per-task).\n',
    );
}

/** Gives the command's action its `role` and `settings`. */
export function assignRole(command: Command, role = roleOf(command.opts())): void {
  command.setOptionValue('role', role).setOptionValue('settings', settingsOf(command));
  if (role.kind === 'rank' && role.index > 0) command.setOptionValue('quiet', true);
}
