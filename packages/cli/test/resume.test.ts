// Whatever befalls a run, the same command ends in the bits of one undisturbed process.
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../tools/testing/index.js';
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
  snapshotOf,
  start,
} from './hall.js';

const SUM = 'conductivity --example Cu --mesh 36 --no-symmetry --fermi 16:18:5';
const whole = hallJson(SUM);

const run = (line, prefix = []) => start([...prefix, ...HALL, ...line.split(' '), '--json']);

function expectExact(document, reference = whole) {
  expect(bitsOf(document)).toBe(bitsOf(reference));
  expect(pointsOf(document)).toBe(reference.timing.kPoints);
}

/** Without those that are being written. */
function filesIn(name) {
  try {
    const entries = readdirSync(join(folder, name), { recursive: true });
    return entries.filter((entry) => !entry.endsWith('.tmp')).map((entry) => join(folder, name, entry));
  } catch {
    // The run has not made the folder yet, or has just merged a round.
    return [];
  }
}

const partsIn = (name) => filesIn(name).filter((file) => file.endsWith('.part'));

test('a finished folder gives its result without work, and one of other inputs is refused untouched', () => {
  expectExact(hallJson(`${SUM} --run-dir done`));
  const again = hallJson(`${SUM} --run-dir done --threads 1`);
  expectExact(again);
  expect(again.timing.kPoints).toBe(0);

  const before = snapshotOf('done');
  expectRefusal(hall(`${SUM} --run-dir done --temperature 300`), /other inputs: it differs in --temperature/);
  expectRefusal(hall('dft surface --run-dir done'), /holds other files/);
  expect(snapshotOf('done')).toEqual(before);

  const files = chernFiles('layer');
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  const line = 'conductivity layer --fermi 0 --mesh 12,12,1 --run-dir layer.run';
  hallJson(line);
  const stored = snapshotOf('layer.run');
  writeFileSync(join(folder, 'layer_hr.dat'), files['layer_hr.dat'].replace('1.000000', '1.000001'));
  expectRefusal(hall(line), /other inputs/);
  expect(snapshotOf('layer.run')).toEqual(stored);

  mkdirSync(join(folder, 'thesis'));
  writeFileSync(join(folder, 'thesis/draft.tex'), '');
  expectRefusal(hall(`${SUM} --run-dir thesis`), /holds other files/);
  expectRefusal(hall('status thesis'), /no run folder/);
  expect(readdirSync(join(folder, 'thesis'))).toEqual(['draft.tex']);
});

test('a merge refuses a missing shard and a truncated block, and a rerun does only those', async () => {
  const line = `${SUM} --run-dir shards`;
  const outcomes = await Promise.all([1, 3, 3].map((shard) => run(`${line} --shard ${shard}/4`).ended));
  expect(outcomes.map(({ status, stdout }) => [status, stdout])).toEqual(Array(3).fill([0, '']));
  const refused = { status: 1, stdout: '', stderr: expect.stringMatching(/not complete/) };
  expect(hall(`${line} --merge`)).toMatchObject(refused);

  const [sum] = hallJson('status shards').calculations[0].sums;
  expect(sum.finished).toBe(false);
  expect(Math.abs(sum.estimate.zone - 0.5)).toBeLessThan(0.1);
  expect(sum.kPoints).toBeCloseTo(sum.estimate.zone * 36 ** 3, 6);
  const orbital = sum.estimate.quantities.find(({ name }) => name === 'orbital');
  // The sum also has the levels on either side, for the error of the model.
  const misses = whole.fermi.flatMap((level, at) => {
    const row = sum.estimate.rows.value.indexOf(level);
    return whole.orbital.value[at]
      .flat(2)
      .map((value, c) => Math.abs(orbital.value[row][c] - value) / orbital.error[row][c]);
  });
  expect(Math.max(...misses)).toBeLessThan(5);
  expect(hall('status shards').stdout).toMatch(/NOT finished[^]*Estimate so far/);

  await Promise.all([2, 4].map((shard) => run(`${line} --shard ${shard}/4`).ended));
  const [part] = partsIn('shards');
  truncateSync(part, statSync(part).size - 100);
  expect(hall(`${line} --merge`)).toMatchObject(refused);
  const mended = hallJson(line);
  expectExact(mended);
  expect(Math.abs(mended.timing.kPoints / 36 ** 3 - 0.25)).toBeLessThan(0.1);
  expectExact(hallJson(`${line} --merge`));
});

test('a full disk is named, and loses nothing', async () => {
  const line = `${SUM} --run-dir full`;
  hall(`${line} --shard 1/2`);
  const kept = partsIn('full').map((part) => readFileSync(part, 'base64'));
  const limited = await run(line, ['bash', '-c', 'trap "" XFSZ; ulimit -f 4; exec "$@"', 'bash']).ended;
  expect(limited).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/^error: .*the disk or the quota is full.*\n$/m),
  });
  expect(partsIn('full').map((part) => readFileSync(part, 'base64'))).toEqual(kept);
  expectExact(hallJson(line));
});

test('twenty kills at random moments, SIGINT and SIGTERM', async () => {
  const line =
    'conductivity --example Cu --no-symmetry --backend wasm --tolerance 1e-4 --max-points 3e5 --quiet';
  const began = performance.now();
  const reference = await jsonOf(run(`${line} --threads 2`));
  const longestDelay = (performance.now() - began) / 15;
  const random = seededRandom(10);
  const signals = ['SIGINT', 'SIGTERM', ...Array(20).fill('SIGKILL')];
  const results = [];
  for (let kills = 0; kills < signals.length;) {
    expect(results.length, 'runs that ended before their kill').toBeLessThan(40);
    const [name, signal] = [`killed-${results.length}`, signals[kills]];
    const earlier = String(filesIn(name));
    const { child, ended } = run(`${line} --run-dir ${name} --threads ${1 + (kills % 2)}`);
    // Once it has saved something the process is at work, however fast the machine is.
    const isAlive = () => child.exitCode === null && child.signalCode === null;
    while (isAlive() && [earlier, ''].includes(String(filesIn(name)))) await sleep(10);
    await sleep(longestDelay * Math.abs(random()));
    child.kill(signal);
    const outcome = await ended;
    if (filesIn(name).some((file) => file.endsWith('result'))) {
      results.push(await jsonOf(run(`${line} --run-dir ${name}`)));
      continue;
    }
    expect(outcome).toMatchObject(
      signal === 'SIGKILL'
        ? { signal, stderr: '' }
        : { status: 1, stdout: '', stderr: expect.stringMatching(`stopped by ${signal}.*saved in ${name}`) },
    );
    kills++;
  }
  const last = `killed-${results.length}`;
  results.push(await jsonOf(run(`${line} --run-dir ${last}`)));
  for (const result of results) expectExact(result, reference);
  expect(results[0].timing.storedPoints).toBeGreaterThan(0);
}, 600_000);

test('a dry run counts the points, and writes nothing', () => {
  const forecast = hallJson(`${SUM} --run-dir dry --dry-run --memory 2GB`);
  expect(forecast.sums.map(({ kPoints }) => kPoints)).toEqual([36 ** 3]);
  expect(forecast.coreTime.value * 3600).toBeCloseTo(36 ** 3 * forecast.sums[0].pointTime.value, 9);
  expect(forecast.memory.limit).toEqual({ unit: 'GB', value: 2 });
  expect(existsSync(join(folder, 'dry'))).toBe(false);
});

test('a dry run counts the points on planes and axes, and the companion of an odd mesh', () => {
  const line = 'conductivity --example Cu --mesh 7';
  expect(hallJson(`${line} --dry-run`).sums[0].kPoints).toBe(hallJson(line).timing.kPoints);
});

test('the memory budget limits the threads, and bad flags are refused', () => {
  expect(hallJson(`${SUM} --threads 8 --memory 120MB`).settings.threads).toBe(2);
  expectRefusal(hall(`${SUM} --memory 1kB`), /needs .* GB of memory/);
  expectRefusal(hall(`${SUM} --shard 1/2`), /Add --run-dir/);
  expectRefusal(hall(`${SUM} --run-dir bad --shard 0/2`), /as in 3\/16/);
});
