import type { TopologicalHall } from '@hall/skyrmion';
import { fixed } from '../output/text.js';
import { aboutPosition, CURRENT_LEGEND, hallTensors } from '../responses/conductivity.js';
import type { Scan, Shown } from '../scan/series.js';

const TITLE = 'Topological Hall';

function estimated({ estimate }: TopologicalHall): Shown[] {
  if (!estimate) return [];
  const { unit, value } = estimate.conductivity;
  return [
    {
      key: 'estimate_xy',
      title: TITLE,
      symbol: 'σ',
      indices: 'xy',
      data: { unit, value, error: value.map(() => NaN) },
      variant: { label: 'estimate from P R₀ B', suffix: '' },
    },
    {
      key: 'ferromagnet_polarisation',
      title: 'Spin polarisation',
      symbol: 'P of the ferromagnet',
      data: estimate.polarisation,
    },
  ];
}

export function skyrmionScan(result: TopologicalHall): Scan {
  const { settings, filling, polarisation, magneticCell, topologicalCharge, emergentField } = result;
  const field =
    emergentField.value === null
      ? ''
      : ` and an emergent field of ${Number(emergentField.value.toPrecision(4))} T`;
  const withError = ({ value, error }: { value: number; error: number }) =>
    `${fixed(value, 4)} ± ${fixed(error, 4)} eV`;
  const lines = [
    aboutPosition(settings),
    `${magneticCell.spins} spins with the topological charge ${topologicalCharge ?? 'undefined'}${field}`,
    ...(filling
      ? [
          `${Number(filling.electrons.value.toPrecision(6))} electrons in a primitive cell put the Fermi level at ${withError(filling.fermi)}`,
        ]
      : []),
    ...(filling?.shift ? [`The doping moved it by ${withError(filling.shift)}`] : []),
  ];
  return {
    result,
    axes: [
      { key: 'fermi', title: 'Fermi level', unit: 'eV', values: result.fermi, marked: filling?.fermi.value },
    ],
    shown: [
      ...hallTensors(result).map((shown) =>
        shown.key === 'charge'
          ? { ...shown, title: TITLE, variant: result.estimate && { label: 'Kubo formula', suffix: '' } }
          : shown,
      ),
      ...estimated(result),
      ...(polarisation
        ? [{ key: 'polarisation', title: 'Spin polarisation', symbol: 'P', data: polarisation }]
        : []),
    ],
    conditions: [
      `Q = ${topologicalCharge ?? '?'}`,
      `T = ${settings.temperature.value} K`,
      `Γ = ${settings.broadening.value} eV`,
    ],
    about: lines.join('\n'),
    legend: CURRENT_LEGEND,
  };
}
