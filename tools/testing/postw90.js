// Runs postw90 on the checkpoint files of a reference model.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { hasProgram, referencePath } from './index.js';
import { peerEnvironment } from './peers.js';

export function whyNoPostw90() {
  if (!hasProgram('postw90.x')) return 'postw90.x is not installed';
  return existsSync(referencePath()) ? undefined : 'the reference data in ../shared are absent';
}

/** `model` is Fe-small or Pt-small. */
export const checkpointOf = (model) => referencePath('wannier', model, `${model.split('-')[0]}.chk.gz`);

/**
 * `settings` are lines to add to the .win file. Returns the time taken, and the rows of numbers in each of the
 * files whose names are the seed and one of `outputs`.
 */
export function runPostw90(model, settings, outputs = []) {
  const [seed] = model.split('-');
  const folder = mkdtempSync(join(tmpdir(), 'hall-postw90-'));
  const [source, target] = [referencePath('wannier', model, seed), join(folder, seed)];
  try {
    for (const ending of ['.chk', '.eig', '.mmn', '.spn'])
      writeFileSync(target + ending, gunzipSync(readFileSync(`${source}${ending}.gz`)));
    const win = readFileSync(`${source}.win`, 'utf8');
    const scansLevels = settings.some((line) => line.startsWith('fermi_energy'));
    const lines = [scansLevels ? win.replace(/^fermi_energy.*\n/m, '') : win, ...settings, ''];
    writeFileSync(`${target}.win`, lines.join('\n'));
    const start = performance.now();
    spawnSync('postw90.x', [seed], { cwd: folder, env: peerEnvironment() });
    const seconds = (performance.now() - start) / 1000;
    if (!/All done/.test(readFileSync(`${target}.wpout`, 'utf8'))) throw new Error('postw90.x failed');
    const rows = (output) =>
      readFileSync(target + output, 'utf8')
        .split('\n')
        .filter((line) => /^\s*[-\d]/.test(line))
        .map((line) => line.trim().split(/\s+/).map(Number));
    return { seconds, tables: outputs.map(rows) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Lines for the .win file. */
export const keywords = (settings) => Object.entries(settings).map(([key, value]) => `${key} = ${value}`);
