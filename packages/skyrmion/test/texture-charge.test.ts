import { type Vec3, vec3 } from '@hall/core';
import {
  emergentField,
  type MagneticCrystal,
  mirrorSpins,
  reverseSpins,
  rotateSpins,
  spinTexture,
  topologicalCharge,
} from '@hall/skyrmion';
import { expect, test } from 'vitest';
import {
  expectClose,
  honeycomb,
  kagome,
  leftHanded,
  obtuse,
  planar,
  seededRandom,
  sheet,
  SIN60,
  square,
  triangular,
} from './texture-crystals.js';

/** h/e in T Å². */
const FLUX_QUANTUM = 4.135667696e5;

const lattice = spinTexture(triangular, 6, { kind: 'triple-q', m0: 1 });
const random = seededRandom(20251);
const scattered = sheet(
  planar(2, 0.3, -0.4, 1.7),
  Array.from({ length: 5 }, (): Vec3 => [random(), random(), 0]),
);

test('the triple-Q lattice has charge −1, which rotations keep and mirrors reverse', () => {
  expect(topologicalCharge(lattice)).toMatchObject({ charge: -1, normal: [0, 0, 1], notes: [] });
  const changed = [rotateSpins(lattice, [1, -2, 0.4], 117), mirrorSpins(lattice), reverseSpins(lattice)];
  expect(changed.map((texture) => topologicalCharge(texture).charge)).toEqual([-1, 1, 1]);
});

test.each(Object.entries({ triangular, obtuse, leftHanded, square, honeycomb, kagome, scattered }))(
  'the charge is polarity × vorticity on the %s lattice, in cells of either hand',
  (_, crystal) => {
    for (const [polarity, vorticity, cell] of [
      [-1, 1, 12],
      [-1, -1, planar(0, 12, 12, 0)],
      [1, 2, planar(12, 1, 25, 14)],
    ] as const) {
      const texture = spinTexture(crystal, cell, { kind: 'skyrmion', radius: 3, polarity, vorticity });
      expect(topologicalCharge(texture).charge).toBe(polarity * vorticity);
    }
  },
);

test('the triangles close a torus, even for random spins on squares, hexagons and thin cells', () => {
  for (const crystal of [square, honeycomb, kagome, scattered]) {
    for (const [n1, n2] of [
      [1, 1],
      [2, 1],
      [1, 30],
      [3, 4],
    ]) {
      const spins = Array.from({ length: n1 * n2 * crystal.sites.length }, () => vec3(() => random() - 0.3));
      const { layers, area } = emergentField(spinTexture(crystal, [n1, n2, 1], { kind: 'list', spins }));
      const areas = layers[0].triangles.value.map(
        ([a, b, c]) => ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2,
      );
      const quanta = areas.reduce(
        (sum, part, i) => sum + (part * layers[0].field.value[i]!) / FLUX_QUANTUM,
        0,
      );
      expect(Math.min(...areas)).toBeGreaterThan(0);
      expect(areas.reduce((sum, part) => sum + part)).toBeCloseTo(area.value, 9);
      expect(quanta).toBeCloseTo(Math.round(quanta), 7);
    }
  }
});

test('3 × 3 cells of Gd2PdSi3 hold 36 spins and one flux quantum', () => {
  const a = 8.156;
  const sites: Vec3[] = [
    [0, 0, 0],
    [0.5, 0, 1],
    [0, 0.5, 0.9999],
    [0.5, 0.5, 0],
  ];
  const texture = spinTexture({ lattice: planar(a, 0, -a / 2, a * SIN60, 4.09), dimensions: 3, sites }, 3, {
    kind: 'triple-q',
  });
  expect(texture.spins.flat()).toHaveLength(36);
  expect(topologicalCharge(texture)).toMatchObject({ charge: -1, layers: [{ charge: -1 }], notes: [] });
  expect(emergentField(texture).mean.value).toBeCloseTo(-FLUX_QUANTUM / (9 * a * a * SIN60), 5);
});

test('each triangle of the tetrahedral order covers a quarter of the sphere', () => {
  const texture = spinTexture(triangular, 2, (_, { cell: [i, j] }) => [
    (-1) ** i,
    (-1) ** j,
    (-1) ** (i + j),
  ]);
  const { mean, layers, notes } = emergentField(texture);
  expect(Math.abs(mean.value!) / FLUX_QUANTUM).toBeCloseTo(2 / (4 * SIN60), 8);
  expectClose(layers[0].field.value, Array(8).fill(mean.value), 1e-6);
  expect(notes).toMatchObject([{ code: 'coarse-texture', level: 'info' }]);
});

test('a 120° order and a Néel order have no charge, and a smooth coplanar one has zero', () => {
  const spiral = spinTexture(triangular, 3, { kind: 'spiral', q: [1 / 3, -1 / 3, 0], axis: [1, 2, 3] });
  const typed = spiral.spins.flat().map((spin) => vec3((i) => Number(spin[i].toFixed(3))));
  const neel = spinTexture(square, 2, { kind: 'spiral', q: [0.5, 0.5, 0] });
  for (const texture of [spiral, spinTexture(triangular, 3, { kind: 'list', spins: typed }), neel]) {
    expect(topologicalCharge(texture)).toMatchObject({ charge: null, notes: [{ code: 'undefined-charge' }] });
    expect(emergentField(texture).mean.value).toBeNull();
  }
  expect(topologicalCharge(spinTexture(triangular, 6, { kind: 'spiral' }))).toMatchObject({
    charge: 0,
    notes: [],
  });
});

test('a tube counts once however many layers it threads, and opposite layers cancel', () => {
  const hcp: MagneticCrystal = {
    lattice: planar(1, 0, -0.5, SIN60, 1.6),
    dimensions: 3,
    sites: [
      [1 / 3, 2 / 3, 0.25],
      [2 / 3, 1 / 3, 0.75],
    ],
  };
  const tube = spinTexture(hcp, [6, 6, 2], { kind: 'triple-q' });
  const { charge, layers } = topologicalCharge(tube);
  expect([charge, ...layers.map((layer) => layer.charge)]).toEqual([-1, -1, -1, -1, -1]);
  expectClose(
    layers.map(({ height }) => height.value),
    [0.4, 1.2, 2, 2.8],
  );
  const spins = tube.spins.map(([first, second]) => [first, vec3((i) => -second[i])]);
  const opposed = topologicalCharge(spinTexture(hcp, [6, 6, 2], { kind: 'list', spins }));
  expect(opposed).toMatchObject({ charge: 0, notes: [{ code: 'layer-charges-differ' }] });
});

test('the layers follow the magnetic cell, not the primitive vectors', () => {
  const bcc: MagneticCrystal = {
    lattice: [
      [-1, 1, 1],
      [1, -1, 1],
      [1, 1, -1],
    ],
    dimensions: 3,
    sites: [[0, 0, 0]],
  };
  const alongZ = spinTexture(
    bcc,
    [
      [0, 8, 8],
      [8, 0, 8],
      [1, 1, 0],
    ],
    { kind: 'double-q' },
  );
  const alongX = spinTexture(
    bcc,
    [
      [8, 8, 0],
      [8, 0, 8],
      [0, 1, 1],
    ],
    { kind: 'double-q' },
  );
  const layers = [{ charge: -1 }, { charge: -1 }];
  expect(topologicalCharge(alongZ)).toMatchObject({ normal: [0, 0, 1], layers });
  expect(topologicalCharge(alongX)).toMatchObject({ normal: [1, 0, 0], layers });
});
