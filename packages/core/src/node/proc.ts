// What Linux tells of a process.
import { readFileSync } from 'node:fs';

/** Empty for a process that is gone or hidden, and on other systems. */
export function procFile(pid: number | 'self', name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

/** Undefined where `procFile` is empty. */
export function processStatus(pid: number | 'self'): { parent: number; hasTerminal: boolean } | undefined {
  const [, parent, terminal] = /^.*\) \S (\d+) \d+ \d+ (\d+)/s.exec(procFile(pid, 'stat')) ?? [];
  return parent === undefined ? undefined : { parent: Number(parent), hasTerminal: terminal !== '0' };
}
