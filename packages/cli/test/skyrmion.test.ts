import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { expectRefusal, folder, hall, hallJson } from './hall.js';

const root = join(import.meta.dirname, '../../..');
const read = (name) => readFileSync(join(folder, name), 'utf8');
const xy = ({ charge }) => charge.value.map((sigma) => sigma[0][1]);

mkdirSync(join(folder, 'jobs'));
const weak = {
  source: { kind: 'double-exchange', lattice: 'triangular', coupling: 0.25 },
  cell: [6, 6, 1],
  texture: { kind: 'triple-q', m0: 1 },
  mesh: 24,
  fermi: { from: -4, to: 0, count: 3 },
  temperature: 300,
  broadening: 0.3,
};
function job(content) {
  writeFileSync(
    join(folder, 'jobs/job.json'),
    typeof content === 'string' ? content : JSON.stringify(content),
  );
  return 'skyrmion jobs/job.json';
}

// The values are from a separate NumPy implementation.
test('the flags give the quantised conductance of the model, and its cell serves other commands', () => {
  const result = hallJson(
    'skyrmion --lattice triangular --size 6 --m0 1 --coupling 5 --mesh 24 --fermi -10,-8.7 --save-model cell.hall',
  );
  expect(result).toMatchObject({
    schema: 'hall/skyrmion/1',
    topologicalCharge: -1,
    charge: { unit: 'e²/h' },
  });
  expect(maxDifference(xy(result), [1, 4])).toBeLessThan(1e-6);
  expect(hallJson('chern cell.hall --bands 1').planes[0].groups[0].chern).toBe(-1);
});

test('a job file, however it was saved, gives the reference values, and flags prevail over it', () => {
  const text = `\uFEFF${JSON.stringify(weak, null, 2).replaceAll('\n', '\r\n')}`;
  expect(
    maxDifference(xy(hallJson(`${job(text)} --broadening 0.02`)), [2.612974, 0.331506, -0.292893]),
  ).toBeLessThan(2e-6);
});

test('draws the texture, the bands, the curvature and the result, with the name as text', () => {
  const plots = ['texture-plot', 'bands-plot', 'curvature-plot', 'plot'];
  const line = job({
    ...weak,
    name: '<b>&',
    cell: 3,
    mesh: 6,
    estimate: true,
    source: { ...weak.source, lattice: 'square' },
    texture: { kind: 'double-q', m0: 0.5 },
  });
  const { status, stdout } = hall(`${line} ${plots.map((name) => `--${name} ${name}.svg`).join(' ')}`);
  expect(status).toBe(0);
  expect(stdout).toMatch(/9 spins with the topological charge[^]*charge xy +estimate/);
  for (const name of plots) {
    expect(read(`${name}.svg`)).toMatch(/^<svg[^]*(&lt;|&#60;)b/);
    expect(read(`${name}.svg`)).not.toContain('<b>');
  }
});

test('the example of Gd2PdSi3 has its texture, its doping, its inputs and a valid job', () => {
  const example = join(root, 'examples/11-gd2pdsi3');
  const { stdout } = spawnSync(process.execPath, [join(example, 'texture.js')], { encoding: 'utf8' });
  expect(stdout).toMatch(
    /36 spins, topological charge -1\n.*\n-0\.52 electrons in a cell; the job has -0\.52/,
  );
  expect(
    hallJson('skyrmion inputs --species Gd --count 2 --output gd', join(example, 'Gd2PdSi3.pw.in')).runs[1]
      .spins,
  ).toHaveLength(4);
  expect(existsSync(join(folder, 'gd/run-002/pw.in'))).toBe(true);
  expectRefusal(hall('skyrmion fit gd'), /nonmagnetic.*Finish this run/);
  expectRefusal(hall('skyrmion', join(example, 'job.json')), /Gd2PdSi3\.exchange: there is no such file/);
});

test.for([
  ['{\n"cell": 6,\n}', /job\.json:3: this is not JSON/],
  [{ ...weak, mseh: 4 }, /job\.json: .*"mseh"/],
  [{ ...weak, source: { kind: 'collinear', up: 'a' } }, /source\.down/],
  [{ ...weak, source: { kind: 'ferromagnet', model: 'absent' } }, /jobs.absent: there is no such file/],
  [{ ...weak, texture: { kind: 'triple-q', M0: 1 } }, /texture: .*M0/],
  [{ ...weak, texture: { kind: 'skyrmion', radius: 5 } }, /radius|fit/],
  [{ ...weak, texture: { kind: 'uniform', direction: [0, 0, 0] } }, /zero|direction/],
  [{ ...weak, cell: 99 }, /19602 orbitals needs at least/],
])('refuses the job %o', ([content, message]) => expectRefusal(hall(job(content)), message));

test.for([
  ['--example Mn --coupling 1', /more than one source/],
  ['--doping 0.1', /no electron count/],
  ['--size 0 --fermi 0', /not a supercell/],
  ['fit gd --output a.exchange', /go together/],
  ['fit gd --coupling isotropic --electrons 7', /without a model/],
  ['fit gd --mesh 4', /unknown option/],
  ['--electrons 0.4 --size 30 --broadening -1', /broadening/],
])('refuses "%s"', ([line, message]) => expectRefusal(hall(`skyrmion ${line}`), message));
