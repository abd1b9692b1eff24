// The cases on which error bars are judged. A system has a `model`, a function to `compute` with its `options`, the
// levels or frequencies to try one at a time, its `runs`, and the `exact` values or the mesh of a `reference`.
import { BOLTZMANN } from '@hall/core';
import { cone, inMetal, LAYER_QUANTUM, nodalLine, overPocket, pocket, SIDE, weyl } from '../test/cones.js';
import { crystals } from '../test/crystals.js';
import { haldane, kaneMele, rashbaGraphene } from '../test/models.js';
import { wannier90Model } from '../../../tools/testing/models/index.js';

/** The components that are compared, as paths in a result. The row follows the part before the colon. */
export const COMPARED = {
  hallConductivity: ['charge:0.1', 'spin:2.0.1', 'orbital:2.0.1'],
  densityOfStates: ['dos:', 'electrons:'],
  transportCoefficients: ['longitudinal:0.0', 'timeOdd.orbital:2.0.0'],
  thermoelectricHall: ['nernst.charge:0.1', 'nernst.orbital:2.0.1', 'thermalHall:0.1'],
  opticalConductivity: ['symmetric.real:0.0', 'antisymmetric.imaginary:0.1'],
};

const REFINED = { tolerance: 0.02, maxPoints: 2e5 };
const RUNS = { 2: [{ mesh: 100 }, { mesh: 75 }, REFINED], 3: [{ mesh: 32 }, { mesh: 25 }, REFINED] };

const OFFSETS = [-1.3, -0.9, -0.4, 0, 0.3, 0.6];

/** In eV. */
const GAPS = [1e-5, 1e-4, 1e-3, 0.01, 0.03, 0.1];

const named = (name) => ({ name, model: async () => crystals[name]?.() ?? wannier90Model(name) });
const runsOf = (name) => RUNS[name.endsWith('sheet') ? 2 : 3];

function* metals() {
  for (const [name, temperature, broadening, reference] of [
    ['Pt', 0, 0, 256],
    ['Pt', 300, 0.025, 192],
    ['Cu', 100, 0.025, 256],
    ['Fe', 0, 0.05, 256],
    ['Fe', 300, 0.025, 224],
    ['ferromagnet', 0, 0, 320],
    ['hexagonal', 50, 0.01, 256],
    ['noncollinear', 300, 0, 160],
    ['square sheet', 0, 0, 3000],
  ]) {
    const options = { temperature, broadening };
    const rows = [-0.9, 0, 0.6];
    yield {
      kind: 'Metals, Hall',
      ...named(name),
      compute: 'hallConductivity',
      options,
      rows,
      runs: runsOf(name),
      reference,
    };
  }
  for (const [name, reference] of [
    ['Pt', 192],
    ['Cu', 256],
    ['Fe', 192],
    ['ferromagnet', 256],
    ['square sheet', 2000],
  ]) {
    const system = {
      ...named(name),
      rows: OFFSETS,
      runs: (name.endsWith('sheet') ? [100, 75] : [40, 31]).map((mesh) => ({ mesh })),
      reference,
    };
    for (const [kind, compute, options, rows = OFFSETS] of [
      ['states', 'densityOfStates', {}],
      ['transport', 'transportCoefficients', { broadening: 0.05, hall: false, responses: ['orbital'] }],
      ['thermoelectric', 'thermoelectricHall', { broadening: 0.025, responses: ['charge', 'orbital'] }],
      ['optical', 'opticalConductivity', { broadening: 0.05 }, [0.5, 1, 1.5, 2.2, 3, 4]],
    ])
      yield { ...system, kind: `Metals, ${kind}`, compute, options, rows };
  }
}

function* narrowGaps() {
  const system = (name, model, exact, rest) => ({
    kind: 'Narrow gaps, Hall',
    name,
    model: () => model,
    compute: 'hallConductivity',
    rows: [0],
    runs: RUNS[model.dimensions],
    exact: () => exact,
    ...rest,
  });
  for (const gap of GAPS) {
    const coupling = gap / (6 * Math.sqrt(3));
    const asFile = (model) => ({ ...model, exact: false });
    yield system(`Haldane, ${gap} eV`, asFile(haldane(coupling, 0)), [1]);
    yield system(`Kane-Mele, ${gap} eV`, asFile(kaneMele(coupling, 0)), [0, -1]);
    yield system(`Rashba graphene, ${gap} eV`, asFile(rashbaGraphene(0.5, gap / 3)), [-2]);
    yield system(`one cone, ${gap} eV`, cone(gap), [1]);
    yield system(`a trivial cone, ${gap} eV`, cone(-gap, { at: [0.4, 1.3] }), [0]);
    yield system(
      `a flat and tilted cone, ${gap} eV`,
      cone(gap, { at: [1.1, 2.9], slow: 0.2, tilt: 0.5 }),
      [1],
    );
    yield system(`a nodal line, ${gap} eV`, nodalLine(gap), [LAYER_QUANTUM]);
    yield system(`a nodal line in a metal, ${gap} eV`, inMetal(nodalLine(gap)), [LAYER_QUANTUM]);
    yield system(`a straight nodal line, ${gap} eV`, nodalLine(gap, 0), [LAYER_QUANTUM]);
  }
  for (const half of [0.05, 0.3, 1.1])
    yield system(`Weyl points ±${half}`, weyl(half), [(LAYER_QUANTUM * half) / Math.PI]);

  // A level beside the gap makes a pocket that holds part of the cone's flux.
  for (const gap of [0.01, 0.1]) {
    const system = { name: `one cone, ${gap} eV`, model: () => cone(gap), runs: RUNS[2], reference: 2400 };
    for (const [compute, options, rows] of [
      ['hallConductivity', { temperature: 100 }, [0, 0.03, -0.07, 0.15]],
      ['hallConductivity', { temperature: 50, broadening: 0.02 }, [0, 0.03, -0.07, 0.15]],
      ['densityOfStates', { smearing: 0.01 }, [0.03, -0.07, 0.15]],
      ['transportCoefficients', { temperature: 100, broadening: 0.02 }, [0, 0.03, -0.07]],
      ['thermoelectricHall', { temperature: 100 }, [0.01, 0.03, -0.07]],
      ['opticalConductivity', { broadening: 0.02 }, [0.02, 0.11, 0.25]],
    ])
      yield { ...system, kind: 'Cones, all responses', compute, options, rows };
  }
}

function* narrowPockets() {
  const [smearing, temperature, broadening] = [0.002, 30, 0.01];
  const kT = BOLTZMANN * temperature;
  for (const dimensions of [2, 3]) {
    const rows = dimensions === 2 ? [-0.003, 0.001, 0.004, 0.01, 0.03] : [-0.003, 0.004, 0.01, 0.03, 0.06];
    const system = {
      kind: 'Narrow pockets',
      name: `a pocket in ${dimensions} dimensions`,
      model: () => pocket(dimensions),
      rows,
      runs: RUNS[dimensions],
    };
    const over = (level, weight) => overPocket(dimensions, weight, level + 0.08);
    const bell = (level) => (energy) => 1 / (4 * kT * Math.cosh((energy - level) / (2 * kT)) ** 2);
    yield {
      ...system,
      compute: 'densityOfStates',
      options: { smearing },
      exact: (level) => [
        over(
          level,
          (energy) => Math.exp(-(((energy - level) / smearing) ** 2)) / (Math.sqrt(Math.PI) * smearing),
        ),
      ],
    };
    yield {
      ...system,
      compute: 'densityOfStates',
      options: { temperature },
      exact: (level) => [
        over(level, bell(level)),
        over(level, (energy) => 1 / (1 + Math.exp((energy - level) / kT))),
      ],
    };
    const drude = (2 * Math.PI * (dimensions === 2 ? 1 : LAYER_QUANTUM)) / (broadening * SIDE ** 2);
    yield {
      ...system,
      compute: 'transportCoefficients',
      options: { temperature, broadening, hall: false },
      exact: (level) => [drude * over(level, (energy, speed) => speed * bell(level)(energy))],
    };
  }
}

export const SYSTEMS = { metals, gaps: narrowGaps, pockets: narrowPockets };
