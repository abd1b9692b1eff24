// Self-consistent phonons of SrTiO3 at five temperatures, with the reading of its 110 MB of force constants.
import { phononFrequencies, selfConsistentPhonons } from '@hall/phonon';
import { readAnharmonicModel } from '@hall/phonon/node';
import { existsSync, readFileSync } from 'node:fs';
import { hasProgram, maxDifference, referencePath } from '../../../tools/testing/index.js';
import { describeMachine } from '../../../tools/testing/peers.js';
import { runAnphon } from './anphon.js';

const cpuSeconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;

async function run({ points, cases: [reference] }) {
  const [begun, wall] = [cpuSeconds(), performance.now()];
  const model = await readAnharmonicModel(referencePath('phonon/SrTiO3/STO_anharm.xml.gz'));
  const read = cpuSeconds();
  const temperature = Object.keys(reference.frequencies).map(Number);
  const { models, timing } = await selfConsistentPhonons(model, {
    temperature,
    mesh: reference.KMESH_SCPH,
    nac: 'wang',
  });
  const [done, seconds] = [cpuSeconds(), (performance.now() - wall) / 1000];

  const qPoints = points.map(({ q }) => q);
  const frequenciesOf = (each) =>
    phononFrequencies(each, qPoints, { nac: 'wang', direction: [1, 0, 0] }).value;
  const found = models.map(frequenciesOf);
  const error = maxDifference(found, Object.values(reference.frequencies));
  console.log(`Self-consistent phonons of SrTiO3 at ${temperature.join(', ')} K (${describeMachine()})`);
  console.log(`  reading      ${(read - begun).toFixed(2)} s of CPU`);
  console.log(`  solving      ${(done - read).toFixed(2)} s of CPU, in ${timing.iterations} iterations`);
  console.log(`  in all       ${(done - begun).toFixed(2)} s of CPU, ${seconds.toFixed(2)} s by the clock`);
  console.log(`  peak memory  ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`);
  console.log(`  from ALAMODE ${error.toExponential(1)} cm⁻¹ at most`);
  if (!(error < reference.tolerance)) process.exitCode = 1;

  if (!hasProgram('anphon')) return console.log('  anphon       skipped: it is not on the PATH');
  const peer = await runAnphon(temperature, reference.KMESH_SCPH);
  const apart = maxDifference(found, peer.models.map(frequenciesOf));
  console.log(
    `  anphon ${peer.version} ${peer.seconds.toFixed(1)} s on one thread, ${(peer.seconds / (done - begun)).toFixed(0)}× hall's CPU time; ${apart.toExponential(1)} cm⁻¹ apart`,
  );
  if (!(apart < reference.tolerance)) process.exitCode = 1;
}

const path = referencePath('phonon/expected.json');
if (existsSync(path)) await run(JSON.parse(readFileSync(path, 'utf8')).scph);
else console.log('Skipped the self-consistent phonons: the reference data in ../shared are absent.');
