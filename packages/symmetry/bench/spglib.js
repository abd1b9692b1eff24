import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { peerEnvironment } from '../../../tools/testing/peers.js';

/** spglib's groups and best time for each structure; undefined where no Python has spglib. */
export function askSpglib(structures, repeats = 1) {
  // A distribution's python3-spglib belongs to the system's interpreter, which may not be first on the path.
  for (const python of [process.env.PYTHON || 'python3', '/usr/bin/python3']) {
    if (spawnSync(python, ['-c', 'import spglib']).status !== 0) continue;
    const { status, stdout, stderr } = spawnSync(
      python,
      [join(import.meta.dirname, 'ask_spglib.py'), String(repeats)],
      {
        input: JSON.stringify(structures),
        env: peerEnvironment(),
        encoding: 'utf8',
      },
    );
    if (status !== 0) throw new Error(stderr);
    return JSON.parse(stdout);
  }
  return undefined;
}
