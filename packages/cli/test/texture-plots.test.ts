import { unfoldedPlot } from '@hall/plot';
import { texturePlot } from '@hall/plot/textures';
import { type MagneticCrystal, spinTexture, unfoldedBands } from '@hall/skyrmion';
import { bandPath, buildModel, supercell } from '@hall/wannier';
import { expect, test } from 'vitest';

const square: MagneticCrystal = {
  lattice: [
    [2, 0, 0],
    [0, 2, 0],
    [0, 0, 1],
  ],
  dimensions: 2,
  sites: [[0, 0, 0]],
};

/** The lines of a path, as lists of points. */
const linesOf = (data: string) =>
  data
    .split('M')
    .slice(1)
    .map((line) => line.split(' ').map((point) => point.split(',').map(Number)));

test('arrows point along the spins, with y upwards, on discs in the colour of s_z', () => {
  const svg = texturePlot(spinTexture(square, 2, { kind: 'uniform', direction: [1, 2, -2] }));
  const arrows = linesOf(/<path d="([^"]*)"\/>/.exec(svg)![1]);
  expect(arrows.length).toBeGreaterThan(3);
  for (const [left, , , tip, , , right] of arrows) {
    const [dx, dy] = [0, 1].map((i) => tip[i] - (left[i] + right[i]) / 2);
    expect(Math.atan2(-dy, dx)).toBeCloseTo(Math.atan2(2, 1), 2);
  }
  const [red, , blue] = /stroke="rgb\(([^)]*)\)"/.exec(svg)![1].split(',').map(Number);
  expect(blue).toBeGreaterThan(2 * red);
});

test('the subtitle gives the charge and the field, and the title stays text', () => {
  const svg = texturePlot(spinTexture(square, 10, { kind: 'double-q' }), {
    title: '<a>&',
    emergentField: true,
  });
  // h/e over 400 Å².
  expect(svg).toMatch(/Topological charge −1;.*−1034 T/);
  expect(svg).toContain('&#60;a&#62;&#38;');
  const neel = spinTexture(square, 2, { kind: 'spiral', q: [0.5, 0.5, 0] });
  const undefinedCharge = texturePlot(neel, { emergentField: true });
  expect(undefinedCharge).toContain('Topological charge undefined');
  expect(undefinedCharge).not.toMatch(/NaN|null/);
  expect(() => texturePlot(neel, { layer: 2 })).toThrow(/no layer 2/);
});

test('a folded cosine band is drawn as the one cosine', async () => {
  const chain = buildModel({
    lattice: [
      [1, 0],
      [0, 1],
    ],
    orbitals: [{ position: [0, 0] }],
    hoppings: [{ row: 0, column: 0, cell: [1, 0], value: -1 }],
  });
  const segments = [{ from: { label: 'G', k: [0, 0, 0] }, to: { label: '<X>', k: [0.5, 0, 0] } }] as const;
  const path = bandPath(chain, { segments, points: 7 });
  const result = await unfoldedBands(supercell(chain, [3, 1, 1]), {
    matrix: [3, 1, 1],
    kPoints: path.kPoints,
  });
  const svg = unfoldedPlot(result, path, { window: [-3, 3], fermiEnergy: 0 });
  const [, width, height] = /<svg width="(\d+)" height="(\d+)" overflow/.exec(svg)!.map(Number);
  const dots = linesOf(/<path d="([^"]*)" stroke="rgb/.exec(svg)![1]);
  expect(dots).toHaveLength(7);
  for (const [[x, y]] of dots)
    expect(3 - (6 * y) / height).toBeCloseTo(-2 * Math.cos((Math.PI * x) / width), 2);
  expect(svg).toMatch(/>Γ<[^]*>&#60;X&#62;</);
  expect(() => unfoldedPlot(result, path, { spin: true })).toThrow(/no spin/);
  expect(() => unfoldedPlot(result, bandPath(chain, { points: 7 }))).toThrow(/not computed on this path/);
});
