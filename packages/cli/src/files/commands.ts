import type { Command } from 'commander';

export function fileCommands(program: Command): void {
  void program;
}
