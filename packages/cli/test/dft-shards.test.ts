// Lists of DFT runs, and chains, among several processes.
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bitsOf, folder, HALL, hall, hallJson, jsonOf, needMpi, MPIRUN, start } from './hall.js';

const models = join(import.meta.dirname, '../../cdft/models');
copyFileSync(join(models, 'Fe.lda-tm.UPF.gz'), join(folder, 'Fe.lda-tm.UPF.gz'));
writeFileSync(
  join(folder, 'fe.in'),
  readFileSync(join(models, 'Fe.in'), 'utf8').replace('= 50', '= 25').replace('4 4 4', '2 2 2'),
);

const underMpi = (line) => jsonOf(start([...MPIRUN, '-n', '2', ...HALL, ...line.split(' '), '--json']));

test('shards of a DFT study give the bits of one process, and only when all are done', () => {
  const line = 'dft surface fe.in --angles 0,40,80 --sizes 2 --threads 1';
  expect(hall(`${line} --run-dir surface --shard 1/2`)).toMatchObject({ status: 0, stdout: '' });
  expect(hall(`${line} --run-dir surface --merge`)).toMatchObject({ status: 1, stdout: '' });
  expect(hallJson('status surface').scan).toMatchObject({
    points: 3,
    finished: [{ point: 0 }, { point: 2 }],
  });
  expect(hall(`submit --print --shards 2 ${line} --run-dir surface`).stdout).toMatch(/^ +submit 2$/m);
  hall(`${line} --run-dir surface --shard 2/2`);
  expect(bitsOf(hallJson(`${line} --run-dir surface --merge`))).toBe(bitsOf(hallJson(line)));
  expect(hallJson(`${line} --dry-run`).runs).toBe(3);
});

test.for([
  ['dft compare fe.in --constrain canted.json --penalties 1'],
  ['rank fe.in --select 1,2'],
  ['run fe.in --wannier-mesh 2 --responses charge --mesh 12 --no-symmetry'],
])('two ranks give the bits of one process: %s', async ([words], context) => {
  needMpi(context);
  writeFileSync(join(folder, 'canted.json'), '{ "moments": [[0, 0, 2], [2, 0, 0]] }');
  const line = `${words} --threads 1 --run-dir ${words.split(' ')[0]}`;
  expect(bitsOf(await underMpi(line))).toBe(bitsOf(hallJson(`${line}-alone`)));
  expect(hall(`status ${words.split(' ')[0]}`).stdout).toMatch(/finished/);
});

test('a chain that one process has finished is merged, and an earlier result is put aside', async () => {
  const line = 'run fe.in --wannier-mesh 2 --responses charge --mesh 6 --run-dir reused';
  const alone = hallJson(line);
  expect(bitsOf(hallJson(`${line} --merge`))).toBe(bitsOf(alone));

  mkdirSync(join(folder, 'bin'));
  writeFileSync(join(folder, 'bin/sbatch'), '#!/bin/sh\necho 7\n', { mode: 0o755 });
  writeFileSync(join(folder, 'bin/squeue'), '#!/bin/sh\n', { mode: 0o755 });
  const submit = () =>
    start([...HALL, ...`submit --shards 2 ${line}`.split(' ')], { PATH: `${folder}/bin:${process.env.PATH}` })
      .ended;
  await submit();
  const result = join(folder, 'reused/slurm/result.txt');
  writeFileSync(result, 'of another fe.in');
  expect((await submit()).stdout).toMatch(/^Submitted the merge/);
  expect([existsSync(result), readFileSync(`${result}.old`, 'utf8')]).toEqual([false, 'of another fe.in']);
});

test('the shards of hall run go from the model to the sums', () => {
  const line = 'run fe.in --wannier-mesh 2 --responses charge --mesh 12 --run-dir chain';
  const merge = () => hall(`submit --as-merge --shards 2 --least-work 0 ${line}`);
  expect(hall(`submit --print --shards 2 ${line}`).stdout).toMatch(/^ +submit 1$/m);
  hall(`${line} --shard 1/2`);
  expect(hall(`${line} --merge`).stdout).toMatch(/Anomalous Hall/);
  expect(readdirSync(join(folder, 'chain')).filter((name) => name.startsWith('sums-'))).toHaveLength(1);
  expect(merge().stdout).toMatch(/^0 k-points .* from the run folder/m);
});
