// How long the command takes to start, against Node itself.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { bestTime } from '../../../tools/testing/index.js';
import { describeMachine } from '../../../tools/testing/peers.js';

const seconds = (...args) => bestTime(() => execFileSync(process.execPath, args, { stdio: 'ignore' }), 3);
const bare = seconds('-e', '');

console.log(describeMachine());
for (const line of [
  '--help',
  'bands --k 0,0,0',
  'conductivity --mesh 2 --backend wasm',
  'conductivity --mesh 2',
]) {
  const time = seconds(join(import.meta.dirname, '../bin/hall.js'), ...line.split(' '));
  console.log(`hall ${line.padEnd(40)}${time.toFixed(2)} s, ${(time / bare).toFixed(1)}× an empty script`);
}
