// What the running command was asked, for the document of its result.
import { baseName } from '@hall/core';
import { filesRead, guardFiles } from '@hall/core/node';
import type { Input } from '@hall/plot/series';
import type { Command } from 'commander';
import { fileURLToPath } from 'node:url';
import { decides, fullName } from '../long-runs/flags.js';
import { commandLine } from './record.js';

let asked: Omit<Input, 'files'>;

/** Bundled files lie in hall's packages, and the version stands for them. */
const PACKAGES = fileURLToPath(new URL('../../..', import.meta.url));

/** Each command of `program` then guards its files, and remembers the text of its flags. */
export function watchInput(program: Command): Command {
  const typed: string[][] = [];
  const listen = (command: Command): void => {
    for (const option of command.options.filter(decides))
      command.on(`option:${option.name()}`, (text?: string) =>
        typed.push([option.long!, ...[text ?? []].flat()]),
      );
    command.commands.forEach(listen);
  };
  listen(program);
  return program.hook('preAction', (_, command) => {
    guardFiles();
    const words = [...fullName(command).split(' '), ...command.args];
    asked = { command: commandLine(words, typed), version: program.version()! };
  });
}

export const currentInput = (): Input => ({
  ...asked,
  files: [
    ...new Set(
      filesRead()
        .filter((path) => !path.startsWith(PACKAGES))
        .map(baseName),
    ),
  ].sort(),
});
