// The packages of this repository, and running programs on them.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const root = join(import.meta.dirname, '../..');

/** `entries` are the public entry points, with the paths of their declarations. */
export const packagesIn = (workspace = root) =>
  readdirSync(join(workspace, 'packages')).map((short) => {
    const folder = join(workspace, 'packages', short);
    const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const entries = Object.entries(manifest.exports)
      .filter(([, { types }]) => types)
      .map(([path, { types }]) => ({ specifier: manifest.name + path.slice(1), types: join(folder, types) }));
    return { name: manifest.name, short, folder, manifest, entries };
  });

/** The standard output. A failure throws with all that was printed. */
export const run = (cwd, [program, ...args], env = {}) =>
  new Promise((resolve, reject) =>
    execFile(program, args, { cwd, env: { ...process.env, ...env }, maxBuffer: 1e9 }, (error, stdout) =>
      error ? reject(new Error(`in ${cwd}: ${error.message}\n${stdout}`)) : resolve(stdout),
    ).stdin.end(),
  );
