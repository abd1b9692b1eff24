// The Berry curvature of Fe-small on a plane and on a path, in hall and in postw90, on one core.
import { curvatureAlongPath, curvatureOnPlane } from '@hall/kubo/node';
import { readModel } from '@hall/wannier/node';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { hasProgram, referencePath } from '../../../tools/testing/index.js';
import { peerEnvironment } from '../../../tools/testing/peers.js';

const IRON = referencePath('wannier/Fe-small');

/** A plane and a line that follow no axis of the Fourier sum, and miss the points of high symmetry. */
// prettier-ignore
export const PLANE = { origin: [0.01, 0.02, 0.03], vectors: [[1, 0, -1], [0, 1, 1]] };
// prettier-ignore
const LINE = [[0.03, 0.11, 0.21], [0.5, -0.4, -0.3]];

/** Lines for the .win file. postw90 adds the far edges, so it takes (steps + 1)² or steps + 1 points. */
export const SETTINGS = {
  kslice: (steps) => [
    ...['kslice = true', 'kslice_task = curv', `kslice_2dkmesh = ${steps} ${steps}`],
    `kslice_corner = ${PLANE.origin.join(' ')}`,
    ...PLANE.vectors.map((vector, i) => `kslice_b${i + 1} = ${vector.join(' ')}`),
  ],
  kpath: (steps) => [
    ...['kpath = true', 'kpath_task = curv', `kpath_num_points = ${steps}`],
    ...['begin kpoint_path', `A ${LINE[0].join(' ')} B ${LINE[1].join(' ')}`, 'end kpoint_path'],
  ],
};

export const linePoints = (steps) =>
  Array.from({ length: steps + 1 }, (_, i) =>
    LINE[0].map((from, axis) => from + ((LINE[1][axis] - from) * i) / steps),
  );

export function whyNoPostw90() {
  if (!hasProgram('postw90.x')) return 'postw90.x is not installed';
  return existsSync(IRON) ? undefined : 'the reference data in ../shared are absent';
}

/** Runs postw90 on Fe-small. Returns its time, and the rows of numbers in each of the files `outputs`. */
export function runPostw90(settings, outputs = []) {
  const folder = mkdtempSync(join(tmpdir(), 'hall-maps-'));
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  try {
    for (const name of ['Fe.chk', 'Fe.eig', 'Fe.mmn'])
      writeFileSync(join(folder, name), gunzipSync(readFileSync(join(IRON, `${name}.gz`))));
    writeFileSync(
      join(folder, 'Fe.win'),
      [readFileSync(join(IRON, 'Fe.win'), 'utf8'), ...settings, ''].join('\n'),
    );
    const start = performance.now();
    spawnSync('postw90.x', ['Fe'], { cwd: folder, env: peerEnvironment() });
    const seconds = (performance.now() - start) / 1000;
    if (!/All done/.test(read('Fe.wpout'))) throw new Error('postw90.x failed');
    const rows = (name) =>
      read(name)
        .trim()
        .split('\n')
        .map((line) => line.trim().split(/\s+/).map(Number));
    return { seconds, tables: outputs.map(rows) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/**
 * µs per k-point for the three components summed over the occupied bands, with the position terms.
 * `task` is kslice or kpath. Returns `{ postw90, hall, ratio }`, or `{ skipped }` with the reason.
 */
export async function timeCurvature({ task = 'kslice', backend = 'native', rounds = 3 } = {}) {
  const skipped = whyNoPostw90();
  if (skipped) return { skipped };
  const model = await readModel(join(IRON, 'Fe_tb.dat.gz'));
  const options = { components: ['yz', 'zx', 'xy'], bands: [], backend };
  // Two sizes are timed, to leave out postw90's set-up.
  const [few, many, points] = task === 'kslice' ? [2, 32, 33 ** 2 - 3 ** 2] : [2, 1002, 1000];
  const best = { few: Infinity, many: Infinity, hall: Infinity };
  for (let round = 0; round < rounds; round++) {
    best.few = Math.min(best.few, runPostw90(SETTINGS[task](few)).seconds);
    best.many = Math.min(best.many, runPostw90(SETTINGS[task](many)).seconds);
    const { timing } = await (task === 'kslice'
      ? curvatureOnPlane(model, { ...options, ...PLANE, mesh: 200 })
      : curvatureAlongPath(model, { kPoints: linePoints(4000) }, options));
    best.hall = Math.min(best.hall, (1e6 * timing.seconds) / timing.kPoints);
  }
  const postw90 = (1e6 * (best.many - best.few)) / points;
  return { postw90, hall: best.hall, ratio: postw90 / best.hall };
}
