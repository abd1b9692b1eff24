// The same input through pw.x and hall.
import { dftBands, encodeCubes, runDft } from '@hall/cdft';
import { readDftInput } from '@hall/cdft/node';
import { fileSource } from '@hall/core/node';
import { readGrid } from '@hall/skyrmion';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { hasProgram, maxDifference, needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { runEspresso, runPw } from '../../../tools/testing/pw.js';
import { fixture, runner, scratchFolder } from './support.js';

const LIBRARY = '/usr/share/espresso/pseudo';
const folder = scratchFolder();
writeFileSync(join(folder, 'Fe.UPF'), gunzipSync(readFileSync(fixture('Fe.pbe-tm.UPF.gz'))));
writeFileSync(join(folder, 'Fe.lda.UPF'), gunzipSync(readFileSync(fixture('../../models/Fe.lda-tm.UPF.gz'))));

/** The atoms take the `species` in turn. */
async function both(
  context,
  { pseudo, system, atoms, species = ['X'], threshold = 1e-11, mesh = '2 2 2 1 1 1', from = LIBRARY },
) {
  if (!hasProgram('pw.x') || !existsSync(LIBRARY)) context.skip('Quantum ESPRESSO or its data are absent');
  const input = `&control
  pseudo_dir = '${from}', tprnfor = .true.
/
&system
  nat = ${atoms.length}, ntyp = ${species.length}, ${system}
/
&electrons
  conv_thr = ${threshold}, diago_full_acc = .true., startingwfc = 'random'
/
ATOMIC_SPECIES
${species.map((label) => `${label} 1 ${pseudo}`).join('\n')}
ATOMIC_POSITIONS crystal
${atoms.map((position, atom) => `${species[atom % species.length]} ${position}`).join('\n')}
K_POINTS automatic
${mesh}
`;
  writeFileSync(join(folder, 'pw.in'), input);
  return {
    peer: runPw(folder, input),
    run: await runDft(await readDftInput(join(folder, 'pw.in')), { runner }),
  };
}

const DIAMOND = ['0 0 0', '0.26 0.25 0.24'];
const metal = (kind) => `occupations = 'smearing', smearing = '${kind}', degauss = 0.03`;
const SPIN_ORBIT = 'noncolin = .true., lspinorb = .true.';
const ALUMINIUM = { pseudo: 'Al.pz-vbc.UPF', atoms: ['0 0 0'], mesh: '4 4 4 0 0 0' };

const CASES = {
  'lead with spin-orbit coupling': {
    pseudo: 'pb_s.UPF',
    atoms: ['0 0 0'],
    system: `ibrav = 2, a = 4.9, ecutwfc = 20, ${SPIN_ORBIT}, ${metal('gauss')}`,
  },
  'spin-orbit coupling from a file of version 1': {
    pseudo: 'Si.rel-pbe-rrkj.UPF',
    atoms: DIAMOND,
    system: `ibrav = 2, a = 5.4, ecutwfc = 12, ${SPIN_ORBIT}`,
  },
  'a fully relativistic file, averaged': {
    pseudo: 'Si_r.upf',
    atoms: DIAMOND,
    system: 'ibrav = 2, a = 5.4, ecutwfc = 14',
  },
  'a charged cell with PBEsol': {
    pseudo: 'C.UPF',
    atoms: DIAMOND,
    system: `ibrav = 2, a = 3.6, ecutwfc = 25, input_dft = 'pbesol', tot_charge = 0.3, ${metal('mv')}`,
  },
  "Methfessel and Paxton's smearing with a denser grid": {
    ...ALUMINIUM,
    system: `ibrav = 2, a = 4, ecutwfc = 12, ecutrho = 70, ${metal('mp')}`,
  },
  "Fermi and Dirac's smearing with Perdew and Wang's LDA": {
    ...ALUMINIUM,
    system: `ibrav = 4, a = 2.8, c = 2.5, ecutwfc = 12, input_dft = 'pw', ${metal('fd')}`,
  },
  'collinear iron with PBE': {
    pseudo: 'Fe.UPF',
    from: folder,
    atoms: ['0 0 0'],
    system: `ibrav = 3, a = 2.87, ecutwfc = 40, nspin = 2, starting_magnetization(1) = 0.4, ${metal('gauss')}`,
  },
};

test.for(Object.keys(CASES))('%s', async (name, context) => {
  const { peer, run } = await both(context, CASES[name]);
  expect(Math.abs(run.result.energy.value - peer.energy)).toBeLessThan(3e-4);
  expect(maxDifference(run.result.forces.value.flat(), peer.forces)).toBeLessThan(5e-4);
  const spins = run.result.settings.spin === 'collinear' ? 2 : 1;
  const { value } = (await dftBands(run, peer.kPoints, { bands: peer.eigenvalues[0].length / spins, runner }))
    .energies;
  expect(
    maxDifference(
      peer.kPoints.map((_, point) => value.flatMap((spin) => spin[point])),
      peer.eigenvalues,
    ),
  ).toBeLessThan(CASES[name].system.includes(SPIN_ORBIT) ? 5e-4 : 1e-3);
});

test("a noncollinear order with PBE is near pw.x's, whose gradient terms have another form", async (context) => {
  // Symmetry holds the moments of this triangular layer at 120°, with no constraint.
  const spins = [1, 2, 3].map(
    (i) => `starting_magnetization(${i}) = 0.4, angle1(${i}) = 90, angle2(${i}) = ${120 * (i - 1)}`,
  );
  const { peer, run } = await both(context, {
    pseudo: 'Fe.UPF',
    from: folder,
    species: ['X1', 'X2', 'X3'],
    atoms: ['0 0 0', '0.3333333333 0.6666666667 0', '0.6666666667 0.3333333333 0'],
    mesh: '2 2 2 0 0 1',
    // The kink keeps pw.x from getting below 10⁻⁷ Ry.
    threshold: 1e-5,
    system: `ibrav = 4, a = 4.5, c = 2.6, ecutwfc = 30, noncolin = .true., ${spins.join(', ')}, ${metal('gauss')}`,
  });
  // The gradients that turn m lower the exchange energy, and pw.x leaves them out.
  const gain = (peer.energy - run.result.energy.value) / 3;
  expect(gain).toBeGreaterThan(0);
  expect(gain).toBeLessThan(0.01);
});

test('a ferromagnet with spin-orbit coupling and PBE converges, to the energy of pw.x', async (context) => {
  needReferenceData(context);
  writeFileSync(
    join(folder, 'Fe.fr.UPF'),
    gunzipSync(readFileSync(referencePath('pseudodojo/fr/Fe.upf.gz'))),
  );
  const { peer, run } = await both(context, {
    ...{ pseudo: 'Fe.fr.UPF', from: folder, atoms: ['0 0 0'], mesh: '2 2 2 0 0 0', threshold: 1e-9 },
    system: `ibrav = 3, a = 2.87, ecutwfc = 60, ${SPIN_ORBIT}, starting_magnetization(1) = 0.2, ${metal('gauss')}`,
  });
  expect(run.result.history.length).toBeLessThan(20);
  expect(run.result.moments.value[0][2]).toBeGreaterThan(1);
  expect(Math.abs(run.result.energy.value - peer.energy)).toBeLessThan(3e-4);
});

test('cube files hold what those of pp.x do', async (context) => {
  const system = `ibrav = 3, a = 2.87, ecutwfc = 40, noncolin = .true., starting_magnetization(1) = 0.4, angle1(1) = 50, angle2(1) = 20, ${metal('gauss')}`;
  const { run } = await both(context, {
    pseudo: 'Fe.lda.UPF',
    from: folder,
    atoms: ['0.1 0.2 0.3'],
    system: `${system}, nosym = .true.`,
  });
  const cubes = await encodeCubes(run, { runner });
  for (const [name, plot] of Object.entries({
    density: '0',
    potential: '1',
    'magnetization-x': '13, spin_component = 1',
    'field-y': '18, spin_component = 2',
  })) {
    runEspresso(
      'pp.x',
      folder,
      `&inputpp\nplot_num = ${plot}\n/\n&plot\niflag = 3, output_format = 6, fileout = 'peer.cube'\n/\n`,
    );
    writeFileSync(join(folder, 'own.cube'), cubes[`${name}.cube`]);
    const [peer, own] = await Promise.all(
      ['peer.cube', 'own.cube'].map((file) => readGrid(fileSource(join(folder, file)))),
    );
    expect(maxDifference(own.lattice, peer.lattice)).toBeLessThan(1e-4);
    expect(
      maxDifference(own.values, peer.values) / Math.max(...peer.values.map(Math.abs)),
      name,
    ).toBeLessThan(5e-3);
  }
});
