// Usage: npm run validate [-- CHECK ...]. These checks take minutes; docs/convergence.md and
// docs/file-formats.md have their figures.
import { checkErrorBars } from './error-bars.js';
import { checkIron } from './iron.js';
import { checkOrigin } from './origin.js';

const checks = new Map([
  ['error-bars', checkErrorBars],
  ['iron', checkIron],
  ['origin', checkOrigin],
]);

for (const name of process.argv.length > 2 ? process.argv.slice(2) : checks.keys()) {
  if (!checks.has(name)) throw new Error(`Choose from ${[...checks.keys()].join(', ')}.`);
  const holds = await checks.get(name)();
  console.log(`${name}: ${holds?.skipped ?? (holds ? 'holds' : 'FAILS')}\n`);
  if (!holds) process.exitCode = 1;
}
