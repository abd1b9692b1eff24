// The same job in other programs. Each returns `{ microseconds }` per k-point, or `{ skipped }` with the reason.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { hasProgram, referencePath } from '../../../tools/testing/index.js';
import { peerEnvironment, runPython } from '../../../tools/testing/peers.js';
import { LEVELS } from './job.js';

function withUnpacked(model, names, run) {
  if (!existsSync(referencePath('wannier', model)))
    return { skipped: 'the reference data in ../shared are absent' };
  const folder = mkdtempSync(join(tmpdir(), 'hall-bench-'));
  try {
    for (const name of names)
      writeFileSync(
        join(folder, name),
        gunzipSync(readFileSync(referencePath('wannier', model, `${name}.gz`))),
      );
    return run(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function timeWannierBerri(fermiEnergy) {
  return withUnpacked('Pt', ['Pt_tb.dat'], (folder) => {
    const result = runPython(referencePath('../peers/time_wannierberri.py'), [
      join(folder, 'Pt_tb.dat'),
      24,
      fermiEnergy,
      'all',
      LEVELS,
    ]);
    return result.skipped
      ? result
      : { microseconds: Object.values(result).reduce((sum, part) => sum + part.us_per_k, 0) };
  });
}

/** The anomalous vector and one spin component of Pt-small. Two meshes are timed, to leave out the set-up. */
export function timePostw90(fermiEnergy, levels) {
  if (!hasProgram('postw90.x')) return { skipped: 'postw90.x is not installed' };
  return withUnpacked('Pt-small', ['Pt.chk', 'Pt.eig', 'Pt.mmn', 'Pt.spn'], (folder) => {
    const win = readFileSync(referencePath('wannier/Pt-small/Pt.win'), 'utf8').replace(
      /^fermi_energy.*\n/m,
      '',
    );
    const seconds = (task, mesh) => {
      const settings = {
        berry: true,
        berry_task: task,
        berry_kmesh: mesh,
        ...(levels === 1
          ? { fermi_energy: fermiEnergy }
          : {
              fermi_energy_min: fermiEnergy - 5,
              fermi_energy_max: fermiEnergy + 5,
              fermi_energy_step: 10 / (levels - 1),
            }),
        kubo_adpt_smr: false,
        kubo_smr_fixed_en_width: 0.025,
        kubo_eigval_max: 1000,
      };
      writeFileSync(
        join(folder, 'Pt.win'),
        win +
          Object.entries(settings)
            .map(([key, value]) => `${key} = ${value}\n`)
            .join(''),
      );
      const start = performance.now();
      spawnSync('postw90.x', ['Pt'], { cwd: folder, env: peerEnvironment() });
      const finished = /All done/.test(readFileSync(join(folder, 'Pt.wpout'), 'utf8'));
      return finished ? (performance.now() - start) / 1000 : NaN;
    };
    const mesh = levels === 1 ? 16 : 8;
    const total = ['ahc', 'shc'].reduce((sum, task) => sum + seconds(task, mesh) - seconds(task, 2), 0);
    return total > 0
      ? { microseconds: (1e6 * total) / (mesh ** 3 - 2 ** 3) }
      : { skipped: 'postw90.x failed' };
  });
}

/** What numpy needs for the eigensystem and the 42 products of the direct route: 12 rotations of two each, and 18 currents. */
export function timeNumpyFloor(order) {
  const result = runPython(join(import.meta.dirname, '../../linalg/bench/time_numpy.py'), [order]);
  return result.skipped
    ? result
    : { microseconds: 1e6 * (result[order].eigensystem + (2 * 12 + 18) * result[order].product) };
}
