// Only the Slurm that HALL_TEST_SLURM names is used, so that no test lands in the queue of a real cluster.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import {
  bitsOf,
  chernFiles,
  expectRefusal,
  folder,
  HALL,
  hall,
  hallJson,
  jsonOf,
  pointsOf,
  start,
} from './hall.js';

const SUM = 'conductivity --example Cu --mesh 24 --no-symmetry';
const HOSTILE = `a b'c"d $(touch hit) \`touch hit\`; %j é\n#SBATCH --time=1\n*`;

function needSlurm({ skip }) {
  skip(!process.env.HALL_TEST_SLURM, 'there is no Slurm for the tests: see tools/testing/slurm.sh');
  process.env.SLURM_CONF = process.env.HALL_TEST_SLURM;
}

const slurm = (program, ...args) => spawnSync(program, args, { encoding: 'utf8' }).stdout;
const fileOf = (runDir, name) => join(folder, runDir, 'slurm', name);
const jobsOf = (runDir) => readFileSync(fileOf(runDir, 'jobs'), 'utf8').trim().split('\n');

async function queueEmpties(runDir) {
  for (let known; known !== String(jobsOf(runDir));) {
    known = String(jobsOf(runDir));
    while (slurm('squeue', '--noheader', `--jobs=${known}`) !== '') await sleep(200);
  }
}

async function resultOf(runDir) {
  await queueEmpties(runDir);
  return JSON.parse(readFileSync(fileOf(runDir, 'result.json'), 'utf8'));
}

test('srun gives the bits of one process, on the cores that each task was given', async (context) => {
  needSlurm(context);
  const line = 'conductivity --example Cu --mesh 56 --no-symmetry';
  const shared = await jsonOf(
    start([
      'srun',
      '--ntasks=2',
      '--cpus-per-task=1',
      ...HALL,
      ...line.split(' '),
      '--run-dir',
      'srun',
      '--json',
    ]),
  );
  expect(bitsOf(shared)).toBe(bitsOf(hallJson(line)));
  expect(shared.settings.threads).toBe(1);
  expect(shared.timing.kPoints / 56 ** 3).toBeCloseTo(0.5, 1);
});

test('a cancelled array task fails the merge, and submitting again runs it alone', async (context) => {
  needSlurm(context);
  const line = `${SUM} --run-dir cancelled --json`;
  hall(`submit --shards 3 --partition second --time 7 --account physics --sbatch=--hold ${line}`);
  const [array, merge] = jobsOf('cancelled');
  expect(slurm('squeue', '--noheader', '--format=%P %l %a', `--jobs=${array}`)).toBe('second 7:00 physics\n');
  expect(hall(`submit --shards 3 ${line}`)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/still in the queue/),
  });
  slurm('scancel', `${array}_2`);
  for (const job of [array, merge]) slurm('scontrol', 'release', job);
  await queueEmpties('cancelled');
  expect(readFileSync(fileOf('cancelled', `merge-${merge}.log`), 'utf8')).toMatch(/shards 2 did not finish/);
  expect(existsSync(fileOf('cancelled', 'result.json'))).toBe(false);

  expect(hall(`submit --shards 3 ${line}`).stdout).toMatch(/the shards 2 as job/);
  const merged = await resultOf('cancelled');
  expect(bitsOf(merged)).toBe(bitsOf(hallJson(SUM)));
  expect(merged.timing).toMatchObject({ kPoints: 0, storedPoints: 24 ** 3 });
  expect(hall(`submit --shards 3 ${line}`).stdout).toMatch(/Nothing is missing/);
  hall(`submit --shards 3 ${line} --csv merged.csv`);
  expect(bitsOf(await resultOf('cancelled'))).toBe(bitsOf(merged));
  expect(existsSync(join(folder, 'merged.csv'))).toBe(true);
});

test('refinement goes through rounds of arrays', async (context) => {
  needSlurm(context);
  const line = 'conductivity --example Cu --no-symmetry --tolerance 1e-4 --max-points 8e4';
  hall(`submit --shards 2 --least-work 0.02 ${line} --json --run-dir`, HOSTILE);
  const [merged, alone] = [await resultOf(HOSTILE), hallJson(line)];
  expect(jobsOf(HOSTILE).length).toBeGreaterThanOrEqual(4);
  expect(bitsOf(merged)).toBe(bitsOf(alone));
  expect(pointsOf(merged)).toBe(alone.timing.kPoints);
}, 300_000);

test('a backslash in the folder does not upset Slurm', async (context) => {
  needSlurm(context);
  hall(`submit --shards 2 ${SUM} --json --run-dir a\\nb%j`);
  expect(pointsOf(await resultOf('a\\nb%j'))).toBe(24 ** 3);
});

test('names and options in a printed script stay text', async () => {
  const [seed, runDir, account] = ['model', 'run', 'account'].map((name) => `${name} \\ ${HOSTILE}`);
  for (const [name, text] of Object.entries(chernFiles(seed))) writeFileSync(join(folder, name), text);
  const command = [
    'conductivity',
    '--fermi',
    '0',
    '--mesh',
    '12,12,1',
    '--json',
    '--run-dir',
    runDir,
    '--',
    seed,
  ];
  const { stdout: script, stderr } = hall('submit --print --shards 2 --account', account, ...command);
  expect(script, stderr).toMatch(/^#!\/bin\/bash/);
  expect(script).not.toMatch(/^\s*#SBATCH/m);
  writeFileSync(join(folder, 'printed.sh'), script);

  mkdirSync(join(folder, 'bin'));
  writeFileSync(
    join(folder, 'bin/sbatch'),
    `#!/bin/bash\nprintf '%s\\0' "$@" >>arguments\necho '7;cluster'\n`,
  );
  chmodSync(join(folder, 'bin/sbatch'), 0o755);
  const play = (part, env) =>
    start(['bash', 'printed.sh', ...part], { PATH: `${folder}/bin:${process.env.PATH}`, ...env }).ended;
  expect((await play([])).status).toBe(0);
  expect(readFileSync(join(folder, 'arguments'), 'utf8').split('\0')).toEqual(
    expect.arrayContaining([
      `--account=${account}`,
      `--chdir=${join(folder, runDir, 'slurm')}`,
      '--dependency=afterany:7',
    ]),
  );
  for (const task of ['1', '2']) await play(['shard'], { SLURM_ARRAY_TASK_ID: task });
  expect((await play(['merge'], { SLURM_JOB_ID: '8' })).status).toBe(0);
  const alone = hall('conductivity --fermi 0 --mesh 12,12,1 --json --', seed).stdout;
  expect(bitsOf(JSON.parse(readFileSync(fileOf(runDir, 'result.json'), 'utf8')))).toBe(
    bitsOf(JSON.parse(alone)),
  );
  expect(readdirSync(folder, { recursive: true }).filter((name) => /(^|\/)hit$/.test(name))).toEqual([]);
});

test('a command that cannot be submitted is refused', () => {
  expectRefusal(hall(`submit --print --shards 2 ${SUM}`), /Add --run-dir/);
  expectRefusal(hall('submit --print --shards 2 bands'), /cannot be divided/);
  expectRefusal(hall(`submit --print --shards 0 ${SUM} --run-dir none`), /cannot be 0 shards/);
  expectRefusal(hall(`submit --print --shards 2 ${SUM} --run-dir none --merge`), /--merge has no use/);
});
