// Models from checkpoints against postw90: its stored result for Fe, and runs of it where it is installed.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import {
  type BlochModel,
  determinant,
  E2_OVER_H,
  forEachTerm,
  OperatorBuilder,
  toCartesian,
  type Vec3,
  vec3,
} from '@hall/core';
import { hallConductivity } from '@hall/kubo';
import { blochMatrix, hermitianEigensystem } from '@hall/linalg';
import { readModel } from '@hall/wannier/node';
import { beforeEach, describe, expect, test } from 'vitest';
import { hasProgram, maxDifference, needReferenceData, referencePath } from '../../../tools/testing/index.js';
import {
  asBinary,
  fixed,
  makeRun,
  parentModel,
  product,
  type RunSettings,
} from '../../wannier/test/checkpoint-run.js';
import { temporaryFolder } from '../../wannier/test/support.js';

const IRON = referencePath('wannier', 'Fe-small');
const SILICON = '/usr/share/doc/wannier90/examples/example03';

/** σ_yz, σ_zx and σ_xy in S/cm. */
async function hallVector(model: BlochModel, mesh: number | Vec3): Promise<number[]> {
  const { charge } = await hallConductivity(model, { mesh, symmetry: false, responses: ['charge'] });
  const [sigma] = charge!.value;
  return [sigma[1][2], sigma[2][0], sigma[0][1]];
}

/** Re σ_xx = (π e²/ħ N V) Σ_k,n≤F<m (E_m − E_n) |r_nm|² δ(E_m − E_n − ħω) in S/cm, for one spin and a Gaussian δ of 1 eV. */
function absorption(model: BlochModel, count: number, photon: number): number {
  const { hamiltonian, lattice, centres, position, fermiEnergy } = model;
  const builder = new OperatorBuilder(hamiltonian.size);
  forEachTerm(hamiltonian, (cell, i, j, re, im) => {
    const distance = toCartesian(cell, lattice)[0] + centres[j][0] - centres[i][0];
    builder.add(cell, i, j, -distance * im, distance * re);
  });
  const operators = [builder.build(), position![0]];
  let sum = 0;
  for (let point = 0; point < count ** 3; point++) {
    const k = vec3((axis) => (Math.floor(point / count ** axis) % count) / count);
    const { values, vectors } = hermitianEigensystem(blochMatrix(hamiltonian, k));
    const [velocity, A] = operators.map((operator) =>
      product(vectors.adjoint(), blochMatrix(operator, k), vectors),
    );
    for (const [n, lower] of values.entries()) {
      for (const [m, upper] of values.entries()) {
        if (lower > fermiEnergy! || upper < fermiEnergy!) continue;
        const gap = upper - lower;
        sum +=
          gap *
          A.get(n, m)
            .add(velocity.get(n, m).mul(0, 1 / gap))
            .abs() **
            2 *
          Math.exp(-((gap - photon) ** 2));
      }
    }
  }
  return (sum * 2 * Math.PI ** 1.5 * E2_OVER_H * 1e8) / (count ** 3 * Math.abs(determinant(lattice)));
}

test("Fe has postw90's anomalous Hall vector", async (context) => {
  needReferenceData(context);
  const expected = JSON.parse(readFileSync(referencePath('wannier', 'expected-postw90.json'), 'utf8'));
  const vector = await hallVector(await readModel(join(IRON, 'Fe.chk.gz'), { positionFormula: 'plain' }), 16);
  expect(maxDifference(vector, expected['Fe-small anomalous'].yz_zx_xy)).toBeLessThan(1e-3);
});

describe('beside postw90.x', () => {
  beforeEach((context) => context.skip(!hasProgram('postw90.x'), 'postw90.x is not installed'));

  /** A seed in a folder of its own, with copies of some files. */
  function seedIn(name: string, from?: string, wanted = /./) {
    const cwd = temporaryFolder();
    for (const file of from ? readdirSync(from).filter((one) => wanted.test(one)) : []) {
      const bytes = readFileSync(join(from!, file));
      writeFileSync(join(cwd, file.replace(/\.gz$/, '')), file.endsWith('.gz') ? gunzipSync(bytes) : bytes);
    }
    const path = join(cwd, name);
    return {
      path,
      text: (suffix: string) => readFileSync(path + suffix, 'utf8'),
      add: (lines: string) => writeFileSync(`${path}.win`, `\n${lines}\n`, { flag: 'a' }),
      run: (program: string, ...flags: string[]) =>
        execFileSync(program, [...flags, name], { cwd, stdio: 'ignore' }),
    };
  }
  type Seed = ReturnType<typeof seedIn>;

  /** Gives postw90's vector. */
  async function expectSameVector(seed: Seed, mesh: Vec3, settings: string): Promise<number[]> {
    const win = seed.text('.win');
    seed.add(`berry = true\nberry_task = ahc\nberry_kmesh = ${mesh.join(' ')}\n${settings}`);
    if (!settings.includes('transl_inv')) seed.add('transl_inv = false');
    seed.run('postw90.x');
    const expected = /={10} +(\S+) +(\S+) +(\S+)/
      .exec(seed.text('.wpout').split('AHC (S/cm)').at(-1)!)!
      .slice(1)
      .map(Number);
    const vector = await hallVector(await readModel(`${seed.path}.chk`), mesh);
    writeFileSync(`${seed.path}.win`, win);
    expect(maxDifference(vector, expected)).toBeLessThan(1e-3);
    return expected;
  }

  test('Fe with transl_inv, and the spin of its bands', async (context) => {
    needReferenceData(context);
    const seed = seedIn('Fe', IRON, /\.(chk|eig|mmn|spn|win)/);
    const path = 'begin kpoint_path\nA 0.1 0.2 0.3 B 0.4 -0.1 0.2\nend kpoint_path';
    const axis = 'spin_axis_polar = 60\nspin_axis_azimuth = 30';
    seed.add(
      `kpath = true\nkpath_task = bands\nkpath_bands_colour = spin\nkpath_num_points = 4\n${path}\n${axis}`,
    );
    await expectSameVector(seed, [6, 6, 6], 'transl_inv = true');

    // Wannier90's own converters write the text forms.
    for (const program of ['w90chk2chk.x', 'w90spn2spn.x']) seed.run(program, '-export');
    for (const suffix of ['.chk', '.spn', '.mmn']) rmSync(seed.path + suffix);
    const model = await readModel(seed.path);
    const rowsOf = (text: string) =>
      text
        .trim()
        .split(/\s*\n\s*/)
        .map((line) => line.split(/\s+/).map(Number));
    const kPoints = rowsOf(seed.text('-path.kpt')).slice(1);
    const rows = rowsOf(seed.text('-bands.dat'));
    const direction = [0.75, Math.sqrt(3) / 4, 0.5];
    kPoints.forEach(([x, y, z], point) => {
      const { vectors } = hermitianEigensystem(blochMatrix(model.hamiltonian, [x, y, z]));
      const spins = model.spin!.components.map((S) =>
        product(vectors.adjoint(), blochMatrix(S, [x, y, z]), vectors),
      );
      const found = model.centres.map((_, n) =>
        spins.reduce((sum, S, c) => sum + 2 * direction[c] * S.get(n, n).re, 0),
      );
      const expected = found.map((_, n) => rows[n * kPoints.length + point][2]);
      expect(maxDifference(found, expected)).toBeLessThan(1e-6);
    });
  });

  test("Wannier90's silicon, whose functions lie away from the origin", async (context) => {
    context.skip(!existsSync(join(SILICON, 'silicon.mmn.gz')), "Wannier90's examples are not installed");
    const seed = seedIn('silicon', SILICON);
    seed.add('fermi_energy = 4');
    seed.run('wannier90.x');
    // Time reversal cancels the Hall vector, so the optical conductivity stands in for it.
    const optical =
      'kubo_adpt_smr = false\nkubo_smr_type = gauss\nkubo_smr_fixed_en_width = 1\nkubo_eigval_max = 100';
    seed.add(
      `berry = true\nberry_task = kubo\nberry_kmesh = 3\nkubo_freq_min = 4\nkubo_freq_max = 5\n${optical}`,
    );
    const values = [];
    const win = seed.text('.win');
    for (const keyword of [false, true]) {
      writeFileSync(`${seed.path}.win`, `${win}transl_inv = ${keyword}\n`);
      seed.run('postw90.x');
      const [photon, expected] = seed.text('-kubo_S_xx.dat').trim().split(/\s+/).map(Number);
      values.push(absorption(await readModel(`${seed.path}.chk`), 3, photon));
      expect(values.at(-1) / expected).toBeCloseTo(1, 6);
    }
    expect(Math.abs(values[0] / values[1] - 1)).toBeGreaterThan(1e-4);
  });

  const hexagonal = [
    [3, 0, 0],
    [-1.5, 1.5 * Math.sqrt(3), 0],
    [0, 0, 15],
  ];
  test.each<[string, RunSettings, string]>([
    [
      'a triclinic crystal of two atoms',
      { parent: parentModel({ origin: [0.1, 0.3, 0.2] }), shuffled: true },
      '',
    ],
    [
      'a slab',
      {
        parent: parentModel({
          lattice: hexagonal,
          axes: 2,
          origin: [0.3, 0.3, 0.05],
          apart: [0.2, 0.1, 0.02],
        }),
        mesh: [4, 4, 1],
      },
      '',
    ],
    ['a shifted mesh', { shift: [0.5, 0.5, 0.5] }, 'use_ws_distance = false'],
  ])('%s, through wannier90.x', async (_, given, keywords) => {
    const seed = seedIn('x');
    const settings = { ...given, coreBands: 1 };
    const { win, kPoints } = makeRun({ ...settings, steps: [] });
    const atoms = 'begin atoms_frac\nH 0 0 0\nend atoms_frac\nbegin projections\nH:s;pz\nend projections';
    seed.add(
      `${win}${atoms}\nexclude_bands = 1,2\ndis_win_min = -20\nfermi_energy = 0\nnum_iter = 0\n${keywords}`,
    );
    seed.run('wannier90.x', '-pp');
    const { mesh = [3, 4, 3] } = settings;
    const steps = [
      ...seed
        .text('.nnkp')
        .split('begin nnkpts')[1]
        .matchAll(/^ +1 +(\d+) +(\S+) +(\S+) +(\S+)/gm),
    ].map(([, neighbour, ...fold]) =>
      fold.map((G, a) => Math.round((kPoints[+neighbour - 1][a] + +G - kPoints[0][a]) * mesh[a])),
    );
    const { eig, mmn, spn, states } = makeRun({ ...settings, steps });
    const projections = states.flatMap(({ gauge }, k) =>
      [0, 1, 2, 3].flatMap((j) =>
        [0, 1, 2, 3, 4].map((n) => {
          const { re, im } = n === 0 ? { re: 0, im: 0 } : gauge.get(n - 1, j);
          return `${n + 1} ${j + 1} ${k + 1}${fixed(re)}${fixed(im)}\n`;
        }),
      ),
    );
    const amn = `projections\n5 ${kPoints.length} 4\n${projections.join('')}`;
    for (const [suffix, content] of Object.entries({ eig, mmn, amn, spn: asBinary(spn) })) {
      writeFileSync(`${seed.path}.${suffix}`, content);
    }
    seed.run('wannier90.x');
    const sum: Vec3 = [7, 7, mesh[2] === 1 ? 1 : 7];
    const [plain, logarithmic] = [
      await expectSameVector(seed, sum, ''),
      await expectSameVector(seed, sum, 'transl_inv = true'),
    ];
    expect(maxDifference(plain, logarithmic)).toBeGreaterThan(0.01);
    const shifted = await expectSameVector(seed, sum, 'scissors_shift = 0.6\nnum_valence_bands = 2');
    expect(maxDifference(plain, shifted)).toBeGreaterThan(0.01);
  });
});
