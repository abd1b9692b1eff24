// Times the first iterations of the first run of a list.
import type { ScanOptions } from '@hall/cdft';
import type { MachineFlags } from '../common-flags.js';
import { runsForecast } from '../long-runs/forecast.js';
import { deliver, type OutputFlags } from '../output/deliver.js';
import { runnerOf } from './solve.js';

/** The first, which starts from a guess, is not counted. */
const ITERATIONS = 3;

function coreSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** `work` tells the number of its runs as its progress. */
export async function forecastRuns(
  flags: MachineFlags & OutputFlags,
  work: (options: ScanOptions) => Promise<unknown>,
): Promise<void> {
  const controller = new AbortController();
  const times: number[] = [];
  let runs = 1;
  await work({
    runner: runnerOf(flags),
    signal: controller.signal,
    onProgress: ({ total }) => void (runs = total),
    onIteration: () => void (times.push(coreSeconds()) >= ITERATIONS && controller.abort()),
  }).catch((error) => {
    if (error !== controller.signal.reason) throw error;
  });
  const each = times.length > 1 ? (times.at(-1)! - times[0]) / (times.length - 1) : coreSeconds();
  await deliver(runsForecast(runs, each, 1024 * process.resourceUsage().maxRSS, flags), { json: flags.json });
}
