// Usage: npm run bench [-- SECTION ...]. Run it on an idle machine; docs/benchmarks.md explains the figures.
import { hallConductivity } from '@hall/kubo/node';
import { loadBackend } from '@hall/linalg/node';
import { supercell, symmetrizeModel } from '@hall/wannier';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describeMachine } from '../../../tools/testing/peers.js';
import { whyNoPostw90 } from '../../../tools/testing/postw90.js';
import { wannier90Model } from '../../../tools/testing/models/index.js';
import { bestTimes } from './job.js';
import { timeNumpyFloor, timeWannierBerri } from './peers.js';
import { JOBS, timeJob } from './postw90.js';
import { kernelShares } from './profile.js';

const { info } = loadBackend('native');
const pt = await wannier90Model('Pt');
const backends = info.fallbackReason ? ['wasm'] : ['native', 'wasm'];

const line = (label, text) => console.log(`  ${label.padEnd(28)}${text}`);
const perPoint = (microseconds) => `${Number(microseconds.toPrecision(3))} µs per k-point`;

async function against(name, peer, model, options, rounds) {
  line(name, peer.skipped ? `skipped: ${peer.skipped}` : perPoint(peer.microseconds));
  const times = await bestTimes(
    model,
    backends.map((backend) => ({ ...options, backend })),
    rounds,
  );
  backends.forEach((backend, i) => {
    const ratio = peer.skipped ? '' : `, ${Number((peer.microseconds / times[i]).toPrecision(3))}× as fast`;
    line(`hall, ${backend}`, perPoint(times[i]) + ratio);
  });
}

const sections = {
  async wannierberri() {
    console.log('Pt, three tensors, 201 Fermi levels, one core');
    await against('WannierBerri', timeWannierBerri(pt.fermiEnergy), pt, { mesh: 24 }, 5);
  },

  async postw90() {
    console.log('Each response against postw90, one core');
    if (whyNoPostw90()) return line('postw90', `skipped: ${whyNoPostw90()}`);
    for (const [name, job] of Object.entries(JOBS)) {
      const { peer, own } = await timeJob(job, backends);
      line(name, `postw90 ${perPoint(peer)}`);
      backends.forEach((backend, i) =>
        line('', `${backend} ${perPoint(own[i])}, ${Math.round(peer / own[i])}× as fast`),
      );
    }
  },

  async temperature() {
    console.log('Pt at 300 K against 0 K');
    for (const backend of backends) {
      const [cold, warm] = await bestTimes(
        pt,
        [0, 300].map((temperature) => ({ mesh: 24, temperature, backend })),
        5,
      );
      line(backend, `${(warm / cold).toFixed(2)}× the time`);
    }
  },

  async threads() {
    console.log('Pt on two threads against one');
    for (const backend of backends) {
      const mesh = backend === 'wasm' ? 48 : 72;
      const [one, two] = await bestTimes(
        pt,
        [1, 2].map((threads) => ({ mesh, threads, backend })),
        4,
      );
      line(backend, `${(one / two).toFixed(2)}× as fast`);
    }
  },

  async orbitals() {
    for (const [repeats, mesh] of [
      [
        [2, 2, 1],
        [24, 8, 4],
      ],
      [
        [4, 2, 2],
        [12, 2, 1],
      ],
    ]) {
      const model = supercell(pt, repeats);
      console.log(`A Pt supercell of ${model.centres.length} orbitals, one core`);
      await against('numpy, dense algebra alone', timeNumpyFloor(model.centres.length), model, { mesh }, 2);
    }
  },

  async symmetry() {
    console.log('Pt on a 256³ mesh with symmetry, all tensors at 300 K and Γ = 25 meV, two threads');
    for (const [label, model] of [
      ['as it is', pt],
      ['symmetrised', (await symmetrizeModel(pt)).model],
    ]) {
      const start = performance.now();
      const { timing, symmetry } = await hallConductivity(model, {
        mesh: 256,
        temperature: 300,
        broadening: 0.025,
        threads: 2,
      });
      line(
        label,
        `${((performance.now() - start) / 1000).toFixed(1)} s for ${timing.kPoints} points under ${symmetry.group}`,
      );
    }
  },

  async profile() {
    console.log('The kernels that take most of the time, for Pt on 48³');
    for (const [name, share] of await kernelShares(pt, loadBackend('native'), 48))
      if (share >= 0.005) line(name, `${Math.round(100 * share)}%`);
  },

  memory() {
    console.log('Pt on a 256³ mesh, two threads');
    const { megabytes, seconds } = JSON.parse(
      execFileSync(process.execPath, [join(import.meta.dirname, 'memory.js')]),
    );
    line('peak memory', `${Math.round(megabytes)} MB, in ${Math.round(seconds)} s`);
  },
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sections);
if (!chosen.every((name) => Object.hasOwn(sections, name))) {
  console.error(`Choose from ${Object.keys(sections).join(', ')}.`);
  process.exit(2);
}
const kernels = info.fallbackReason
  ? `no native kernels (${info.fallbackReason})`
  : `${info.lanes} native lanes`;
console.log(`${describeMachine()}, ${kernels}, LAPACK: ${info.lapack ?? 'none'}`);
for (const name of chosen) {
  console.log();
  await sections[name]();
}
