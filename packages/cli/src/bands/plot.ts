import type { BandPath } from '@hall/wannier';
import { COLOURS, renderSvg, type Axis } from '../output/svg.js';
import { printable } from '../output/text.js';
import { energyWindow, pointLabel } from './axes.js';
import type { BandsDocument } from './document.js';

const HEIGHT = 380;

export function bandsPlot(
  document: BandsDocument,
  path: BandPath,
  window = energyWindow(document.energies.value, document.fermiEnergy?.value),
): Promise<string> {
  const distances = path.distances.value;
  let run = 0;
  const values = document.energies.value.flatMap((energies, point) => {
    // A jump has no length, and the lines break there.
    if (distances[point] === distances[point - 1]) run++;
    return energies.map((energy, band) => ({ distance: distances[point], energy, line: `${run} ${band}` }));
  });
  const ticks = path.ticks.map(({ distance, label }) => ({
    distance,
    label: pointLabel(label),
  }));
  const fermi = document.fermiEnergy ? [{ energy: document.fermiEnergy.value, label: 'Fermi level' }] : [];
  const shown = fermi.filter(({ energy }) => window[0] <= energy && energy <= window[1]);
  const x: Axis = {
    field: 'distance',
    type: 'quantitative',
    axis: null,
    scale: { domain: [0, distances[distances.length - 1]], nice: false },
  };
  const y: Axis = {
    field: 'energy',
    type: 'quantitative',
    title: 'Energy (eV)',
    scale: { domain: [...window], nice: false },
  };
  const text = { field: 'label' };
  return renderSvg({
    title: printable(document.model ?? ''),
    width: 520,
    height: HEIGHT,
    layer: [
      { data: { values: ticks }, mark: { type: 'rule', color: '#bbb' }, encoding: { x } },
      {
        data: { values: ticks },
        mark: { type: 'text', y: HEIGHT + 14, fontSize: 13 },
        encoding: { x, text },
      },
      {
        data: { values: shown },
        mark: { type: 'rule', color: COLOURS[1], strokeDash: [5, 3] },
        encoding: { y },
      },
      {
        data: { values: shown },
        mark: { type: 'text', x: 'width', dx: 5, align: 'left', color: COLOURS[1], fontSize: 12 },
        encoding: { y, text },
      },
      {
        data: { values },
        mark: { type: 'line', color: COLOURS[0], strokeWidth: 1.3, clip: true },
        encoding: { x, y, detail: { field: 'line' } },
      },
    ],
  });
}
