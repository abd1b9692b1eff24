// Against an independent NumPy solution of the same equations.
import { dot, type Vec3 } from '@hall/core';
import {
  phononChernNumbers,
  phononHall as onWasm,
  phononModes,
  selfConsistentPhonons,
  spinPhononCoupling,
} from '@hall/phonon';
import { phononHall, readAnharmonicModel, readPhononModel } from '@hall/phonon/node';
import { beforeEach, describe, expect, test } from 'vitest';
import { maxDifference, needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { theta } from '../dist/kernels/bose.js';
import { expected } from './files-support.js';
import { honeycomb, RAD_PER_PS, relativeError, uniformCoupling, xy } from './hall-support.js';

const salt = () => readPhononModel(referencePath('phonon/NaCl-phonopy/phonopy_params.yaml'));

beforeEach(needReferenceData);

test('Θ', () => {
  const { x, value, tolerance_relative: tolerance } = expected('theta');
  expect(relativeError(x.map(theta), value)).toBeLessThan(tolerance);
});

describe.each([0, 1, 2])('honeycomb case %i', (index) => {
  function setUp() {
    const { cases, tolerance_relative: tolerance } = expected('honeycomb');
    const reference = cases[index];
    const model = honeycomb(reference.masses_u, reference.s);
    return { reference, tolerance, model, coupling: uniformCoupling(reference.h_rad_per_s) };
  }

  test.for([
    ['the default kernels', phononHall],
    ['wasm', onWasm],
  ] as const)('κ on %s', async ([, solve]) => {
    const { reference, tolerance, model, coupling } = setUp();
    const { kappa } = await solve(model, { coupling, eta: 0, mesh: 48, temperature: reference.T });
    expect(kappa.unit).toBe('W/K');
    expect(relativeError(xy(kappa), reference.kappa_xy)).toBeLessThan(tolerance);
  });

  test('Chern numbers', () => {
    const { reference, model, coupling } = setUp();
    expect(phononChernNumbers(model, { coupling }).chern).toEqual(reference.chern);
  });

  test('frequencies and curvatures at one point', () => {
    const { reference, tolerance, model, coupling } = setUp();
    const point = reference.single_point;
    const q = model.lattice.map((row) => dot(row, [...point.q_cartesian_per_A, 0] as Vec3) / (2 * Math.PI));
    const { frequencies, curvature } = phononModes(model, [q as Vec3], { coupling, eta: 0 });
    const rates = frequencies.value[0].map((value) => RAD_PER_PS * value);
    expect(relativeError(rates, point.frequencies_rad_per_ps)).toBeLessThan(tolerance);
    const along = curvature.value[0].map((vector) => vector[2]);
    expect(relativeError(along, point.berry_curvature_z_A2)).toBeLessThan(tolerance);
  });
});

describe('NaCl', () => {
  test('the coupling, and all twelve modes at one point', async () => {
    const { q, B: field, A_xy_rad_per_s: coupling, ...point } = expected('nacl_kappa').single_point;
    const model = await salt();
    const found = spinPhononCoupling(model, field).value.map((block) => block[0][1]);
    expect(relativeError(found, [coupling.Na, coupling.Cl])).toBeLessThan(1e-6);
    const { frequencies, curvature } = phononModes(model, [q.map((x: number) => -x), q], {
      field,
      nac: 'wang',
    });
    const both = ([mirrored, own]: number[][]) => [...mirrored.map((x) => -x).reverse(), ...own];
    expect(maxDifference(both(frequencies.value), point.frequencies_cm1)).toBeLessThan(1e-4);
    const along = curvature.value.map((modes) => modes.map((vector) => vector[2]));
    expect(relativeError(both(along), point.berry_curvature_z_A2)).toBeLessThan(1e-4);
  });

  test.for(['phonopy_params.yaml', 'FORCE_SETS'])('κ from %s', async (name) => {
    const model = await readPhononModel(referencePath('phonon/NaCl-phonopy', name));
    const { cases, tolerance_relative: tolerance } = expected('nacl_kappa');
    for (const { mesh, B: field, T: temperature, ...reference } of cases) {
      const { kappa, acoustic, optical } = await phononHall(model, { mesh, field, temperature, nac: 'wang' });
      expect(relativeError(xy(kappa), reference.kappa_xy)).toBeLessThan(tolerance);
      const positive = xy(acoustic).map((value, at) => value + xy(optical)[at]);
      expect(relativeError(positive, reference.kappa_xy_positive_branches_only)).toBeLessThan(tolerance);
    }
  });

  test('κ against the mesh and η', async () => {
    const model = await salt();
    const { mesh_and_eta_dependence: cases, tolerance_relative: tolerance } = expected('nacl_kappa');
    for (const { mesh, B: field, T: temperature, eta_cm1: eta, kappa_xy: reference } of cases) {
      const { kappa } = await phononHall(model, { mesh, field, temperature, eta, nac: 'wang' });
      expect(relativeError(xy(kappa), reference)).toBeLessThan(tolerance);
    }
  });
});

test('κ of SrTiO3, from self-consistent phonons of our own and of ALAMODE', async () => {
  const { cases, tolerance_relative: tolerance } = expected('srtio3_kappa');
  const path = (name: string) => referencePath('phonon/SrTiO3', name);
  const { models } = await selfConsistentPhonons(await readAnharmonicModel(path('STO_anharm.xml.gz')), {
    temperature: [100, 300],
    mesh: 2,
    nac: 'wang',
  });
  for (const { correction, T: temperature, mesh, kappa_xy: reference } of cases) {
    const model = correction.endsWith('.gz')
      ? await readPhononModel(path('STO222.xml'), { temperature, correction: path(correction) })
      : models.find((each) => each.temperature === temperature)!;
    const { kappa } = await phononHall(model, { mesh, field: 15, nac: 'wang' });
    expect(relativeError(xy(kappa), [reference])).toBeLessThan(tolerance);
  }
});
