import * as kubo from '@hall/kubo';
import { phononCurvature, phononHall, phononHallSweep } from '@hall/phonon';
import { bundledPhononModel } from '@hall/phonon/node';
import { plot } from '@hall/plot';
import { seriesOf } from '@hall/plot/series';
import { bundledModel } from '@hall/wannier/node';
import { expect, test } from 'vitest';

const [iron, salt] = await Promise.all([bundledModel('Fe'), bundledPhononModel('NaCl')]);
const sum = { mesh: 4, fermi: [-0.5, 0, 0.5], relative: true, temperature: 300, symmetry: false };
const phonons = { mesh: 4, temperature: [100, 300] };

test.for([
  ['Anomalous Hall', () => kubo.hallConductivity(iron, sum)],
  ['Anomalous Nernst', () => kubo.thermoelectricHall(iron, sum)],
  ['Resistivity', () => kubo.transportCoefficients(iron, { ...sum, fermi: [-100, 0, 0.5], broadening: 0.1 })],
  ['Density of states', () => kubo.densityOfStates(iron, sum)],
  ['Photon energy', () => kubo.opticalConductivity(iron, { mesh: 4, frequencies: [1, 2] })],
  ['Berry curvature', () => kubo.curvatureOnPlane(iron, { mesh: 8 })],
  ['Thermal Hall', () => phononHall(salt, { ...phonons, field: 3e5 })],
  ['field (T)', () => phononHallSweep(salt, [1e5, 3e5], phonons)],
  ['Branch 6', () => phononCurvature(salt, { field: 3e5, mesh: 4 })],
])('a result and its JSON give the same plot of "%s"', async ([label, compute]) => {
  const result = await compute();
  // Vega numbers the clip paths of all its plots.
  const [svg, again] = [await plot(result), await plot(JSON.parse(JSON.stringify(result)))].map((text) =>
    text.replace(/clip\d+/g, ''),
  );
  expect(svg).toMatch(/^<svg[^]*<\/svg>\n$/);
  expect(svg).toContain(label);
  expect(again).toBe(svg);
});

test('z_xy is the element [2][0][1], and its bar holds both errors', () => {
  const tensor = (factor) => [
    [0, 1, 2].map((c) => [0, 1, 2].map((a) => [0, 1, 2].map((b) => factor * (100 * c + 10 * a + b)))),
  ];
  const series = seriesOf({ data: { value: tensor(1), error: tensor(2), modelError: tensor(3) } });
  expect(series.find(({ component }) => component === 'z_xy')).toMatchObject({ value: [201], bar: [1005] });
});

test('what has no plot is refused', async () => {
  await expect(plot({ schema: 'hall/bands/1' })).rejects.toThrow(/no plot.*bandsPlot/);
  await expect(plot({ schema: 'hall/dos/1' }, { limit: -1 })).rejects.toThrow(/`limit` cannot be -1/);
});
