// Frequencies against phonopy, κ, and self-consistent phonons, on one core. Run it on an idle machine.
import { loadBackend } from '@hall/linalg/node';
import { phononFrequencies, phononHall } from '@hall/phonon';
import { readPhononModel } from '@hall/phonon/node';
import { localRunner } from '@hall/zone';
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { bestTime, maxDifference, referencePath } from '../../../tools/testing/index.js';
import { describeMachine, runPython } from '../../../tools/testing/peers.js';
import { fitOfSnapshots } from './snapshots.js';

const THZ = 0.0299792458;
const MESH = 24;
const backends = ['native', 'wasm'].map((name) => loadBackend(name));

function frequencies(path, model) {
  console.log(`\nNaCl's frequencies on ${MESH}³ without symmetry, set-up included`);
  for (const nac of ['none', 'wang', 'gonze']) {
    const peer = runPython(join(import.meta.dirname, 'time_phonopy.py'), [path, MESH, nac]);
    if (peer.skipped) return console.log(`  skipped: ${peer.skipped}`);
    const solve = (backend) => phononFrequencies(model, peer.qPoints, { nac, backend }).value;
    const times = backends.map((backend) => {
      const seconds = bestTime(() => solve(backend), 2);
      return `${backend.info.name} ${seconds.toFixed(3)} s, ${(peer.seconds / seconds).toFixed(1)}×`;
    });
    const apart = maxDifference(
      solve(backends[0]).map((branches) => branches.map((x) => THZ * x)),
      peer.frequencies,
    );
    console.log(
      `  LO-TO ${nac}: phonopy ${peer.version} ${peer.seconds.toFixed(3)} s; ${times.join('; ')}; within ${apart.toExponential(0)} THz`,
    );
  }
}

async function conductivity(model) {
  console.log("\nNaCl's κ on 50³ at 100 temperatures, set-up included");
  const temperature = Array.from({ length: 100 }, (_, step) => 3 * (step + 1));
  for (const [nac, symmetry] of [
    ['wang', true],
    ['wang', false],
    ['gonze', true],
  ]) {
    const times = [];
    for (const backend of backends) {
      let best = Infinity;
      for (let round = 0; round < 3; round++) {
        const start = performance.now();
        await phononHall(model, {
          field: 3e5,
          mesh: 50,
          temperature,
          nac,
          symmetry,
          runner: localRunner({ backend }),
        });
        best = Math.min(best, (performance.now() - start) / 1000);
      }
      times.push(`${backend.info.name} ${best.toFixed(2)} s`);
    }
    console.log(`  LO-TO ${nac}, ${symmetry ? 'with' : 'without'} symmetry: ${times.join('; ')}`);
  }
}

const path = referencePath('phonon/NaCl-phonopy/phonopy_params.yaml');
if (existsSync(path)) {
  console.log(describeMachine());
  const model = await readPhononModel(path);
  frequencies(path, model);
  await conductivity(model);
  await fitOfSnapshots();
  console.log();
  // In a process of its own, for its peak memory.
  process.exitCode = spawnSync(process.execPath, [join(import.meta.dirname, 'scph.js')], {
    stdio: 'inherit',
  }).status;
} else console.log('Skipped: the reference data in ../shared are absent.');
