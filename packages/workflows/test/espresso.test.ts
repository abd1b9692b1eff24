// States from Quantum ESPRESSO's save folders, against its own interface to Wannier90 and against hall's DFT.
import { blochStates, dftOrbitals, runDft } from '@hall/cdft';
import { readEspressoOrbitals, threadedRunner } from '@hall/cdft/node';
import { BOHR } from '@hall/core';
import { fileSource } from '@hall/core/node';
import { wannieriseStates } from '@hall/wannier';
import { readModel } from '@hall/wannier/node';
import { crystalModel } from '@hall/workflows';
import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { peerEnvironment } from '../../../tools/testing/peers.js';
import { runEspresso } from '../../../tools/testing/pw.js';
import { inputOf, IRON, needEspresso, responsesOf, subfolder, systemOf } from './support.js';

const runner = threadedRunner({ threads: 1 });
const SPIN_ORBIT = 'noncolin=.true. lspinorb=.true.';
const MESH = 'automatic\n3 3 3 0 0 0';

const relativeError = (found, expected) =>
  maxDifference(found, expected) / Math.max(...expected.map(Math.abs));
const statesIn = async (place, options) =>
  blochStates(await readEspressoOrbitals(join(place, 'pwscf.save')), options);

const CASES = {
  'hexagonal silicon with spin-orbit coupling and a screw axis': {
    ...{
      label: 'Si',
      pseudo: 'Si_r.upf',
      atoms: ['0.333333333333 0.666666666667 0.25', '0.666666666667 0.333333333333 0.75'],
    },
    ...{
      system: `ibrav=4 a=2.8 c=4.6 ecutwfc=12 nr1=15 nr2=15 nr3=24 nbnd=32 ${SPIN_ORBIT}`,
      kPoints: 'automatic\n3 3 2 0 0 0',
    },
    options: { outer: 15 },
  },
  'collinear iron': {
    ...IRON,
    system: 'ibrav=3 a=2.87 ecutwfc=30 nbnd=19 nspin=2 starting_magnetization(1)=0.4',
    options: { outer: 40 },
  },
  'iron with an oblique moment': {
    ...IRON,
    system:
      'ibrav=3 a=2.87 ecutwfc=30 nbnd=36 noncolin=.true. starting_magnetization(1)=0.4 angle1(1)=90 angle2(1)=45',
    options: { outer: 40 },
  },
};

test.for(Object.keys(CASES))(
  '%s: irreducible points of pw.x and of hall give the model of the whole mesh',
  async (name, context) => {
    needEspresso(context);
    const { options: windows, ...crystal } = CASES[name];
    const [place, options] = [subfolder(name), { ...windows, frozen: 2, relative: true }];
    runEspresso('pw.x', place, inputOf(crystal));
    const reduced = await readEspressoOrbitals(join(place, 'pwscf.save'));
    const { model: unfolded } = await wannieriseStates(blochStates(reduced), options);

    runEspresso(
      'pw.x',
      place,
      inputOf({ ...crystal, calculation: 'nscf', system: `${crystal.system} nosym=.true. noinv=.true.` }),
    );
    const whole = await readEspressoOrbitals(join(place, 'pwscf.save'));
    expect(whole.kPoints.length).toBeGreaterThan(2 * reduced.kPoints.length);
    const expected = await responsesOf((await wannieriseStates(blochStates(whole), options)).model);
    expect(relativeError(await responsesOf(unfolded), expected)).toBeLessThan(1e-3);

    const { model, dft } = await crystalModel(await systemOf(crystal), {
      ...options,
      wannierMesh: whole.mesh,
      allowOneProjector: true,
      modelError: false,
      threads: 1,
    });
    // The chain counts its level on a finer mesh, and a save folder has that of the run.
    const atLevel = { ...model, fermiEnergy: dft.fermiEnergy.value };
    expect(relativeError(await responsesOf(atLevel), expected)).toBeLessThan(1e-3);
  },
);

test("with Wannier90's gauge the states give the H, r and S of its files, and other states are refused", async (context) => {
  needEspresso(context);
  const place = subfolder('gauge');
  const crystal = {
    label: 'Si',
    pseudo: 'Si_r.upf',
    system: `ibrav=2 celldm(1)=7.4 ecutwfc=12 nbnd=16 ${SPIN_ORBIT}`,
  };
  const points = [0, 1, 2].flatMap((a, _, all) =>
    all.flatMap((b) => all.map((c) => [c, a, b].map((n) => (n / 3).toFixed(10)).join(' '))),
  );
  const nscf = inputOf({
    ...crystal,
    calculation: 'nscf',
    system: `${crystal.system} nosym=.true. noinv=.true.`,
    kPoints: `crystal\n27\n${points.map((k) => `${k} 1`).join('\n')}`,
  });
  runEspresso('pw.x', place, inputOf({ ...crystal, kPoints: MESH }));
  runEspresso('pw.x', place, nscf);
  const { fermiEnergy } = await statesIn(place);
  const h = 3.7 * BOHR;
  writeFileSync(
    join(place, 'Si.win'),
    `num_bands=14\nnum_wann=8\nexclude_bands=15-16\nspinors=true\nnum_iter=10\nfermi_energy=${fermiEnergy}\ndis_froz_max=${fermiEnergy + 1}\nmp_grid=3 3 3
begin projections\nSi: s;p\nend projections\nbegin unit_cell_cart\n${-h} 0 ${h}\n0 ${h} ${h}\n${-h} ${h} 0\nend unit_cell_cart
begin atoms_frac\nSi 0 0 0\nend atoms_frac\nbegin kpoints\n${points.join('\n')}\nend kpoints\n`,
  );
  const wannier90 = (...args) => execFileSync('wannier90.x', args, { cwd: place, env: peerEnvironment() });
  wannier90('-pp', 'Si');
  runEspresso('pw2wannier90.x', place, "&inputpp prefix='pwscf' seedname='Si' write_spn=.true. /\n");
  wannier90('Si');

  const gauge = fileSource(join(place, 'Si.chk'));
  const { model, report } = await wannieriseStates(await statesIn(place), { gauge });
  const expected = await readModel(join(place, 'Si'), { positionFormula: 'midpoint' });
  const operatorsOf = ({ hamiltonian, position, spin }) =>
    [hamiltonian, ...position, ...spin.components].map(({ values }) => values);
  expect(maxDifference(operatorsOf(model), operatorsOf(expected))).toBeLessThan(1e-5);
  expect(report.spread.value.total).toBeCloseTo(
    Number(/Omega Total += +(\S+)/.exec(readFileSync(join(place, 'Si.wout'), 'utf8'))[1]),
    4,
  );

  runEspresso('pw.x', place, nscf.replace('conv_thr=1e-10', "diagonalization='cg'"));
  await expect(wannieriseStates(await statesIn(place), { gauge })).rejects.toThrow(
    /Si.chk: at k-point \d+ .* not made from the states/,
  );

  const second = join(place, 'pwscf.save/wfc2.dat');
  writeFileSync(second, readFileSync(second).subarray(0, 5000));
  await expect(wannieriseStates(await statesIn(place))).rejects.toThrow(/wfc2.dat: the file is cut short/);
  rmSync(second);
  await expect(statesIn(place)).rejects.toThrow(/there is no wfc2.dat/);
});

/** Those of pw.x and of hall. */
async function bothStates(name, crystal) {
  runEspresso('pw.x', subfolder(name), inputOf(crystal));
  const run = await runDft(await systemOf(crystal), { runner });
  return [
    await readEspressoOrbitals(join(subfolder(name), 'pwscf.save')),
    await dftOrbitals(run, { mesh: [3, 3, 3], bands: 9, runner }),
  ];
}

test('with a fixed total moment, one Fermi level gives that moment', async (context) => {
  needEspresso(context);
  for (const orbitals of await bothStates('fixed moment', {
    ...IRON,
    system: 'ibrav=3 a=2.87 ecutwfc=30 nspin=2 tot_magnetization=1',
  })) {
    const electrons = (spin) => {
      const { energies, fermiEnergy } = blochStates(orbitals, { spin });
      // The tanh is within 2% of the error function of the smearing.
      return (
        energies
          .flat()
          .reduce((sum, energy) => sum + (1 - Math.tanh((1.2 * (energy - fermiEnergy)) / 0.544)) / 2, 0) /
        energies.length
      );
    };
    expect(maxDifference([electrons('up'), electrons('down')], [4.5, 3.5])).toBeLessThan(0.02);
  }
});

test("an insulator's Fermi level lies in the middle of its gap, whatever the self-consistent mesh", async (context) => {
  needEspresso(context);
  const silicon = {
    label: 'Si',
    pseudo: 'Si.pz-vbc.UPF',
    atoms: ['0 0 0', '0.25 0.25 0.25'],
    occupations: '',
    system: 'ibrav=2 a=5.4 ecutwfc=12 nbnd=8',
  };
  for (const orbitals of await bothStates('insulator', { ...silicon, kPoints: 'automatic\n2 2 2 1 1 1' })) {
    const { energies, fermiEnergy } = blochStates(orbitals);
    expect(
      Math.min(...energies.flatMap((levels) => [fermiEnergy - levels[3], levels[4] - fermiEnergy])),
    ).toBeGreaterThan(0.2);
  }
});

test('ultrasoft states are refused', async (context) => {
  needEspresso(context);
  const place = subfolder('ultrasoft');
  runEspresso(
    'pw.x',
    place,
    inputOf({
      label: 'Cu',
      pseudo: 'Cu.pz-d-rrkjus.UPF',
      system: 'ibrav=2 a=3.6 ecutwfc=12',
      kPoints: 'automatic\n1 1 1 0 0 0',
    }),
  );
  await expect(statesIn(place)).rejects.toThrow(/ultrasoft or PAW.*pw2wannier90/);
});
