// Runs Quantum ESPRESSO on one core, and reads its results in eV and Å.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { peerEnvironment } from './peers.js';

const [HARTREE, BOHR] = [27.211386245988, 0.529177210903];

export const runEspresso = (program, folder, input) =>
  execFileSync(program, {
    cwd: folder,
    input,
    env: peerEnvironment(),
    encoding: 'utf8',
    maxBuffer: 1e8,
    stdio: 'pipe',
  });

/** `input` must leave prefix and outdir alone. Collinear eigenvalues list ↑ and then ↓. */
export function runPw(folder, input) {
  const began = performance.now();
  const printed = runEspresso('pw.x', folder, input);
  const seconds = (performance.now() - began) / 1000;
  const xml = readFileSync(join(folder, 'pwscf.xml'), 'utf8').split('<output>')[1];
  const all = (tag, factor = 1) =>
    [...xml.matchAll(new RegExp(`<${tag}(?: [^>]*)?>([^<]*)<`, 'g'))].map(([, text]) =>
      text
        .trim()
        .split(/\s+/)
        .map((word) => factor * Number(word)),
    );
  const cell = ['a1', 'a2', 'a3'].map((tag) => all(tag, 1 / Number(/alat="([^"]*)"/.exec(xml)[1]))[0]);
  return {
    printed,
    seconds,
    iterations: all('n_scf_steps')[0][0],
    energy: all('etot', HARTREE)[0][0],
    forces: all('forces', HARTREE / BOHR)[0],
    kPoints: [...xml.matchAll(/<ks_energies>\s*<k_point[^>]*>([^<]*)</g)].map(([, text]) =>
      cell.map((row) =>
        text
          .trim()
          .split(/\s+/)
          .reduce((sum, word, i) => sum + word * row[i], 0),
      ),
    ),
    eigenvalues: all('eigenvalues', HARTREE),
  };
}
