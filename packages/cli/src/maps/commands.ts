import type { Command } from 'commander';

export function mapCommands(program: Command): void {
  void program;
}
