// The diagonal iteration against every block that ALAMODE stored for SrTiO3, and the dependence on path and mesh.
import { fileSource } from '@hall/core/node';
import { parseAlamode, phononFrequencies, selfConsistentPhonons } from '@hall/phonon';
import { readAnharmonicModel } from '@hall/phonon/node';
import { existsSync } from 'node:fs';
import { maxDifference, referencePath } from '../../../tools/testing/index.js';

const POINTS = [
  [0, 0, 0],
  [0.5, 0, 0],
  [0.5, 0.5, 0],
  [0.5, 0.5, 0.5],
  [0.1, 0.17, 0.22],
];

const pathOf = (name) => referencePath('phonon/SrTiO3', name);
const frequenciesOf = (model) => phononFrequencies(model, POINTS, { direction: [1, 0, 0] }).value;

function report(what, found, wanted, tolerance) {
  const error = maxDifference(found.map(frequenciesOf), wanted.map(frequenciesOf));
  console.log(`${error < tolerance ? 'ok  ' : 'FAIL'} ${what}: ${error.toExponential(1)} cm⁻¹`);
  if (!(error < tolerance)) process.exitCode = 1;
}

async function validate() {
  const model = await readAnharmonicModel(pathOf('STO_anharm.xml.gz'));
  const solve = (options) => selfConsistentPhonons(model, options);

  const temperature = Array.from({ length: 20 }, (_, step) => 50 * (step + 1));
  const files = ['STO222.xml', 'BORN', 'STO_scph2-2.scph_dfc2.gz'].map(pathOf).map(fileSource);
  const stored = [];
  for (const kelvin of temperature) stored.push(await parseAlamode(files, { temperature: kelvin }));
  const diagonal = await solve({ temperature, mesh: 2, selfEnergy: 'diagonal' });
  report('ALAMODE from 50 K to 1000 K', diagonal.models, stored, 0.01);

  const direct = await solve({ temperature: 50, mesh: 2, mixing: 1 });
  const cooled = await solve({ temperature: [50, 100, 200, 400], mesh: 2, mixing: 0.1 });
  report('50 K at once and by cooling', direct.models, cooled.models.slice(0, 1), 1e-3);

  console.log('The mode at R in cm⁻¹, at 100, 300 and 500 K:');
  const solutions = [];
  for (const mesh of [2, 4, 8, undefined]) {
    const { models, convergence } = await solve({ temperature: [100, 300, 500], ...(mesh && { mesh }) });
    const modes = models.map((each) => phononFrequencies(each, [POINTS[3]]));
    solutions.push(modes.map(({ value, modelError }) => ({ value: value[0][0], error: modelError[0][0] })));
    const cells = solutions
      .at(-1)
      .map(({ value, error }, t) => `${value.toFixed(1)} ± ${error.toFixed(1)} (${convergence[t].mesh[0]}³)`);
    console.log(`  ${mesh ? 'given  ' : 'default'}  ${cells.join('  ')}`);
  }
  const finest = solutions.pop();
  if (
    solutions.every((modes) =>
      modes.every(({ value, error }, t) => Math.abs(value - finest[t].value) < 2 * error),
    )
  )
    return;
  console.log('FAIL a given mesh is more than two bars from the finest');
  process.exitCode = 1;
}

if (existsSync(pathOf('BORN'))) await validate();
else console.log('Skipped the self-consistent phonons: the reference data in ../shared are absent.');
