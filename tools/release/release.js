// Gives each changed package its next version and changelog, checks all, commits, publishes and tags.
// --dry-run takes the same steps in a temporary copy, without the checks, and uploads nothing.
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execFileSync } from 'node:child_process';
import { packagesIn, root, run } from './workspace.js';

const changeset = [process.execPath, join(root, 'node_modules/@changesets/cli/bin.js')];
const shown = ([program, ...args]) => execFileSync(program, args, { cwd: root, stdio: 'inherit' });

/** Gives the names of the packages whose version has changed. */
async function giveVersions(workspace) {
  const before = packagesIn(workspace);
  await run(workspace, [...changeset, 'version']);
  await run(workspace, ['npm', 'install', '--package-lock-only', '--ignore-scripts', '--no-audit']);
  return packagesIn(workspace).flatMap(({ name, manifest: { version } }, at) => {
    if (version === before[at].manifest.version) return [];
    console.log(`${name} ${before[at].manifest.version} → ${version}`);
    return [name];
  });
}

async function rehearse() {
  const copy = mkdtempSync(join(tmpdir(), 'hall-release-'));
  try {
    await run(root, ['git', 'clone', '--quiet', '.', copy]);
    for (const { short, folder } of packagesIn())
      cpSync(join(folder, 'dist'), join(copy, 'packages', short, 'dist'), { recursive: true });
    for (const name of await giveVersions(copy)) {
      const upload = ['npm', 'publish', '--workspace', name, '--dry-run', '--offline', '--loglevel=error'];
      console.log((await run(copy, upload)).trimEnd());
    }
    console.log('That was a dry run of the last commit: nothing was changed or uploaded.');
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}

async function release() {
  const isClean = async () => (await run(root, ['git', 'status', '--porcelain'])) === '';
  if (!(await isClean())) throw new Error('Commit or stash your changes first.');
  process.env.HALL_TEST_ALL = '1';
  shown(['.ci/run']);
  await giveVersions(root);
  // After a failed upload, the versions are committed already.
  if (!(await isClean())) {
    shown(['git', 'add', '--all']);
    shown(['git', 'commit', '--message', 'Release']);
  }
  // A build leaves the output of deleted sources behind.
  for (const { folder } of packagesIn()) rmSync(join(folder, 'dist'), { recursive: true });
  shown(['npm', 'run', 'build', '--', '--skip-nx-cache']);
  shown([...changeset, 'publish']);
  console.log('Now run: git push --follow-tags');
}

const flags = process.argv.slice(2).join(' ');
// npm keeps a --dry-run that stands before "--" for itself.
if (flags === '--dry-run' || process.env.npm_config_dry_run === 'true') {
  delete process.env.npm_config_dry_run;
  await rehearse();
} else if (flags === '') await release();
else throw new Error('The only flag is --dry-run.');
