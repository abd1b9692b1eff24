import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ServeFlags } from './run.js';

const USUAL_PORT = 4255;

function port(text: string): number {
  if (/^\s*\d+\s*$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('Give a whole number up to 65535, or 0 for any free port.');
}

export function serve(command: Command): void {
  command
    .option('--port <N>', 'on 127.0.0.1; 0 takes any free one', port, USUAL_PORT)
    .addOption(
      new Option('--export <folder>', 'write the plain files instead, for any web server').conflicts('port'),
    )
    .action(async (flags: ServeFlags) => (await import('./run.js')).runServe(flags));
}
