import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { expectRefusal, folder, hall, hallJson } from './hall.js';

copyFileSync(join(import.meta.dirname, '../../cdft/models/Fe.lda-tm.UPF.gz'), join(folder, 'Fe.UPF.gz'));
const INPUT = `&control title='<b>&' /
&system ibrav=3 a=2.87 nat=1 ntyp=1 ecutwfc=35 occupations='smearing' degauss=0.04 nspin=2 starting_magnetization(1)=0.4 /
&electrons /
ATOMIC_SPECIES
Fe 55.8 Fe.UPF
ATOMIC_POSITIONS crystal
Fe 0 0 0
K_POINTS automatic
3 3 3 0 0 0
`;
writeFileSync(join(folder, 'fe.in'), INPUT);
writeFileSync(join(folder, 'short.in'), INPUT.replace('&electrons', '&electrons electron_maxstep=2'));

const ZONE = '--mesh 6 --temperature 1000 --broadening 0.1';
const RUN = `run fe.in --wannier-mesh 3 --sphere 2.2bohr --allow-one-projector ${ZONE}`;

test('hall run gives the document of hall conductivity for the model that it keeps', () => {
  const { schema, orbital, wannier, dft, modelFile, settings } = hallJson(RUN);
  expect(settings).toMatchObject({ dft: { kMesh: [3, 3, 3] }, wannier: { projections: ['Fe: s;p;d'] } });
  expect(Math.max(...orbital.modelError.flat(3))).toBeGreaterThan(0);
  expect(wannier.sphereRadii.value.Fe).toBeCloseTo(1.16419, 5);
  expect([wannier.functions, dft.converged]).toEqual([18, true]);
  expect(hallJson(`conductivity ${modelFile} ${ZONE}`)).toMatchObject({ schema, orbital });
  const { stdout, stderr } = hall(RUN);
  expect(stderr).toMatch(/DFT \(kept from before\)\nWannier functions \(kept from before\)/);
  expect(stdout).toMatch(/Error of the bands.*measured[^]*Orbital Hall/);
  const refused = hall(`${RUN} --frozen 38`);
  expectRefusal(refused, /k-point \d+ /);
  expect(hall(`${RUN} ${/--frozen [\d.]+/.exec(refused.stderr)[0]}`).status).toBe(0);
});

test('hall rank keeps its runs for hall run --order', () => {
  const { status, stdout } = hall('rank fe.in --select 1,2 --plot rank.svg');
  expect([status, stdout]).toEqual([0, expect.stringMatching(/energy \(meV\)[^]*M1 T1g x/)]);
  expect(readFileSync(join(folder, 'rank.svg'), 'utf8')).not.toContain('<b>');
  const run = hall(`run fe.in --order 1 --wannier-mesh 2 --responses charge ${ZONE}`);
  expect(run.stderr).toMatch(/^DFT \(kept from before\)/m);
  expect(run.stdout).toMatch(/^Order 1: M1 T1g x/);
});

test('hall wannierise writes a model that the other commands read', (context) => {
  needReferenceData(context);
  const { spread } = hallJson(
    'wannierise --output small.hall --plot small.svg',
    referencePath('wannier/Fe-small/Fe'),
  );
  expect(spread.value.invariant).toBeCloseTo(9.238768, 5);
  expect(hallJson('bands small.hall --k 0,0,0').energies.value[0]).toHaveLength(18);
  expectRefusal(hall('wannierise --sphere 1', referencePath('wannier/Fe-small/Fe')), /--sphere has no use/);
});

test('a run that does not converge exits with 1', () => {
  const { status, stderr } = hall('run short.in --responses charge --run-dir short');
  expect([status, stderr]).toEqual([1, expect.stringMatching(/not converged.*kept in short/)]);
});

test.for([
  ['run fe.in', /Fe has only one projector/],
  ['run fe.in --responses charge --sphere 2.5', /overlap.*2.348bohr/],
  ['run fe.in --k 0,0,0.5', /without --order/],
  ['run fe.in --responses charge --order 99', /no candidate 99/],
  ['wannierise nothing', /no such seed/],
  ['wannierise nothing.save --exclude 2', /no data-file-schema.xml here/],
  ['skyrmion dft fe.in --count 2', /--output/],
])('refuses %s', ([line, message]) => expectRefusal(hall(line), message));
