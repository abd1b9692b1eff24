// The dry runs of work that starts with DFT.
import { type DftRun, runDft, type ScanOptions } from '@hall/cdft';
import { forecastDft } from '@hall/cdft/node';
import { dftStage, type StageForecast } from '@hall/workflows';
import type { MachineFlags } from '../common-flags.js';
import { forecastReport, type StageRow } from '../long-runs/forecast.js';
import { deliver, type OutputFlags } from '../output/deliver.js';
import { counted } from '../output/text.js';
import { runnerOf } from './runner.js';

const STAGES = {
  dft: 'DFT',
  orbitals: 'Orbitals',
  wannier: 'Wannier functions',
  variant: 'Wannier functions',
  projection: 'Projection',
};

const NOUNS = {
  runs: 'DFT run',
  kPoints: 'k-point',
  bands: 'band',
  waves: 'plane wave',
  functions: 'function',
};

/** The rows of the table, and a line on the size of each. */
export function stageRows(forecasts: readonly StageForecast[]): { stages: StageRow[]; lines: string[] } {
  const held = process.memoryUsage.rss();
  const stages = forecasts.map(({ name, label, bytes, ...rest }) => ({
    ...rest,
    name: `${STAGES[name]}${label ? `, ${label}` : ''}`,
    bytes: { ...bytes, shared: held + bytes.shared },
  }));
  const lines = stages.map(({ name, size }) => {
    const counts = Object.entries(NOUNS).flatMap(([key, noun]) => {
      const count = size[key as keyof typeof NOUNS];
      return count ? [counted(count, noun)] : [];
    });
    return `${name}: ${counts.join(', ')}${size.iterations ? `, with ${size.iterations} iterations assumed` : ''}`;
  });
  return { stages, lines };
}

export function deliverForecast(
  forecasts: readonly StageForecast[],
  flags: MachineFlags & OutputFlags,
): Promise<void> {
  const { stages, lines } = stageRows(forecasts);
  const [{ size, coreSeconds }] = forecasts;
  const { runs, iterations } = size;
  const details = {
    runs,
    iterations,
    iterationTime: { unit: 's', value: coreSeconds / runs! / iterations! },
  };
  return deliver(forecastReport(stages, flags, { details, lines }), { json: flags.json });
}

export const forecastRun = (
  { system, constraint }: Pick<DftRun, 'system' | 'constraint'>,
  flags: MachineFlags & OutputFlags,
): Promise<void> => forecastRuns(flags, ({ runner }) => runDft(system, { constraint, runner }));

/** Takes all runs of a list to be like its first. `work` tells their number as its progress. */
export async function forecastRuns(
  flags: MachineFlags & OutputFlags,
  work: (options: ScanOptions) => Promise<unknown>,
): Promise<void> {
  let runs = 1;
  const first = await forecastDft(
    (runner) => work({ runner, onProgress: ({ total }) => void (runs = total) }),
    runnerOf(flags),
  );
  const stage = dftStage(Array(runs).fill(first));
  // A finished point leaves no state.
  await deliverForecast([{ ...stage, disk: first.disk }], flags);
}
