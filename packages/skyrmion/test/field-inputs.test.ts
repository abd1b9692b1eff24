import { dot, norm } from '@hall/core';
import { parsePwInput, pwCrystal, readLines } from '@hall/core/formats';
import { fileSource } from '@hall/core/node';
import { localSpins, randomSpinInputs } from '@hall/skyrmion';
import { fitExchangeFieldFiles } from '@hall/skyrmion/node';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { hasProgram, maxDifference } from '../../../tools/testing/index.js';
import { peerEnvironment } from '../../../tools/testing/peers.js';
import { sourceOf, unit } from './field-synthetic.js';

const OXIDE = `&control calculation='relax' title='it''s $(a) "test"' pseudo_dir='my pseudo' outdir='/scratch' /
&system ibrav=8 A=3 B=4 C=5 nat=3 ntyp=2 ecutwfc=25 nbnd=12 tot_charge=0.25 nspin=2 tot_magnetization=4
  starting_magnetization(1)=-0.6 starting_charge(1)=0.1 starting_charge(2)=-0.2 /
&electrons conv_thr=1d-8 /
&ions /
ATOMIC_SPECIES
Fe 56 Fe.UPF
O 16 O.UPF
ATOMIC_POSITIONS angstrom
Fe 0 0 0
O 1.5 0 0
Fe 0 2 2.5
K_POINTS automatic
6 4 3 1 1 0
`;
const OPTIONS = { species: ['fe'], count: 3, supercell: [2, 1, 1] };
const inputsOf = (options = {}, text = OXIDE) => randomSpinInputs(sourceOf(text), { ...OPTIONS, ...options });
const parse = async (text) => parsePwInput(await readLines(sourceOf(text)));

test('a run is the supercell, with one species for each spin', async () => {
  const { files, runs, crystal } = await inputsOf();
  expect(
    maxDifference(crystal.sites, [
      [0, 0, 0],
      [0, 0.5, 0.5],
    ]),
  ).toBeLessThan(1e-12);
  const input = await parse(files['run-002/pw.in']);
  const { lattice, species, atoms } = pwCrystal(input);
  expect(lattice).toEqual([
    [6, 0, 0],
    [0, 4, 0],
    [0, 0, 5],
  ]);
  expect(atoms.map((atom) => `${species[atom.species].label} ${atom.position}`)).toEqual([
    'Fe1 0,0,0',
    'O 0.25,0,0',
    'Fe2 0,0.5,0.5',
    'Fe3 0.5,0,0',
    'O 0.75,0,0',
    'Fe4 0.5,0.5,0.5',
  ]);
  const system = input.namelists.get('system');
  const numbers = (...keys) => keys.map((key) => system.number(key));
  // √100 · 6 Å / 2π is 18.05 in atomic units, so 37 points are needed, and 2 × 19 is not smooth.
  expect(numbers('nr1', 'nbnd', 'tot_charge', 'nspin', 'tot_magnetization')).toEqual([
    40,
    48,
    0.5,
    undefined,
    undefined,
  ]);
  expect(numbers('starting_charge(1)', 'starting_charge(5)', 'starting_magnetization(1)')).toEqual([
    -0.2,
    0.1,
    undefined,
  ]);
  runs[1].spins.forEach((spin, index) => {
    const [theta, phi] = numbers(`angle1(${index + 2})`, `angle2(${index + 2})`).map(
      (x) => (x * Math.PI) / 180,
    );
    const written = [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)];
    expect(maxDifference(written, spin)).toBeLessThan(1e-7);
  });
  expect(input.cards.get('K_POINTS').rows[0].text).toBe('3 4 3 1 1 0');
  const control = ['calculation', 'title', 'pseudo_dir', 'outdir'].map((key) =>
    input.namelists.get('control').string(key),
  );
  expect(control).toEqual(['scf', `it's $(a) "test"`, '../../my pseudo', './tmp']);
  expect(files['nonmagnetic/pw.in']).toMatch(/nr1 = 20\n/);
  expect(files['nonmagnetic/pw.in']).not.toMatch(/magnetization|noncolin|nspin/);
});

test('spins follow the seed, and spread from a cone to the whole sphere', async () => {
  expect((await inputsOf()).files).toEqual((await inputsOf({ seed: 1 })).files);
  expect((await inputsOf()).runs).not.toEqual((await inputsOf({ seed: 2 })).runs);
  const [first] = (await inputsOf({ cone: 5 })).runs;
  for (const spin of first.spins) expect(dot(spin, first.spins[0])).toBeGreaterThan(Math.cos(Math.PI / 18));
  const { runs } = await inputsOf({ cone: 180, count: 1000 });
  const meanOf = (value) => runs.reduce((sum, { spins }) => sum + value(spins), 0) / runs.length;
  expect(Math.abs(meanOf(([a, b]) => dot(a, b)))).toBeLessThan(0.06);
  expect(meanOf(([a]) => a[2] ** 2)).toBeCloseTo(1 / 3, 1);
});

test('all runs sample the zone alike', async () => {
  const { notes, files } = await inputsOf({ supercell: [1, 1, 2] });
  expect(notes.map(({ code }) => code)).toEqual(['grid-chosen', 'k-mesh-raised']);
  expect(files['nonmagnetic/pw.in']).toMatch(/\n6 4 4 1 1 0\n/);
  expect(files['run-001/pw.in']).toMatch(/\n6 4 2 1 1 0\n/);
});

test.for([
  [{ supercell: [5, 1, 1] }, OXIDE, /needs 11 species.*takes 10/],
  [{ species: ['Mn'] }, OXIDE, /no atom is "Mn". Choose from Fe, O/],
  [{ count: 0 }, OXIDE, /`count` cannot be 0/],
  [{ seeds: 2 }, OXIDE, /no option "seeds"/],
  [{}, OXIDE.replace('nbnd', 'lda_plus_u=.true. nbnd'), /file:2: DFT\+U/],
  [{}, OXIDE.replace('nbnd', "input_dft='HSE' nbnd"), /not a field on the grid/],
  [{}, OXIDE.replace('nbnd', 'nr1=16 nbnd'), /nr1 = 16 .* Use 20/],
  [{}, OXIDE.replace('automatic', 'gamma'), /file:13: .*not a mesh/],
])('refusal %#', async ([options, text, message]) => {
  await expect(inputsOf(options, text)).rejects.toThrow(message);
});

const HYDROGEN = `&input zed=1 config='1s1' iswitch=3 dft='PZ' /
&inputp pseudotype=1 tm=.true. lloc=0 file_pseudopw='H.UPF' /
1
1S 1 0 1.00 0.00 1.40 1.40 0.0
`;
const STRETCHED_HYDROGEN = `&control pseudo_dir='.' /
&system ibrav=8 A=4.6 B=3.4 C=3.7 nat=1 ntyp=1 ecutwfc=12 occupations='smearing' degauss=0.01 /
&electrons conv_thr=1e-9 /
ATOMIC_SPECIES
H 1 H.UPF
ATOMIC_POSITIONS crystal
H 0.1 0.25 0.7
K_POINTS automatic
2 1 1 1 1 1
`;

test('pw.x and pp.x run the inputs, and their field turns with the spin', async (context) => {
  if (!['ld1.x', 'pw.x', 'pp.x'].every(hasProgram)) context.skip('Quantum ESPRESSO is absent');
  const folder = mkdtempSync(join(tmpdir(), 'hall runs '));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  // Open MPI starts three times faster alone.
  const alone = { OMPI_MCA_ess_singleton_isolated: '1', OMPI_MCA_pml: 'ob1', OMPI_MCA_btl: 'self' };
  const settings = { cwd: folder, env: { ...peerEnvironment(), ...alone }, stdio: 'pipe' };
  execFileSync('ld1.x', { ...settings, input: HYDROGEN });
  const options = { species: ['H'], count: 2, supercell: [2, 1, 1], inputFolder: '..' };
  const { files, runs, crystal } = await randomSpinInputs(sourceOf(STRETCHED_HYDROGEN), options);
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  execFileSync('sh', ['run.sh'], settings);

  const output = readFileSync(join(folder, 'run-001/pw.out'), 'utf8');
  const printed = [...output.matchAll(/ magnetization :(.*)/g)].at(-2)[1].trim().split(/\s+/).map(Number);
  const density = [...'xyz'].map((axis) => fileSource(join(folder, `run-001/magnetization-${axis}.cube`)));
  const [[moment]] = (await localSpins(density, crystal)).moments;
  expect(norm(moment) / norm(printed)).toBeCloseTo(1, 1);
  expect(maxDifference([unit(moment), unit(moment)], [unit(printed), runs[0].spins[0]])).toBeLessThan(1e-3);

  const { quality, notes, valenceElectrons } = await fitExchangeFieldFiles(folder, {
    coupling: 'isotropic',
    scalar: 'constant',
  });
  expect([notes, valenceElectrons]).toEqual([[], 1]);
  // Where the tails of two spins meet, B is not linear in them.
  expect(quality.field.leftOut.relativeRms).toBeLessThan(0.03);
  expect(quality.potential.leftOut.relativeRms).toBeLessThan(0.03);
});
