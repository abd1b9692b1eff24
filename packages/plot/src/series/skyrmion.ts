import { fixed } from '@hall/core';
import type { TopologicalHall } from '@hall/skyrmion';
import { aboutPosition, CURRENT_LEGEND, hallTensors } from './hall.js';
import type { Scan, Shown } from './scan.js';

const TITLE = 'Topological Hall';

function estimated({ estimate, magneticCell: { normal } }: TopologicalHall): Shown[] {
  if (!estimate) return [];
  // The estimate is the Hall component about the texture's normal.
  const indices = ['yz', 'zx', 'xy'][normal.findIndex((part) => part > 1 - 1e-9)] ?? 'H';
  const exact = ({ unit, value }: { unit: string; value: number[] }) => ({
    unit,
    value,
    error: value.map(() => NaN),
  });
  const variant = { label: 'estimate from P R₀ B', suffix: '' };
  const conductivity = {
    key: `estimate_${indices}`,
    title: TITLE,
    symbol: 'σ',
    indices,
    data: exact(estimate.conductivity),
    variant,
  };
  return [
    ...(estimate.longitudinal ? [conductivity] : []),
    {
      key: 'estimate_resistivity',
      title: 'Hall resistivity',
      symbol: 'ρ',
      indices: [...indices].reverse().join(''),
      data: exact(estimate.resistivity),
      variant,
      unplotted: true,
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
      ...(settings.source?.kind === 'double-exchange' ? [`J = ${settings.source.coupling.value} eV`] : []),
      `Q = ${topologicalCharge ?? '?'}`,
      `T = ${settings.temperature.value} K`,
      `Γ = ${settings.broadening.value} eV`,
    ],
    about: lines.join('\n'),
    legend: CURRENT_LEGEND,
  };
}
