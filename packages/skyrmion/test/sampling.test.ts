// A simulation reaches the atoms whole, or is refused.
import { parseOvf, spinAt, spinTexture, topologicalCharge } from '@hall/skyrmion';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { gridSegment, nodesOf, ovfBytes, sourceOf, xyz } from './ovf-files.js';
import { planar, sheet, square, triangular } from './texture-crystals.js';

/** One Néel skyrmion of charge −1, in a uniform background. */
const skyrmion =
  ([x0, y0], radius, wall = radius / 3) =>
  ([x, y]) => {
    const r = Math.hypot(x - x0, y - y0);
    const theta = 2 * Math.atan(Math.sinh(radius / wall) / Math.sinh(r / wall));
    return [(Math.sin(theta) * (x - x0)) / r, (Math.sin(theta) * (y - y0)) / r, Math.cos(theta)];
  };
const boxOf = (size, nodes = 24) =>
  gridSegment([nodes, nodes, 1], [size, size, 1], skyrmion([size / 2, size / 2], size / 4));
const spiral = (period, cone, axis) => (position) => {
  const phase = (2 * Math.PI * position[axis]) / period;
  return [Math.sin(cone) * Math.cos(phase), Math.sin(cone) * Math.sin(phase), Math.cos(cone)];
};
const cubic = { ...square, dimensions: 3 };

async function sample(crystal, cell, segment, options = {}) {
  const samples = await parseOvf(sourceOf(ovfBytes([segment])));
  return spinTexture(crystal, cell, { kind: 'sampled', samples, ...options });
}

test.for([
  [
    'a far larger box',
    square,
    8,
    boxOf(960),
    /box of 960 × 960 Å is larger than the magnetic cell of 8 × 8 Å/,
  ],
  ['a box in nm for Å', triangular, 6, boxOf(60 * Math.sqrt(3)), /box of 103.92 × 103.92 Å.*6 × 6 Å/],
  [
    'a slow spiral, of which neighbouring cells agree',
    square,
    4,
    gridSegment([100, 1, 1], [400, 4, 1], spiral(400, Math.PI / 2, 0)),
    /400 × 4 Å is larger/,
  ],
  [
    'a box that is too high',
    cubic,
    [2, 2, 2],
    gridSegment([1, 1, 100], [2, 2, 400], spiral(400, Math.PI / 2, 2)),
    /2 × 2 × 400 Å is larger than the magnetic cell of 2 × 2 × 2 Å/,
  ],
  ['a box for each atom', square, 8, boxOf(1), /cell of 8 × 8 Å.*do not resolve the box of 1 × 1 Å/],
  ['a box in Å for m', square, 8, boxOf(8e-10), /do not resolve/],
  [
    'a narrow spiral that the atoms see run backwards',
    square,
    4,
    gridSegment([16, 1, 1], [4 / 3, 4, 1], spiral(4 / 3, 0.2, 0)),
    /do not resolve/,
  ],
])('%s is refused', ([, crystal, cell, segment, message]) =>
  expect(sample(crystal, cell, segment)).rejects.toThrow(message),
);

test('a stretched box has its charge in every cell that takes it, and large cells do', async () => {
  const charges = [];
  for (const size of [1, 2, 3, 4, 8, 9])
    charges.push(
      await sample(square, size, boxOf(960), { fit: 'stretch' }).then(
        (texture) => topologicalCharge(texture).charge,
        ({ message }) => /do not resolve.*larger cell/.test(message) && 'refused',
      ),
    );
  expect(charges.filter((charge) => charge !== 'refused' && charge !== -1)).toEqual([]);
  expect([charges[0], ...charges.slice(-2)]).toEqual(['refused', -1, -1]);
});

test('a skyrmion that falls between the atoms of a large gap is refused by its charge', async () => {
  const clustered = sheet(
    planar(8, 0, 0, 8),
    nodesOf([8, 8, 1]).map(([i, j]) => [i / 64, j / 64, 0]),
  );
  await expect(sample(clustered, 1, boxOf(8))).rejects.toThrow(/charge in one cell is -1, but theirs is 0/);
});

test('a larger box that repeats with the cell is taken', async () => {
  const one = skyrmion([4, 4], 2);
  const four = gridSegment([32, 32, 1], [16, 16, 1], ([x, y]) => one([x % 8, y % 8]));
  expect(topologicalCharge(await sample(square, 8, four)).charge).toBe(-1);
});

test('points in nm for Å, which would fill the cell in another order, are refused', async () => {
  const rows = nodesOf([7, 7, 1]).map((node) => [...node, ...skyrmion([3.5, 3.5], 2)(node)]);
  const header = (unit) => [`# meshunit: ${unit}`, '# meshtype: irregular', '# pointcount: 49'];
  expect(topologicalCharge(await sample(square, 7, { header: header('A'), rows })).charge).toBe(-1);
  await expect(sample(square, 7, { header: header('nm'), rows })).rejects.toThrow(/10 Å apart.*after 1 Å/);
});

test('atoms without positions are not mirrored by a crystal of the other hand', async () => {
  const header = [
    ...['# Title: SPIRIT Version 2.2.0', '# meshunit: A', '# meshtype: rectangular'],
    ...[
      xyz('min', [0, 0, 0]),
      xyz('max', [6, 6, 0]),
      xyz('stepsize', [1, 1, 1]),
      xyz('nodes', [7, 7, 1]),
    ].flat(),
  ];
  const segment = { header, rows: nodesOf([7, 7, 1]).map(skyrmion([3.5, 3.5], 2)) };
  expect(topologicalCharge(await sample(square, 7, segment)).charge).toBe(-1);
  await expect(sample(sheet(planar(0, 1, 1, 0)), 7, segment)).rejects.toThrow(/mirrored/);
});

/** The skyrmion of a box of 16 Å, whose spins lean outwards by `lean` at the distance of the faces, as DMI makes them. */
function leaning(lean) {
  const core = skyrmion([8, 8], 3, 0.8);
  return ([x, y]) => {
    const r = Math.hypot(x - 8, y - 8);
    const theta =
      Math.acos(core([x, y])[2]) - lean * Math.exp(Math.max(Math.abs(x - 8), Math.abs(y - 8)) - 8);
    return [(Math.sin(theta) * (x - 8)) / r, (Math.sin(theta) * (y - 8)) / r, Math.cos(theta)];
  };
}
const within = (isInside, spin, nodes = 64) =>
  gridSegment([nodes, nodes, 1], [16, 16, 1], (at) =>
    isInside(at[0] - 8, at[1] - 8) ? spin(at) : [0, 0, 0],
  );
const inDisc = (radius) => (x, y) => Math.hypot(x, y) < radius;

test.for([
  ['a disc', within(inDisc(7), leaning(0))],
  ['a disc that touches the box, with a leaning rim', within(inDisc(8), leaning(0.6))],
  ['a track', within((_, y) => Math.abs(y) < 7, leaning(0))],
  ['a square with open boundaries', within(() => true, leaning(0.6))],
])('%s needs "fill", and then keeps its charge and its inner spins', async ([, segment]) => {
  await expect(sample(square, 16, segment)).rejects.toThrow(/"fill": true/);
  const texture = await sample(square, 16, segment, { fill: true });
  expect(topologicalCharge(texture).charge).toBe(-1);
  const at = (cell) => spinAt(texture, { cell, site: 0 });
  expect(maxDifference(at([0, 0, 0]), [0, 0, 1])).toBeLessThan(1e-6);
  expect(maxDifference(at([11, 8, 0]), leaning(0)([11, 8]))).toBeLessThan(0.02);
  expect(topologicalCharge(await sample(square, 16, segment, { fill: true, reverse: true })).charge).toBe(1);
});

test('the filling is the direction of the rim, and a periodic box gets none', async () => {
  const turned = (at) => [2, 0, 1].map((axis) => leaning(0)(at)[axis]);
  const texture = await sample(square, 16, within(inDisc(7), turned), { fill: true });
  expect(maxDifference(spinAt(texture, { cell: [0, 0, 0], site: 0 }), [1, 0, 0])).toBeLessThan(1e-6);
  expect(topologicalCharge(texture).charge).toBe(-1);
  const [filled, plain] = await Promise.all(
    [true, false].map((fill) => sample(square, 8, boxOf(8), { fill })),
  );
  expect(filled.spins).toEqual(plain.spins);
});

test.for([
  ['a vortex', within(inDisc(7), ([x, y]) => [8 - y, x - 8, Math.exp(-Math.hypot(x - 8, y - 8))])],
  ['a rim through the wall', within(inDisc(3), leaning(0))],
  ['a hole in the core', within((x, y) => inDisc(7)(x, y) && !inDisc(1)(x, y), leaning(0))],
])('%s is not filled, since the filling would decide the charge', ([, segment]) =>
  expect(sample(square, 16, segment, { fill: true })).rejects.toThrow(/no uniform filling/),
);
