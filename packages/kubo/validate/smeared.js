// How the error bars of the other responses compare with the true errors, one level or frequency at a time.
import * as kubo from '@hall/kubo/node';
import { bundledModel } from '@hall/wannier/node';
import { crystals } from '../test/crystals.js';
import { summarise } from './error-bars.js';

/** The model and its reference mesh. */
const SYSTEMS = [
  ['Pt', 192],
  ['Cu', 288],
  ['Fe', 192],
  ['ferromagnet', 256],
  ['square sheet', 2000],
];

const atLevel = (fermi) => ({ fermi, relative: true });
const OFFSETS = [-1.3, -0.9, -0.4, 0, 0.3, 0.6];

/** The function, its options, those for a list of rows, the rows, and the numbers to compare in one row. */
const RESPONSES = {
  'density of states': [
    kubo.densityOfStates,
    {},
    atLevel,
    OFFSETS,
    ({ dos, electrons }) => [[dos], [electrons]],
  ],
  transport: [
    kubo.transportCoefficients,
    { broadening: 0.05, hall: false, responses: ['orbital'] },
    atLevel,
    OFFSETS,
    ({ longitudinal, timeOdd }) => [
      [longitudinal, 0, 0],
      [timeOdd.orbital, 2, 0, 0],
    ],
  ],
  thermoelectric: [
    kubo.thermoelectricHall,
    { broadening: 0.025, responses: ['charge', 'orbital'] },
    atLevel,
    OFFSETS,
    ({ nernst, thermalHall }) =>
      [
        [nernst.orbital, 2, 0, 1],
        [nernst.charge, 0, 1],
        [thermalHall, 0, 1],
      ].map(([{ value, error }, ...path]) => [{ value: value[0], error: error[0] }, ...path]),
  ],
  optical: [
    kubo.opticalConductivity,
    { broadening: 0.05 },
    (frequencies) => ({ frequencies }),
    [0.5, 1, 1.5, 2.2, 3, 4],
    ({ symmetric, antisymmetric }) => [
      [symmetric.real, 0, 0],
      [antisymmetric.imaginary, 0, 1],
    ],
  ],
};

const read = ([quantity, ...path], kind, row) =>
  path.reduce((nested, index) => nested[index], quantity[kind][row]);

export async function checkSmearedErrorBars() {
  const table = {};
  for (const [response, [compute, options, ofRows, rows, quantities]] of Object.entries(RESPONSES)) {
    const cases = [];
    for (const [name, mesh] of SYSTEMS) {
      const model = crystals[name]?.() ?? (await bundledModel(name));
      const reference = quantities(await compute(model, { ...options, ...ofRows(rows), mesh }));
      for (const [row, energy] of rows.entries()) {
        const coarse = { mesh: model.dimensions === 2 ? 100 : 40 };
        quantities(await compute(model, { ...options, ...ofRows([energy]), ...coarse })).forEach(
          (found, i) => {
            const [bar, error] = [
              read(found, 'error', 0),
              read(found, 'value', 0) - read(reference[i], 'value', row),
            ];
            // Symmetry or a gap makes some exact.
            if (Math.max(bar, Math.abs(error)) > 1e-9) cases.push({ ratio: Math.abs(error) / bar });
          },
        );
      }
    }
    table[response] = summarise(cases);
  }
  console.table(table);
  return Object.values(table).every((row) => row['within two bars, %'] >= 90);
}
