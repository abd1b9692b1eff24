// Finds what a run still lacks, and hands that to Slurm.
import { InputError, printable } from '@hall/core';
import { type RunRole, UnfinishedRun, writeFileAtomically } from '@hall/core/node';
import { makeFolder } from '@hall/runs/node';
import type { Command } from 'commander';
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Failure } from '../failure.js';
import { refuseFlags } from '../refuse-flags.js';
import { isLongRun, type ProgramMaker } from './flags.js';
import { JOB_FILES, jobScript, mergesCommand, taskList } from './job-script.js';
import { assignRole } from './role.js';

const PASSED = {
  partition: 'partition',
  time: 'time',
  account: 'account',
  cpusPerTask: 'cpus-per-task',
  mem: 'mem',
};

interface Flags extends Partial<Record<keyof typeof PASSED, string>> {
  readonly shards: number;
  readonly atOnce?: number;
  readonly leastWork?: number;
  readonly print?: boolean;
  readonly asMerge?: boolean;
  readonly sbatch?: string[];
}

interface Outcome {
  readonly folder: string;
  readonly resultName: string;
  readonly unfinished?: UnfinishedRun;
}

const slurmFolder = (runDir: string) => resolve(runDir, 'slurm');

async function refuseIfQueued(folder: string): Promise<void> {
  const ids = (await readFile(join(folder, JOB_FILES.ids), 'utf8').catch(() => '')).match(/^\d+$/gm);
  if (!ids) return;
  const query = [
    '--noheader',
    '--format=%F',
    '--states=PENDING,CONFIGURING,RUNNING,SUSPENDED',
    `--jobs=${ids.slice(-100)}`,
  ];
  const queued = [...new Set(spawnSync('squeue', query, { encoding: 'utf8' }).stdout?.match(/\d+/g))].join(
    ' ',
  );
  if (queued)
    throw new Failure(
      `jobs of this run are still in the queue. Wait for them, or end them with: scancel ${queued}`,
    );
}

/** The folder of a chain serves any inputs, so its last result may be that of others. */
async function isResultOf(words: readonly string[], folder: string, result: string): Promise<boolean> {
  if (!existsSync(result) || existsSync(join(folder, '../run.json'))) return false;
  return mergesCommand(await readFile(join(folder, JOB_FILES.script), 'utf8').catch(() => ''), words);
}

/** Runs the command in this process. */
async function play(
  role: RunRole,
  words: readonly string[],
  program: Command,
  before?: (folder: string) => Promise<void>,
): Promise<Outcome> {
  let outcome: Outcome | undefined;
  program.hook('preAction', async (_, command) => {
    const flags = command.opts();
    if (!isLongRun(command))
      throw new InputError(
        `hall ${command.name()} cannot be divided into shards`,
        'Submit it with sbatch as it is.',
      );
    if (flags.runDir === undefined)
      throw new InputError('the command has no run folder', 'Add --run-dir to it.');
    refuseFlags(flags, ['shard', 'merge', 'dryRun'], 'in a command that is submitted');
    outcome = { folder: slurmFolder(flags.runDir), resultName: `result.${flags.json ? 'json' : 'txt'}` };
    await before?.(outcome.folder);
    assignRole(command, role);
  });
  try {
    await program.parseAsync(words, { from: 'user' });
    return outcome!;
  } catch (error) {
    if (!(error instanceof UnfinishedRun)) throw error;
    return { ...outcome!, unfinished: error };
  }
}

const tasksOf = ({ shards }: UnfinishedRun, { atOnce }: Flags) =>
  taskList(shards) + (atOnce && shards.length > 0 ? `%${atOnce}` : '');

async function merge(words: readonly string[], flags: Flags, program: Command): Promise<void> {
  const { folder, unfinished } = await play(
    { kind: 'merge', count: flags.shards, leastSeconds: flags.leastWork },
    words,
    program,
  );
  if (unfinished?.reason === 'next-round')
    await writeFileAtomically(join(folder, JOB_FILES.next), tasksOf(unfinished, flags));
  else if (unfinished)
    throw new Failure(
      `the shards ${taskList(unfinished.shards)} did not finish, so there is no result. See their logs, and run hall submit again.`,
    );
}

export async function submit(
  words: readonly string[],
  flags: Flags,
  createProgram: ProgramMaker,
): Promise<void> {
  if (flags.asMerge) return merge(words, flags, await createProgram(words));
  if (!flags.print && spawnSync('sbatch', ['--version']).error)
    throw new InputError("Slurm's sbatch is not on the PATH", 'Run this on a login node, or add --print.');
  const survey: RunRole = { kind: 'survey', count: flags.shards };
  const { folder, resultName, unfinished } = await play(
    survey,
    words,
    await createProgram(words),
    flags.print ? undefined : refuseIfQueued,
  );
  const tasks = unfinished ? tasksOf(unfinished, flags) : '';
  const result = join(folder, resultName);
  if (!flags.print && !tasks && (await isResultOf(words, folder, result)))
    return void process.stdout.write(`Nothing is missing. The result is in ${printable(result)}\n`);

  const valued = (pairs: [string, unknown][]) =>
    pairs.flatMap(([flag, value]) => (value === undefined ? [] : [`--${flag}=${value}`]));
  const own = valued(
    Object.entries({ shards: flags.shards, 'at-once': flags.atOnce, 'least-work': flags.leastWork }),
  );
  const script = jobScript({
    hall: [process.execPath, fileURLToPath(new URL('../../bin/hall.js', import.meta.url))],
    command: words,
    merge: ['submit', '--as-merge', ...own, ...words],
    sbatch: [
      ...valued(Object.entries(PASSED).map(([name, flag]) => [flag, flags[name as keyof typeof PASSED]])),
      ...(flags.sbatch ?? []),
    ],
    ...{ workingFolder: process.cwd(), slurmFolder: folder, resultName, shards: flags.shards, tasks },
  });
  if (flags.print) return void process.stdout.write(script);
  const file = join(folder, JOB_FILES.script);
  await makeFolder(folder);
  await writeFileAtomically(file, script);
  if (spawnSync('bash', [file], { stdio: ['ignore', 'inherit', 'inherit'] }).status !== 0)
    throw new Failure('sbatch did not take the job. Mend what it says above, and run hall submit again.');
  process.stdout.write(`The result will be in ${printable(result)}\n`);
}
