import { fixed, given, norm } from '@hall/core';
import { momentsPlot } from '@hall/plot';
import { leaveUnlessLeading } from '@hall/runs/node';
import {
  forecastRanking,
  type OrderOptions,
  type RankedOrder,
  type Ranking,
  rankOrders,
} from '@hall/workflows';
import { machineOf } from '../common-flags.js';
import { deliverForecast } from '../dft/dry-run.js';
import type { StructureFlags } from '../dft/structure-flags.js';
import { type Column, settingsLine, tabulated } from '../dft/tables.js';
import { crystalLine, hallText } from '../multipole/lines.js';
import { deliver, type Report } from '../output/deliver.js';
import { refuseFlags } from '../refuse-flags.js';
import { type ChainFlags, inFolder } from './chain.js';
import { loadCrystal } from './crystal.js';
import { dftSettings } from './summary.js';

export interface OrderFlags extends Omit<OrderOptions, 'select'> {
  readonly select?: number[] | 'all';
}

export const orderOptions = (flags: OrderFlags): OrderOptions => ({
  ...given(flags, ['k', 'magnetic', 'moment']),
  ...(Array.isArray(flags.select) && { select: flags.select }),
});

const COLUMNS: Column<RankedOrder>[] = [
  { name: 'number', of: ({ number }) => number },
  { name: 'order', of: ({ name }) => name },
  { name: 'group', of: ({ magneticSpaceGroup }) => `BNS ${magneticSpaceGroup.bns}` },
  {
    name: 'energy',
    unit: 'meV',
    shown: 3,
    of: ({ energy, collapsedEnergy }) =>
      energy ? 1000 * energy.value : collapsedEnergy ? 'collapsed' : 'none',
  },
  {
    name: 'largest moment',
    unit: 'μB',
    shown: 3,
    of: ({ dft }) => (dft ? Math.max(...dft.moments.value.map(norm)) : ''),
  },
  {
    name: 'largest torque',
    unit: 'meV',
    shown: 3,
    of: ({ dft }) => (dft ? 1000 * Math.max(...dft.torques.value.map(norm)) : ''),
  },
  { name: 'Hall vector', of: ({ hallVectors }) => hallText(hallVectors) },
];

export function rankingReport(document: Ranking): Report {
  const { orders, cell, structure } = document;
  const heading = `${crystalLine(document)}\n${settingsLine(orders[0].dft!)}\nEnergies of a cell of ${cell.atoms.length} atoms, with the directions of the moments held`;
  const panels = orders.map(({ number, name, energy, moments }) => ({
    title: `${number}. ${name}`,
    caption: energy ? `${fixed(1000 * energy.value, 2)} meV` : 'no energy',
    moments,
  }));
  return {
    document: { ...document, settings: dftSettings(orders[0].dft!) },
    ...tabulated(heading, COLUMNS, orders),
    plot: async () => momentsPlot(structure, cell, panels),
  };
}

export async function runRank(path: string, typed: ChainFlags & OrderFlags & StructureFlags): Promise<void> {
  refuseFlags(typed, ['nonmagnetic'], 'in a ranking of magnetic orders');
  const { system, plan } = await loadCrystal(path, typed, { moments: 'candidates' });
  const flags = { ...typed, k: typed.k && (plan?.reduced(typed.k) ?? typed.k) };
  if (flags.dryRun)
    return deliverForecast(
      [await forecastRanking(system, { ...machineOf(flags), ...orderOptions(flags) })],
      flags,
    );
  const ranking = await inFolder(path, flags, (options) =>
    rankOrders(system, { ...options, ...orderOptions(flags) }),
  );
  leaveUnlessLeading(flags.role!);
  await deliver(rankingReport(ranking), flags);
}
