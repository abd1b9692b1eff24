import { readDftInput } from '@hall/cdft/node';
import { norm } from '@hall/core';
import { type OrderOptions, type RankedOrder, type Ranking, rankOrders } from '@hall/workflows';
import { type Column, settingsLine, tabulated } from '../dft/tables.js';
import { given } from '../maps/flags.js';
import { crystalLine, hallText } from '../multipole/lines.js';
import { momentsPlot } from '../multipole/moments-plot.js';
import { checkOutputs, deliver, type Report } from '../output/deliver.js';
import { fixed } from '../output/text.js';
import { type ChainFlags, inFolder } from './chain.js';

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
  { name: 'energy', unit: 'meV', shown: 3, of: ({ energy }) => (energy ? 1000 * energy.value : 'none') },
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
    document,
    ...tabulated(heading, COLUMNS, orders),
    plot: async () => momentsPlot(structure, cell, panels),
  };
}

export async function runRank(path: string, flags: ChainFlags & OrderFlags): Promise<void> {
  checkOutputs(flags);
  const system = await readDftInput(path, { pseudoFolder: flags.pseudoDir });
  await deliver(
    rankingReport(
      await inFolder(path, flags, (options) => rankOrders(system, { ...options, ...orderOptions(flags) })),
    ),
    flags,
  );
}
