import { compareConstraints, type ConstraintComparison, type DftResult, type DftSystem } from '@hall/cdft';
import { InputError } from '@hall/core';
import type { Report } from '../output/deliver.js';
import { deliverScan, type ScanFlags } from './scan.js';
import { convergencePlot } from './single.js';
import { CANTED, loadSystem, titleOf } from './system.js';
import { type Column, heading, tabulated } from './tables.js';

export async function runCompare(
  path: string | undefined,
  flags: ScanFlags & { readonly penalties?: number[] },
): Promise<void> {
  const { system, constraint = path === undefined ? CANTED : undefined } = await loadSystem(path, flags);
  if (!constraint)
    throw new InputError('there are no targets to compare the methods on', 'Give them with --constrain.');
  await deliverScan(flags, async (control) =>
    comparisonReport(
      system,
      await compareConstraints(system, constraint, { ...control, penalties: flags.penalties }),
    ),
  );
}

function comparisonReport(system: DftSystem, document: ConstraintComparison): Report {
  const { adaptive, penalised, penalties } = document;
  const runs = [
    { name: 'self-adaptive', result: adaptive },
    ...penalised.map((result, i) => ({ name: `${penalties.value[i]} eV/μB²`, result })),
  ];
  const ifConverged =
    (of: (result: DftResult) => number) =>
    ({ result }: (typeof runs)[number]) =>
      result.converged ? of(result) : '';
  const list: Column<(typeof runs)[number]>[] = [
    { name: 'penalty', unit: 'eV/μB²', of: (_, i) => penalties.value[i - 1] ?? 'self-adaptive' },
    { name: 'converged', of: ({ result }) => (result.converged ? 'yes' : 'no') },
    { name: 'iterations', of: ({ result }) => result.history.length },
    { name: 'energy', unit: 'eV', shown: 6, of: ifConverged(({ energy }) => energy.value) },
    {
      name: 'difference',
      unit: 'meV',
      shown: 3,
      of: ifConverged(({ energy }) => 1000 * (energy.value - adaptive.energy.value)),
    },
    {
      name: 'largest miss',
      unit: 'μB',
      shown: 'exponent',
      of: ifConverged(({ momentError }) => momentError?.value ?? 0),
    },
  ];
  const title = `${titleOf(system)}: the self-adaptive constraint and fixed penalties`;
  return {
    document: { ...document, settings: adaptive.settings },
    ...tabulated(heading(title, adaptive), list, runs),
    plot: () => convergencePlot(title, runs),
  };
}
