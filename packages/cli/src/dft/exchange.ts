import { EXCHANGE_OPTIONS, type ExchangeOptions, localExchange } from '@hall/cdft';
import { fixed } from '@hall/core';
import { optionsFor } from '@hall/core/options';
import { curvesPlot } from '@hall/plot';
import { deliverScan, type ScanFlags } from './scan.js';
import { ANGLE_AXIS } from './surface.js';
import { loadSystem, titleOf } from './system.js';
import { type Column, csvOf, heading, tableOf } from './tables.js';

export async function runExchange(
  path: string | undefined,
  flags: ScanFlags & ExchangeOptions,
): Promise<void> {
  const { system } = await loadSystem(path, flags);
  await deliverScan(flags, async (control) => {
    const document = await localExchange(system, { ...control, ...optionsFor(EXCHANGE_OPTIONS, flags) });
    const { angles, centres, distances, orders, bilinear, biquadratic, mapped, energy, runs } = document;
    const constants = Object.entries({ J: bilinear, K: biquadratic }).flatMap(([symbol, { value }]) =>
      distances.value.map((_, shell) => ({
        name: `${symbol}${shell + 1}`,
        x: centres.value,
        y: value.map((row) => row[shell]),
      })),
    );
    const energies = orders.map(({ canted }, order) => ({
      name: `atoms ${canted.map((atom) => atom + 1).join(',')} canted`,
      x: angles.value,
      y: energy.value[order].map((value) => 1000 * (value - energy.value[order][0])),
    }));
    const columnsOf = (curves: typeof energies): Column<number>[] => [
      { name: 'angle', unit: '°', of: (angle) => angle },
      ...curves.map(({ name, y }) => ({ name, unit: 'meV', shown: 3, of: (_: number, at: number) => y[at] })),
    ];
    const [least, most] = [Math.min, Math.max].map((pick) => fixed(pick(...document.moment.value.flat()), 2));
    const sizes = flags.size === undefined ? `free sizes of ${least} to ${most}` : `sizes held at ${most}`;
    const title = `${titleOf(system)}: local exchange, with ${sizes} μB`;
    const ends = mapped.value.map(
      (value, shell) => `J${shell + 1} = ${fixed(value, 3)} meV at ${fixed(distances.value[shell], 3)} Å`,
    );
    return {
      document: {
        ...document,
        settings: {
          shells: distances.value.length,
          size: flags.size ?? 'free',
          supercell: flags.supercell ?? [1, 1, 1],
        },
      },
      table: () =>
        [
          heading(title, runs[0][0]),
          tableOf(columnsOf(energies), angles.value),
          `H = −Σ J e_i·e_j + K (e_i·e_j)², over pairs of unit vectors, fitted around each angle\n${tableOf(columnsOf(constants), centres.value)}`,
          `From ${angles.value[0]}° and ${angles.value.at(-1)}° alone, ${ends.join(', ')}.`,
        ].join('\n\n'),
      csv: () => csvOf(columnsOf(constants), centres.value),
      plot: () =>
        curvesPlot(title, [
          { ...ANGLE_AXIS, y: 'Energy (meV)', curves: energies },
          { ...ANGLE_AXIS, y: 'Exchange (meV)', curves: constants },
        ]),
    };
  });
}
