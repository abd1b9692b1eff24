// The limits and the signals of a shared machine.
import { compress } from 'compress-utils/xz';
import h5wasm from 'h5wasm/node';
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { bitsOf, expectRefusal, folder, HALL, hall, hallJson, jsonOf, start } from './hall.js';

const isLinux = process.platform === 'linux';
const words = (line) => [...HALL, ...line.split(' ')];
/** `before` is a line of bash, which "$@" follows. */
const after = (before, command, env) => start(['bash', '-c', `${before} "$@"`, 'bash', ...command], env);
const limited = (kibibytes, command) => after(`ulimit -v ${kibibytes}; exec`, command);

copyFileSync(join(import.meta.dirname, '../../cdft/models/Fe.lda-tm.UPF.gz'), join(folder, 'Fe.UPF.gz'));
writeFileSync(
  join(folder, 'fe.in'),
  `&control /
&system ibrav=3 a=2.87 nat=1 ntyp=1 ecutwfc=20 occupations='smearing' degauss=0.04 /
&electrons /
ATOMIC_SPECIES
Fe 55.8 Fe.UPF
ATOMIC_POSITIONS crystal
Fe 0 0 0
K_POINTS automatic
3 3 3 0 0 0
`,
);

describe.runIf(isLinux)('under a limit on virtual memory', () => {
  test.for([
    'multipole fe.in --magnetic Fe',
    'bands --example Cu --points 20',
    'conductivity --example Cu --mesh 12 --backend wasm --threads 4',
    'skyrmion --size 9 --mesh 2 --fermi -6 --backend wasm --threads 2',
    'skyrmion --size 7 --mesh 4 --fermi -6 --backend native --threads 2',
  ])('hall %s gives the same bits', async (line) => {
    const [result, free] = [await jsonOf(limited(8e6, words(`${line} --json`))), hallJson(line)];
    expect(bitsOf(result)).toBe(bitsOf(free));
    expect(result.settings?.threads).toBe(free.settings?.threads);
  });

  test('hall run goes through its stages on threads', async () => {
    const line = 'run fe.in --wannier-mesh 2 --mesh 4 --threads 3 --backend wasm --responses charge --json';
    expect((await jsonOf(limited(8e6, words(line)))).dft.converged).toBe(true);
  });

  test('only the threads that fit are started', async () => {
    const line = 'conductivity --example Cu --mesh 12 --threads 128 --json';
    const { threads } = (await jsonOf(limited(3e6, words(line)))).settings;
    expect(threads).toBeGreaterThan(1);
    expect(threads).toBeLessThan(8);
  });

  test('a limit that is too small, for hall or for the work, is named', async () => {
    expectRefusal(await limited(1.15e6, words('symmetry fe.in')).ended, /limited to 1.2 GB.*ulimit -v/);
    expectRefusal(await limited(2e6, words('skyrmion --size 60 --fermi 0')).ended, /memory|GB/);
  });

  test('a script is told how to start Node, and then works', async () => {
    const url = (name, file = 'index') =>
      JSON.stringify(join(import.meta.dirname, `../../${name}/dist/${file}.js`));
    writeFileSync(join(folder, 'a.xz'), await compress(Buffer.from('text')));
    await h5wasm.ready;
    new h5wasm.File(join(folder, 'a.h5'), 'w').close();
    const script = `
      const { findSymmetry } = await import(${url('symmetry')});
      const { wasmBackend } = await import(${url('linalg')});
      const { streamBytes } = await import(${url('core')});
      const { fileSource } = await import(${url('core', 'node/index')});
      const { readHdf5File } = await import(${url('core', 'node/hdf5')});
      const atoms = [{ species: 'Fe', position: [0, 0, 0] }];
      const calls = [
        () => findSymmetry({ lattice: [[3, 0, 0], [0, 3, 0], [0, 0, 3]], atoms }),
        () => Array.from({ length: 40 }, () => wasmBackend.createWorkspace()),
        async () => { for await (const _ of streamBytes(fileSource('a.xz'))); },
        () => readHdf5File('a.h5', () => {}),
      ];
      for (const call of calls)
        try { await call(); console.log('done'); } catch (error) { console.log(String(error)); }`;
    const run = async (...flags) =>
      (await limited(8e6, [process.execPath, ...flags, '--input-type=module', '-e', script]).ended).stdout;
    const refusals = await run();
    expect(refusals).toMatch(/^(InputError: .*ulimit -v.*--disable-wasm-trap-handler.*\n){4}$/);
    expect(await run(...refusals.split('\n')[0].match(/--[\w=-]+/g))).toBe('done\n'.repeat(4));
  });
});

describe.runIf(isLinux)('signals', () => {
  const ENDLESS = 'conductivity --example Cu --mesh 2000 --no-symmetry --threads 1';
  const partsIn = (name) =>
    existsSync(join(folder, name))
      ? readdirSync(join(folder, name), { recursive: true }).filter((file) => file.endsWith('.part'))
      : [];
  async function until(holds) {
    while (!holds()) await sleep(20);
  }
  /** The shell stays as the parent, so that it does not matter how the tests were started. */
  async function begin(runDir, prefix = '') {
    const script = `${prefix} "$@" & echo $! >${runDir}.pid; wait $!`;
    const { ended } = start(['bash', '-c', script, 'bash', ...words(`${ENDLESS} --run-dir ${runDir}`)]);
    await until(() => existsSync(join(folder, runDir, 'sums.json')));
    return { ended, pid: Number(readFileSync(join(folder, `${runDir}.pid`), 'utf8')) };
  }

  test.for([
    ['SIGUSR1', ''],
    ['SIGUSR2', ''],
    ['SIGHUP', ''],
    ['SIGXCPU', 'ulimit -v 8000000;'],
  ])('%s saves and stops, however often it comes', async ([name, prefix]) => {
    const { ended, pid } = await begin(name, prefix);
    await until(() => partsIn(name).length > 0);
    const before = partsIn(name);
    await sleep(200);
    for (const signal of [name, name, name]) process.kill(pid, signal);
    expect(await ended).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(new RegExp(`error: the run was stopped by ${name}.*saved`)),
    });
    expect(partsIn(name)).not.toEqual(before);
  });

  test('nohup is obeyed', async () => {
    const { ended, pid } = await begin('nohup', 'nohup');
    process.kill(pid, 'SIGHUP');
    await sleep(500);
    process.kill(pid, 'SIGTERM');
    expect((await ended).stderr).toMatch(/stopped by SIGTERM/);
  });

  test('SIGUSR1 ends work that has nothing to save, at any moment, and leaves no debugger', async () => {
    for (const delay of [0, 10, 20, 35, 50, 80, 150, 400, 1500]) {
      const { child, ended } = start(words(ENDLESS), { NODE_OPTIONS: '--inspect-port=0' });
      await sleep(delay);
      child.kill('SIGUSR1');
      expect((await ended).signal, `after ${delay} ms`).toBe('SIGUSR1');
    }
  });
});

describe.runIf(isLinux)('standard output', () => {
  const FULL = { status: 1, stderr: expect.stringMatching(/^error: standard output: the disk .*\n$/) };

  test.for(['bands --example Cu --points 20 --csv kept.csv', '--help'])('is full: hall %s', async (line) => {
    expect(await after('exec >/dev/full', words(line)).ended).toMatchObject(FULL);
    expect(existsSync(join(folder, 'kept.csv'))).toBe(true);
  });

  test('takes only the beginning of a result', async () => {
    const line = 'bands --example Cu --json';
    expect(await after('ulimit -f 1; exec >cut.json', words(line)).ended).toMatchObject(FULL);
  });
});

test.for([
  ['conductivity --example Cu --mesh', /^error: the mesh 100000×100000×100000 .*limit is 1e\+12/],
  ['phonon hall --field 1 --dry-run --mesh', /^error: the mesh .*limit is 1e\+12/],
  ['run fe.in --responses charge --mesh', /^error: the mesh .*limit is 1e\+12/],
  ['run fe.in --responses charge --wannier-mesh', /^error: the Wannier mesh .*up to 100000 points/],
])('10¹⁵ points are refused before any work: hall %s', ([line, message]) =>
  expectRefusal(hall(`${line} 100000`), message),
);

test.runIf(isLinux)('a state that the disk cannot take does not cost the result of DFT', async () => {
  const { energy } = hallJson('dft fe.in --threads 1');
  const line = 'dft fe.in --threads 1 --state large.state --json';
  const { status, stdout, stderr } = await after('ulimit -f 4; exec', words(line)).ended;
  expect([status, stderr]).toEqual([1, expect.stringMatching(/error: large\.state: the state could not/)]);
  expect(JSON.parse(stdout).energy).toEqual(energy);
});

test('ranks that cannot share a command are told so, once', async () => {
  const warnings = [0, 1].map(async (rank) => {
    const env = { OMPI_COMM_WORLD_RANK: String(rank), OMPI_COMM_WORLD_SIZE: '2' };
    return (await start(words('dft absent.in'), env).ended).stderr.includes('hall dft is one process');
  });
  expect(await Promise.all(warnings)).toEqual([true, false]);
});
