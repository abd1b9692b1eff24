import { execFileSync } from 'node:child_process';
import { root } from '../release/workspace.js';

/** The Markdown files that people write, from the root of the repository. */
export const pages = execFileSync('git', ['ls-files', '-co', '--exclude-standard', '*.md'], {
  cwd: root,
  encoding: 'utf8',
})
  .split('\n')
  .filter((file) => file && !/^\.changeset|\/api\/|CHANGELOG/.test(file));
