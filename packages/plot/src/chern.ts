import { printable } from '@hall/core';
import type { ChernNumbers } from '@hall/kubo';
import { COLOURS, type Panel, renderSvg } from './drawing/vega.js';
import { axisName, chernSubject, groupName } from './series/maps.js';

const quantitative = (field: string, title: string) => ({ field, title, type: 'quantitative' as const });

/** The energies that each group spans, side by side, under its Chern number. */
function groupsPanel({ planes: [{ groups }], fermiEnergy }: ChernNumbers): Panel {
  const values = groups.map((group) => ({
    bands: groupName(group),
    low: group.energies?.value[0],
    high: group.energies?.value[1],
    text: `C = ${String(group.chern ?? '?').replace('-', '−')}`,
    kind: group.chern === null ? group.status : ['C < 0', 'C = 0', 'C > 0'][Math.sign(group.chern) + 1],
  }));
  const colours = { 'C > 0': COLOURS[1], 'C = 0': '#999', 'C < 0': COLOURS[0] };
  const domain = [...new Set(values.map(({ kind }) => kind))].sort();
  const range = domain.map((kind) => colours[kind as keyof typeof colours] ?? '#e4e4e4');
  const x = { field: 'bands', type: 'nominal', title: 'Bands', sort: null, axis: { labelAngle: 0 } } as const;
  const y = { ...quantitative('high', 'Energy (eV)'), scale: { zero: false, padding: 22 } };
  const color = {
    field: 'kind',
    title: null,
    scale: { domain, range },
    legend: { symbolType: 'square', symbolSize: 150 },
  };
  const fermi = { values: fermiEnergy ? [{ high: fermiEnergy.value }] : [] };
  return {
    width: Math.max(58 * values.length, 260),
    height: 300,
    data: { values },
    layer: [
      {
        mark: { type: 'bar', size: 26, stroke: 'black', strokeWidth: 0.6 },
        encoding: { x, y, y2: { field: 'low' }, color },
      },
      { mark: { type: 'text', dy: -9, fontSize: 12 }, encoding: { x, y, text: { field: 'text' } } },
      { data: fermi, mark: { type: 'rule', strokeDash: [5, 3] }, encoding: { y } },
      {
        data: fermi,
        mark: { type: 'text', text: 'Fermi level', x: 4, dy: -7, align: 'left', fontSize: 12 },
        encoding: { y },
      },
    ],
  };
}

/** C along the normal, above the gap, which closes where C changes. */
function seriesPanels({ planes, normal, period, settings }: ChernNumbers): Panel[] {
  const values = planes.flatMap(({ offset, groups }) =>
    groups.map((group) => ({
      offset: offset.value,
      bands: settings.groups === 'filled' ? 'filled' : groupName(group),
      chern: group.chern,
      gap: group.gap?.value ?? null,
    })),
  );
  const start = planes[0].offset.value;
  const x = {
    ...quantitative('offset', `k along ${axisName(normal) ?? 'the normal'} (Å⁻¹)`),
    scale: { domain: [start, start + period!.value], nice: false, padding: 8 },
  };
  // Groups often share a value, so shapes tell them apart as well as colours do.
  const group = { field: 'bands', type: 'nominal', title: 'Bands', sort: null } as const;
  const marks = { color: { ...group, legend: { symbolSize: 70 } }, shape: group };
  const largest = values.reduce((most, { chern }) => Math.max(most, Math.abs(chern ?? 0)), 1);
  const chern = {
    ...quantitative('chern', 'Chern number'),
    scale: { domain: [-largest - 0.5, largest + 0.5], nice: false },
    axis: { format: 'd', tickMinStep: 1, tickCount: Math.min(2 * largest + 1, 9), grid: true },
  };
  const widest = values.reduce((most, { gap }) => Math.max(most, gap ?? 0), 1e-4);
  const gap = { ...quantitative('gap', 'Smallest direct gap (eV)'), scale: { domain: [0, 1.08 * widest] } };
  const unknown = { values: values.filter(({ chern }) => chern === null) };
  const points = { type: 'point', size: 45, strokeWidth: 1.4, opacity: 1 } as const;
  const size = { width: 460, height: 190, data: { values } };
  return [
    {
      ...size,
      layer: [
        { data: unknown, mark: { type: 'rule', color: '#999', strokeDash: [2, 3] }, encoding: { x } },
        { data: unknown, mark: { type: 'text', text: '?', y: -7, fontSize: 12 }, encoding: { x } },
        { mark: points, encoding: { x, y: chern, ...marks } },
      ],
    },
    { ...size, layer: [{ mark: points, encoding: { x, y: gap, ...marks } }] },
  ];
}

export function chernPlot(result: ChernNumbers): Promise<string> {
  return renderSvg({
    title: { text: printable(result.settings.model ?? ''), subtitle: chernSubject(result) },
    vconcat: result.planes.length > 1 ? seriesPanels(result) : [groupsPanel(result)],
  });
}
