// The forecast of each stage beside the CPU time and the disk that it then takes.
import { readDftInput } from '@hall/cdft/node';
import { crystalModel, dftExchangeModel, forecastCrystalModel, forecastExchangeModel } from '@hall/workflows';
import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { referencePath } from '../../../tools/testing/index.js';

const scratch = mkdtempSync(join(tmpdir(), 'hall-forecast-'));

function metal(element, set, system, mesh) {
  writeFileSync(
    join(scratch, 'pw.in'),
    `&control /\n&system nat=1 ntyp=1 occupations='smearing' degauss=0.02 ${system} /\n&electrons conv_thr=1e-8 /
ATOMIC_SPECIES\n${element} 1 ${element}.upf\nATOMIC_POSITIONS crystal\n${element} 0 0 0\nK_POINTS automatic\n${mesh} 0 0 0\n`,
  );
  return readDftInput(join(scratch, 'pw.in'), { pseudoFolder: referencePath('pseudodojo', set) });
}

const SPIN_ORBIT = 'noncolin=.true. lspinorb=.true.';
const MAGNET = 'ibrav=3 a=2.87 starting_magnetization=0.2';
const ofModel = async (...args) => (await forecastCrystalModel(...args)).stages;

const CASES = {
  Cu: [await metal('Cu', 'sr', 'ibrav=2 a=3.61 ecutwfc=80', '8 8 8'), { wannierMesh: 6 }],
  Pt: [await metal('Pt', 'fr', `ibrav=2 a=3.92 ecutwfc=70 ${SPIN_ORBIT}`, '6 6 6'), { wannierMesh: 6 }],
  Fe: [
    await metal('Fe', 'sr', `${MAGNET} ecutwfc=80 nspin=2`, '8 8 8'),
    { wannierMesh: 4, constraint: { moments: [[0, 0, 2]] } },
  ],
  'exchange model of Fe': [
    await metal('Fe', 'sr', `${MAGNET} ecutwfc=50 nspin=2`, '2 2 2'),
    { wannierMesh: 4, count: 3, electrons: 8, supercell: [2, 1, 1], coupling: 'isotropic' },
    forecastExchangeModel,
    dftExchangeModel,
  ],
};

const cpuSeconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;

for (const [name, [system, settings, forecast = ofModel, chain = crystalModel]] of Object.entries(CASES)) {
  if (process.argv[2] && !name.startsWith(process.argv[2])) continue;
  const [options, folder] = [{ ...settings, threads: 1 }, join(scratch, name)];
  const stages = await forecast(system, options);
  const [taken, iterations] = [{}, []];
  let [stage, since] = ['dft', cpuSeconds()];
  function onStage(next) {
    taken[stage] = (taken[stage] ?? 0) + cpuSeconds() - since;
    [stage, since] = [next?.name, cpuSeconds()];
  }
  await chain(system, { ...options, folder, onStage, onIteration: (each) => iterations.push(each) });
  onStage();
  console.log(`${name}: ${iterations.length} iterations`);
  for (const [kind, seconds] of Object.entries(taken)) {
    const own = stages.filter((each) => each.name === kind);
    const total = (of) => own.reduce((sum, each) => sum + of(each), 0);
    const files = readdirSync(folder).filter((file) => file.startsWith(kind));
    const bytes = files.reduce((sum, file) => sum + statSync(join(folder, file)).size, 0);
    const pair = (expected, found, unit) =>
      `${expected.toPrecision(2)} ${unit} expected, ${found.toPrecision(2)} taken`;
    console.log(
      `  ${kind}: ${pair(
        total((each) => each.coreSeconds),
        seconds,
        's',
      )}; ${pair(total((each) => each.disk.kept) / 1e6, bytes / 1e6, 'MB')}`,
    );
  }
}
rmSync(scratch, { recursive: true });
