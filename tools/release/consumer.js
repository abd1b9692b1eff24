// Projects outside the repository, which install the packed packages as a user's would.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { root, run } from './workspace.js';

export const outside = mkdtempSync(join(tmpdir(), 'hall-trial-'));
afterAll(() => rmSync(outside, { recursive: true, force: true }));

export const NPM_INSTALL = ['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund'];

let tarballs;

/** The tarballs stand in for the registry: npm takes one only where some package declares it. */
export async function projectWith(...names) {
  tarballs ??= Object.fromEntries(
    JSON.parse(await run(root, ['npm', 'pack', '--workspaces', '--json', '--pack-destination', outside])).map(
      ({ name, filename }) => [name, `file:${join(outside, filename)}`],
    ),
  );
  const project = join(outside, names.join('+'));
  if (!mkdirSync(project, { recursive: true })) return project;
  const dependencies = Object.fromEntries(names.map((name) => [`@hall/${name}`, tarballs[`@hall/${name}`]]));
  writeFileSync(
    join(project, 'package.json'),
    JSON.stringify({ type: 'module', dependencies, overrides: tarballs }),
  );
  await run(project, NPM_INSTALL);
  return project;
}
