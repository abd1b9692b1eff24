// The share of each kernel in the benchmark's job.
import { hallConductivity } from '@hall/kubo';
import { localRunner } from '@hall/zone';
import { jobOptions } from './job.js';

/** Pairs of a kernel's name and its share of the zone sum's time, largest first. */
export async function kernelShares(model, backend, mesh) {
  const spent = new Map();
  const timed = (name, kernel) =>
    typeof kernel !== 'function'
      ? kernel
      : (...args) => {
          const start = performance.now();
          kernel(...args);
          spent.set(name, (spent.get(name) ?? 0) + (performance.now() - start) / 1000);
        };
  function createWorkspace() {
    const workspace = backend.createWorkspace();
    const kernels = (set) =>
      Object.fromEntries(
        Object.entries(workspace.kernels(set)).map(([name, own]) => [name, timed(name, own)]),
      );
    const known = new Map();
    const value = (set) => known.get(set) ?? known.set(set, kernels(set)).get(set);
    return Object.create(workspace, { kernels: { value } });
  }
  const runner = localRunner({ backend: { info: backend.info, createWorkspace } });
  const { timing } = await hallConductivity(model, { ...jobOptions(model), mesh, runner });
  return [...spent].map(([name, seconds]) => [name, seconds / timing.seconds]).sort((a, b) => b[1] - a[1]);
}
