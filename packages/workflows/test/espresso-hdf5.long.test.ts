// Save folders in HDF5, and those of Γ alone.
import { readEspressoOrbitals } from '@hall/cdft/node';
import { cpSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runEspresso } from '../../../tools/testing/pw.js';
import { wfcAsHdf5 } from '../../../tools/testing/wfc-hdf5.js';
import { inputOf, IRON, needEspresso, subfolder } from './support.js';

function saved(name, system, kPoints = 'automatic\n2 2 2 0 0 0') {
  runEspresso(
    'pw.x',
    subfolder(name),
    inputOf({ ...IRON, system: `ibrav=3 a=2.87 ecutwfc=20 ${system}`, kPoints }),
  );
  return join(subfolder(name), 'pwscf.save');
}

async function converted(from) {
  const to = from.replace('pwscf.save', 'hdf5/pwscf.save');
  cpSync(from, to, { recursive: true });
  for (const name of readdirSync(to).filter((each) => /^wfc.*dat$/.test(each))) {
    writeFileSync(join(to, name.replace('.dat', '.hdf5')), await wfcAsHdf5(readFileSync(join(to, name))));
    rmSync(join(to, name));
  }
  return to;
}

async function contentOf(folder) {
  const { read, ...orbitals } = await readEspressoOrbitals(folder);
  const states = [];
  for (const spin of orbitals.energies.keys())
    for (const point of orbitals.kPoints.keys()) states.push(await read(spin, point));
  return { ...orbitals, states };
}

test('a collinear folder gives the states of its binary files, and mixed files are refused', async (context) => {
  needEspresso(context);
  const binary = saved('collinear', 'nspin=2 starting_magnetization(1)=0.4');
  const folder = await converted(binary);
  expect(await contentOf(folder)).toEqual(await contentOf(binary));
  const file = (name) => join(folder, name);
  cpSync(file('wfcup2.hdf5'), file('wfcdw2.hdf5'));
  await expect(contentOf(folder)).rejects.toThrow(/wfcdw2.hdf5: .* another k-point or spin/);
  writeFileSync(file('wfcup2.hdf5'), readFileSync(file('wfcup2.hdf5')).subarray(0, 9000));
  await expect(contentOf(folder)).rejects.toThrow(/wfcup2.hdf5: /);
  renameSync(file('wfcup2.hdf5'), file('wfcup1.dat'));
  await expect(contentOf(folder)).rejects.toThrow(/both in .dat and in .hdf5/);
  rmSync(file('wfcup1.dat'));
  await expect(contentOf(folder)).rejects.toThrow(/there is no wfcup2.hdf5/);
});

test('a noncollinear folder gives the states of its binary files', async (context) => {
  needEspresso(context);
  const binary = saved(
    'spinors',
    'noncolin=.true. starting_magnetization(1)=0.4 angle1(1)=90',
    'automatic\n2 1 1 0 0 0',
  );
  expect(await contentOf(await converted(binary))).toEqual(await contentOf(binary));
});

test('the real orbitals of K_POINTS gamma span the complex ones of the same point', async (context) => {
  needEspresso(context);
  // Without a centre of inversion at the origin, the coefficients are complex.
  const crystal = {
    ...IRON,
    atoms: ['0.1 0.2 0.35'],
    system: 'ibrav=3 a=2.87 ecutwfc=20 nbnd=9 nosym=.true.',
  };
  const [half, whole] = ['gamma', 'automatic\n1 1 1 0 0 0'].map((kPoints, i) => {
    runEspresso('pw.x', subfolder(`gamma-${i}`), inputOf({ ...crystal, kPoints }));
    return join(subfolder(`gamma-${i}`), 'pwscf.save');
  });
  const [real, complex] = [await contentOf(half), await contentOf(whole)];
  expect(await contentOf(await converted(half))).toEqual(real);
  expect([real.mesh, real.states[0].waves.length]).toEqual([[1, 1, 1], complex.states[0].waves.length]);
  const bandOf = ({ states: [{ waves, coefficients }] }, band) =>
    new Map(
      Array.from({ length: waves.length / 3 }, (_, g) => [
        waves.subarray(3 * g, 3 * g + 3).join(),
        coefficients.subarray(2 * ((band * waves.length) / 3 + g)),
      ]),
    );
  // The s band and the five d bands lie far below the others.
  const lowest = [0, 1, 2, 3, 4, 5];
  for (const a of lowest.map((band) => bandOf(real, band))) {
    const shares = lowest.map((band) => {
      let [re, im] = [0, 0];
      for (const [wave, [x, y]] of bandOf(complex, band)) {
        const [u, v] = a.get(wave);
        [re, im] = [re + u * x + v * y, im + u * y - v * x];
      }
      return re ** 2 + im ** 2;
    });
    expect(shares.reduce((sum, share) => sum + share)).toBeCloseTo(1, 6);
  }
});
