import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { bitsOf, expectRefusal, folder, hall, hallJson } from './hall.js';

const models = join(import.meta.dirname, '../../cdft/models');
const write = (name, text) => writeFileSync(join(folder, name), text);
const read = (name) => readFileSync(join(folder, name), 'utf8');

const SMALL = readFileSync(join(models, 'Fe.in'), 'utf8')
  .replace('= 50', '= 25')
  .replace('4 4 4', '2 2 2')
  .replace('bcc Fe', '<b>&');
const TARGETS = [
  [0, 0, 2],
  [1.5, 0, 0],
];
copyFileSync(join(models, 'Fe.lda-tm.UPF.gz'), join(folder, 'Fe.lda-tm.UPF.gz'));
write('fe.in', SMALL);
write('short.in', SMALL.replace('conv_thr', 'electron_maxstep = 3, conv_thr'));
write('collinear.in', SMALL.replace('noncolin = .true.', 'nspin = 2'));
write('comma.in', SMALL.replace('5.42', '5,42'));
write('canted.json', JSON.stringify({ moments: TARGETS }));
write('far.json', JSON.stringify({ moments: [[0, 0, 9], null] }));
write('one.json', JSON.stringify({ moments: [null] }));

/** Sends the signal once standard error matches. */
async function interrupted(line, when, signal) {
  const child = spawn(process.execPath, [join(import.meta.dirname, '../bin/hall.js'), ...line.split(' ')], {
    cwd: folder,
  });
  let stderr = '';
  child.stderr.on('data', (text) => when.test((stderr += text)) && !child.killed && child.kill(signal));
  const [status] = await once(child, 'close');
  return { status, stderr };
}

describe('hall dft', () => {
  test('without a file runs canted iron, and shows its convergence', () => {
    const { status, stdout, stderr } = hall('dft');
    expect(status, stderr).toBe(0);
    expect(stderr).toMatch(/iteration +energy \(eV\).*moment error.*\n +1 +-16\d\d\.\d+/);
    expect(stdout).toMatch(/2 +Fe2 +2\.000000 +0\.000000 +0\.000000/);
  });

  test('gives its quantities, cube files and a plot', () => {
    const result = hallJson(
      'dft fe.in --constrain canted.json --radius 2bohr --fields cubes --plot run.svg --csv run.csv',
    );
    expect(['energy', 'forces', 'moments', 'lambda'].map((name) => result[name].unit)).toEqual([
      'eV',
      'eV/Å',
      'μB',
      'eV/μB',
    ]);
    expect(maxDifference(result.moments.value, TARGETS)).toBeLessThan(1e-7);
    expect(result.settings.sphereRadii.value[0]).toBeCloseTo(1.05835, 5);
    expect(readdirSync(join(folder, 'cubes'))).toContain('field-x.cube');
    expect(read('run.svg')).toContain('&lt;b&gt;&amp;');
    expect(read('run.csv')).toMatch(/^atom,species,M_x \[muB\]/);
  });

  test.for([
    ['short.in', /not converged in 3 iterations.*--state short.state\n$/],
    ['fe.in --constrain far.json', /atom 1 is out of reach.*saved: see fe.state\n$/],
  ])('%s fails with its state saved', ([line, message]) => {
    const { status, stdout, stderr } = hall(`dft ${line} --json --quiet`);
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(message);
    expect(JSON.parse(read(/\w+\.state/.exec(stderr)[0])).schema).toBe('hall/dft-state/1');
  });

  test('saves its state on SIGINT, and goes on from it', async () => {
    const line = 'dft fe.in --constrain canted.json --backend wasm --state cut.state';
    const { status, stderr } = await interrupted(line, /\n +3 /, 'SIGINT');
    expect([status, stderr]).toEqual([1, expect.stringMatching(/stopped by SIGINT.*cut.state/)]);
    const resumed = hall(`${line} --json`);
    expect(resumed.stderr).not.toMatch(/\n +[12] /);
    expect(bitsOf(JSON.parse(resumed.stdout))).toBe(bitsOf(hallJson(line.replace(' --state cut.state', ''))));
    expect(existsSync(join(folder, 'cut.state.points'))).toBe(false);
  });

  test.for([
    ['fe.in --radius 1.3', /overlap/],
    ['comma.in', /comma.in:5: .* decimal comma/],
    ['fe.in --constrain one.json', /one.json: there are 1 targets for 2 atoms/],
    ['fe.in --penalty 3', /--constrain/],
    ['fe.in --state fe.in', /only files that end in .state/],
    ['fe.in --fields .', /not empty/],
    ['--threads 1 surface', /Put the flags after it/],
    ['surface --atoms 0', /atoms from 1/],
    ['compare fe.in', /--constrain/],
    ['spiral --q 0,0,1 --q 0,1,0 --steps 2', /one --q/],
  ])('refuses %s', ([line, message]) => expectRefusal(hall(`dft ${line}`), message));
});

describe('the studies', () => {
  test('a scan resumes after a kill, and then removes its folder', async () => {
    const line = 'dft surface fe.in --angles 0,60,120 --sizes 2 --backend wasm';
    const folders = () => readdirSync(folder).filter((name) => name.startsWith('hall-dft-'));
    await interrupted(line, /run 1 of 3: iteration/, 'SIGKILL');
    expect(folders()).toHaveLength(1);
    const { status, stdout, stderr } = hall(`${line} --csv --plot surface.svg`);
    expect(status, stderr).toBe(0);
    expect(stderr).toMatch(/of 3 runs are finished already/);
    expect(stdout.split('\n').map((row) => row.split(',')[1])).toEqual([
      'angle [degree]',
      '0',
      '60',
      '120',
      undefined,
    ]);
    expect(folders()).toEqual([]);
  });

  test('a scan that does not converge says where its work is', () => {
    const { status, stderr } = hall('dft exchange short.in --run-dir kept');
    expect([status, stderr]).toEqual([1, expect.stringMatching(/at point 1 of 7.*saved in kept/)]);
    expect(existsSync(join(folder, 'kept/latest.state'))).toBe(true);
  });

  test('exchange has no answer where a free size collapses', () => {
    const { status, stdout, stderr } = hall('dft exchange fe.in --angles 0,90,180 --quiet --run-dir soft');
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(/at point 2 of 3, .* has collapsed.*--size/);
  });

  test.for([
    ['bands collinear.in --points 12', /up 1 \(eV\).*down 1 \(eV\)/],
    ['fluctuations fe.in --count 1 --points 12', /spread 1 \(eV\)/],
    ['exchange fe.in --angles 0,90,180 --size 2', /sizes held at 2.00 μB[^]*J1 = \S+ meV at 2.484 Å/],
    ['spiral fe.in --q 0,0,1 --steps 1 --size 2', /1×1×1 supercell/],
    ['compare fe.in --constrain canted.json --penalties 1', /self-adaptive +yes/],
    ['dataset fe.in --count 1 --output frames.xyz', /1 frames in frames.xyz/],
  ])('%s has a table and a plot', ([line, pattern]) => {
    const { status, stdout, stderr } = hall(`dft ${line} --plot study.svg --quiet`);
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(pattern);
    expect(read('study.svg')).toMatch(/&lt;b&gt;&amp;/);
    expect(read('study.svg')).not.toMatch(/NaN|undefined/);
  });

  test('hall phonon reads the force sets', () => {
    expect(hallJson('dft forces collinear.in').displacements).toHaveLength(12);
    const [modes] = hallJson('phonon bands force-sets/phonopy_disp.yaml --q 0,0,0').frequencies.value;
    expect(modes.filter((frequency) => Math.abs(frequency) < 0.01)).toHaveLength(3);
  });
});
