// The signals that ask a run to stop. Work that can save listens for them; at any other time they end the process.
import { procFile } from '@hall/core/node';

/** Node forgets that it was told to ignore SIGHUP, but the shell names the program that it started. */
function isUnderNohup(): boolean {
  const [, ignoredByParent = '0'] = /^SigIgn:\s*\w*(\w)$/m.exec(procFile(process.ppid, 'status')) ?? [];
  return /(^|\/)nohup$/.test(process.env._ ?? '') || (parseInt(ignoredByParent, 16) & 1) === 1;
}

export const IGNORES_HANGUP: boolean = isUnderNohup();

/** Schedulers warn of a limit with SIGUSR1, SIGUSR2 or SIGXCPU. A closed terminal sends SIGHUP. */
export const STOP_SIGNALS: readonly NodeJS.Signals[] = [
  'SIGINT',
  'SIGTERM',
  'SIGUSR1',
  'SIGUSR2',
  'SIGXCPU',
  ...(IGNORES_HANGUP ? [] : ['SIGHUP' as const]),
];
