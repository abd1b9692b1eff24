// Jobs and steps inherit the variables of the shell that starts them. Only the Slurm of the tests is used.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, expect, test } from 'vitest';
import { hasProgram } from '../../../tools/testing/index.js';
import { folder, HALL, start } from './hall.js';

beforeEach(({ skip }) =>
  skip(!process.env.HALL_TEST_SLURM, 'there is no Slurm for the tests: see tools/testing/slurm.sh'),
);

const MIB = 2 ** 20;
const SUM = 'conductivity --example Cu --mesh 32 --no-symmetry --threads 1';
const read = (name) => readFileSync(join(folder, name), 'utf8');
const write = (name, text) => writeFileSync(join(folder, name), `#!/bin/bash\n${text}\n`, { mode: 0o755 });
const env = { SLURM_CONF: process.env.HALL_TEST_SLURM, NODE: HALL[0], HALL: HALL[1], HALL_PATIENCE: '1' };
const shell = (line) => start(['bash', '-c', line], env).ended;

write('hall', 'exec "$NODE" "$HALL" "$@"');
writeFileSync(
  join(folder, 'probe.mjs'),
  `import * as core from ${JSON.stringify(join(import.meta.dirname, '../../core/dist/node/index.js'))};
  console.log(JSON.stringify({ ...core.launchedRole(), cores: core.availableCores(), bytes: core.availableMemory() }));`,
);
write('probe', '"$NODE" probe.mjs >"$1"');
const probed = (name) => JSON.parse(read(name));

test('a shell of srun --pty and its batch jobs are alone, and its steps divide the work', async ({
  skip,
}) => {
  skip(!hasProgram('script'), 'util-linux is not installed');
  write(
    'session',
    `[[ $SLURM_PROCID == 0 ]] || exit 0
    ./probe shell.json
    sbatch --wait --ntasks=2 --mem=1000 probe batch.json
    srun --overlap --ntasks=2 ./hall ${SUM} --run-dir steps --json >steps.json`,
  );
  await shell(`script -qec 'srun --ntasks=2 --mpi=pmi2 --pty ./session' /dev/null`);
  expect(probed('shell.json').kind).toBe('alone');
  expect(probed('batch.json')).toMatchObject({ kind: 'alone', bytes: 1000 * MIB });
  // Only one rank has printed, or this would not be JSON.
  expect(probed('steps.json').timing.kPoints / 32 ** 3).toBeCloseTo(0.5, 1);
});

test('a job has its own limits, and not those of the job that submitted it', async () => {
  const jobs = {
    'per-cpu': ['--mem=200', '--ntasks=2 --mem-per-cpu=1500'],
    smaller: ['--mem=2000', '--ntasks=2 --mem-per-cpu=300'],
    'per-node': ['--mem-per-cpu=100', '--ntasks=2 --mem=2G'],
    none: ['--mem=200 --cpus-per-task=1', '--ntasks=2'],
  };
  for (const [name, [outer, inner]] of Object.entries(jobs))
    await shell(`salloc ${outer} sbatch ${inner} probe ${name}.json`);
  while ((await shell('squeue --noheader --name=probe')).stdout !== '') await sleep(200);
  await shell('./probe outside.json');
  const { bytes, cores } = probed('outside.json');
  expect(Object.keys(jobs).map((name) => probed(`${name}.json`).bytes)).toEqual(
    [3000, 600, 2048, Infinity].map((size) => Math.min(size * MIB, bytes)),
  );
  expect(probed('none.json').cores).toBe(Math.min(cores, 2));
});

test('ranks with a folder each are told the cure, which works', async () => {
  write('own', `exec ./hall ${SUM} --run-dir own-$SLURM_PROCID --json "$@"`);
  const { status, stdout, stderr } = await shell('srun --ntasks=2 ./own');
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(/same --run-dir.*--shard 1\/1/);
  expect((await shell('srun --ntasks=2 ./own --shard 1/1')).stdout.match(/"schema"/g)).toHaveLength(2);
});

test('the warning of a time limit, sent to the script alone, saves a shard and a merge', async () => {
  const slurm = join(folder, 'warned/slurm');
  const parts = () =>
    readdirSync(join(slurm, '..'), { recursive: true }).filter((name) => /part$/.test(name));
  async function warn(job, log) {
    const before = String(parts());
    while (String(parts()) === before) await sleep(100);
    await shell(`scancel --batch --signal=USR1 ${job}`);
    while ((await shell(`squeue --noheader --jobs=${job}`)).stdout !== '') await sleep(200);
    expect(readFileSync(join(slurm, log), 'utf8')).toMatch(/stopped by SIGUSR1.*saved/);
  }
  const line = 'conductivity --example Cu --no-symmetry --threads 1 --mesh 2000 --run-dir warned';
  await shell(`./hall submit --shards 1 --sbatch=--hold ${line}`);
  const [array, merge] = read('warned/slurm/jobs').trim().split('\n');
  await shell(`scancel ${merge}; scontrol release ${array}`);
  await warn(array, `shard-${array}_1.log`);

  // A merge computes only in short rounds, so the script is given a command that stands for one.
  write('merge.sh', read('warned/slurm/job.sh').replace(/submit --as-merge --shards=1/, ''));
  const { stdout } = await shell('sbatch --parsable --output=warned/slurm/merge.log merge.sh merge');
  await warn(stdout.trim(), 'merge.log');
  expect(existsSync(join(slurm, 'result.txt'))).toBe(false);
  expect((await shell(`scontrol show job ${stdout.trim()}`)).stdout).toMatch(/ExitCode=1:0/);
});
