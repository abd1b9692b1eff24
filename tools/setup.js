// Installs and builds whatever is missing or out of date. It needs nothing but Node and npm.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');

/** Runs npm with its output on standard error, which leaves standard output to the results. */
function npm(...args) {
  const shell = process.platform === 'win32';
  const { status } = spawnSync('npm', args, { cwd: root, stdio: ['ignore', 2, 2], shell });
  if (status !== 0) process.exit(status ?? 1);
}

/** Runs `step` unless it last succeeded on the same `inputs`. */
function whenChanged(name, inputs, step) {
  const stamp = join(root, 'node_modules', `.hall-${name}`);
  const digest = () => {
    const hash = createHash('sha256');
    for (const input of inputs()) hash.update(input);
    return hash.digest('hex');
  };
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest()) return;
  step();
  writeFileSync(stamp, digest());
}

/** The name and modification time of every source and built file. */
function* buildState() {
  for (const name of readdirSync(join(root, 'packages'))) {
    for (const part of ['src', 'page', 'dist']) {
      const folder = join(root, 'packages', name, part);
      if (!existsSync(folder)) continue;
      for (const file of readdirSync(folder, { recursive: true })) {
        yield `${name}/${part}/${file} ${statSync(join(folder, file)).mtimeMs}`;
      }
    }
  }
  yield readFileSync(join(root, 'tsconfig.base.json'));
}

// npm runs this with --build-only after it has installed, as it does for a git URL.
if (!process.argv.includes('--build-only'))
  whenChanged(
    'installed',
    () => [readFileSync(join(root, 'package-lock.json'))],
    () => npm('ci', '--include=dev', '--no-audit', '--no-fund'),
  );
whenChanged('built', buildState, () => npm('run', '--silent', 'build'));
