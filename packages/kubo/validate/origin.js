// How the Hall conductivities of bcc Fe change when its atom leaves the origin, with Wannier90's position matrix as
// written and as corrected, and with the checkpoint. A translation by τ leaves the projections alone and turns each overlap by exp(−i b·τ).
import { fileSource } from '@hall/core/node';
import { hallConductivity } from '@hall/kubo/node';
import { parseModel } from '@hall/wannier';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { hasProgram, referencePath } from '../../../tools/testing/index.js';
import { peerEnvironment } from '../../../tools/testing/peers.js';

const POSITIONS = [
  [0, 0, 0],
  [0.25, 0.25, 0.25],
  [0.5, 0, 0],
  [0.5, 0.5, 0.5],
];
const ZONE = { mesh: 48, temperature: 300, broadening: 0.025, symmetry: false };

const source = (ending) => referencePath('wannier/Fe-small', `Fe${ending}`);
const unpacked = (ending) => gunzipSync(readFileSync(source(`${ending}.gz`)));
const numbersOf = (line) => line.trim().split(/\s+/).map(Number);

function translatedOverlaps(mmn, kPoints, position) {
  let angle;
  return mmn.split('\n').map((line, at) => {
    const numbers = numbersOf(line);
    if (at < 2 || numbers.length < 2) return line;
    if (numbers.length === 5) {
      const [from, to, ...cell] = numbers;
      const step = cell.map((whole, i) => kPoints[to - 1][i] + whole - kPoints[from - 1][i]);
      angle = -2 * Math.PI * step.reduce((sum, b, i) => sum + b * position[i], 0);
      return line;
    }
    const [[re, im], cos, sin] = [numbers, Math.cos(angle), Math.sin(angle)];
    return `${(re * cos - im * sin).toFixed(12)} ${(re * sin + im * cos).toFixed(12)}`;
  });
}

/** Runs Wannier90 in `folder`, with the atom at that reduced position. */
function wannierise(folder, position) {
  const win = readFileSync(source('.win'), 'utf8');
  const kPoints = /begin kpoints\n([^]*)\nend kpoints/.exec(win)[1].split('\n').map(numbersOf);
  const files = {
    '.win': `${win.replace('Fe 0 0 0', `Fe ${position.join(' ')}`)}\nguiding_centres = true\n`,
    '.mmn': translatedOverlaps(String(unpacked('.mmn')), kPoints, position).join('\n'),
    '.amn': unpacked('.amn'),
    '.eig': unpacked('.eig'),
  };
  for (const [ending, content] of Object.entries(files)) writeFileSync(join(folder, `Fe${ending}`), content);
  execFileSync('wannier90.x', ['Fe'], { cwd: folder, env: peerEnvironment(), stdio: 'pipe' });
}

async function orbitalOf(folder, endings, options) {
  const model = await parseModel(
    endings.map((ending) => fileSource(join(folder, `Fe${ending}`))),
    options,
  );
  const { value, modelError } = (await hallConductivity(model, { ...ZONE, responses: ['orbital'] })).orbital;
  return [value, modelError].map((tensor) => +(tensor?.[0][2][0][1] ?? 0).toFixed(1));
}

export async function checkOrigin() {
  if (!hasProgram('wannier90.x') || !existsSync(source('.win')))
    return { skipped: 'skipped, since Wannier90 or the reference data in ../shared are absent' };
  const folder = mkdtempSync(join(tmpdir(), 'hall-origin-'));
  const rows = {};
  for (const position of POSITIONS) {
    wannierise(folder, position);
    const text = ['_tb.dat', '_wsvec.dat', '.win'];
    const [asWritten] = await orbitalOf(folder, text, { positionFormula: 'transl-inv' });
    const [corrected, modelError] = await orbitalOf(folder, text);
    const [checkpoint] = await orbitalOf(folder, ['.chk', '.eig', '.mmn', '.win']);
    rows[position.join(' ')] = { asWritten, corrected, modelError, checkpoint };
  }
  rmSync(folder, { recursive: true });
  console.table(rows);
  const [first, ...others] = Object.values(rows);
  return others.every(
    ({ corrected, modelError, checkpoint }) =>
      Math.abs(checkpoint - first.checkpoint) < 1 && Math.abs(corrected - first.corrected) < modelError,
  );
}
