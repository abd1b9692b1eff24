// Every response that postw90 also computes, in both programs, from the same checkpoint files.
import * as kubo from '@hall/kubo/node';
import { readModel } from '@hall/wannier/node';
import { checkpointOf, keywords, runPostw90 } from '../../../tools/testing/postw90.js';
import { linePoints, PLANE, SETTINGS } from '../test/postw90-maps.js';

const evenly = (from, to, count) =>
  Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));

const kuboLines = (task, mesh, width, rest) =>
  keywords({
    ...{ berry: true, berry_task: task, berry_kmesh: mesh },
    ...{ kubo_adpt_smr: false, kubo_smr_fixed_en_width: width, kubo_eigval_max: 1000, ...rest },
  });

const onMesh = (compute, options) => (model, backend) =>
  compute(model, { mesh: 32, symmetry: false, threads: 1, backend, ...options });
const cubes = { sizes: [2, 12], points: (mesh) => mesh ** 3 };
const curvature = { components: ['yz', 'zx', 'xy'], bands: [] };

/** postw90 runs at two `sizes`, whose difference leaves out its set-up. */
export const JOBS = {
  'Anomalous Hall': {
    ...cubes,
    model: 'Fe-small',
    settings: (mesh) => kuboLines('ahc', mesh, 0.025),
    hall: onMesh(kubo.hallConductivity, { responses: ['charge'] }),
  },
  "Spin Hall, Qiao's method": {
    ...cubes,
    model: 'Pt-small',
    settings: (mesh) => kuboLines('shc', mesh, 0.025),
    hall: onMesh(kubo.hallConductivity, { responses: ['spin'], spinCurrent: 'qiao', broadening: 0.025 }),
  },
  'Optical, 161 frequencies': {
    ...cubes,
    model: 'Fe-small',
    settings: (mesh) =>
      kuboLines('kubo', mesh, 0.1, { kubo_freq_min: 0, kubo_freq_max: 8, kubo_freq_step: 0.05 }),
    hall: onMesh(kubo.opticalConductivity, { lineShape: 'gaussian', frequencies: evenly(0, 8, 161) }),
  },
  'Density of states with spin': {
    ...cubes,
    model: 'Fe-small',
    settings: (mesh) =>
      keywords({
        ...{
          dos: true,
          dos_kmesh: mesh,
          dos_adpt_smr: false,
          dos_smr_fixed_en_width: 0.05,
          spin_decomp: true,
        },
        ...{ dos_energy_min: 4, dos_energy_max: 24, dos_energy_step: 0.05 },
      }),
    hall: onMesh(kubo.densityOfStates, { fermi: evenly(4, 24, 401) }),
  },
  'Longitudinal (BoltzWann)': {
    ...cubes,
    model: 'Fe-small',
    settings: (mesh) =>
      keywords({
        ...{
          boltzwann: true,
          boltz_kmesh: mesh,
          boltz_mu_min: 12.5,
          boltz_mu_max: 14.5,
          boltz_mu_step: 0.02,
        },
        ...{ boltz_temp_min: 300, boltz_temp_max: 300, boltz_temp_step: 1 },
      }),
    hall: onMesh(kubo.transportCoefficients, {
      ...{ fermi: evenly(12.5, 14.5, 101), broadening: 0.066, responses: ['charge'] },
      ...{ interband: false, hall: false, position: false },
    }),
  },
  'Curvature on a plane': {
    model: 'Fe-small',
    sizes: [2, 32],
    points: (steps) => (steps + 1) ** 2,
    settings: SETTINGS.kslice,
    hall: (model, backend) => kubo.curvatureOnPlane(model, { ...curvature, ...PLANE, mesh: 200, backend }),
  },
  'Curvature on a path': {
    model: 'Fe-small',
    sizes: [2, 1002],
    points: (steps) => steps + 1,
    settings: SETTINGS.kpath,
    hall: (model, backend) =>
      kubo.curvatureAlongPath(model, { kPoints: linePoints(4000) }, { ...curvature, backend }),
  },
};

/** The best µs per k-point of postw90, and of hall on each back end. They take turns. */
export async function timeJob({ model: name, sizes, points, settings, hall }, backends, rounds = 3) {
  const model = await readModel(checkpointOf(name), { positionFormula: 'plain' });
  const seconds = [Infinity, Infinity];
  const own = backends.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    sizes.forEach((size, i) => (seconds[i] = Math.min(seconds[i], runPostw90(name, settings(size)).seconds)));
    for (const [i, backend] of backends.entries()) {
      const { timing } = await hall(model, backend);
      own[i] = Math.min(own[i], (1e6 * timing.seconds) / timing.kPoints);
    }
  }
  return { peer: (1e6 * (seconds[1] - seconds[0])) / (points(sizes[1]) - points(sizes[0])), own };
}
