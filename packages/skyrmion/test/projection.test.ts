import { toCartesian } from '@hall/core';
import { blochMatrix, ComplexMatrix } from '@hall/linalg';
import {
  decodeExchangeModel,
  encodeExchangeModel,
  magneticSupercell,
  projectField,
  spinAt,
  spinTexture,
} from '@hall/skyrmion';
import { buildModel } from '@hall/wannier';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';

const lattice = [
  [3, 0, 0],
  [1, 2.8, 0],
  [0, 0, 10],
];
const grid = [4, 3, 2];
const allPoints = Array.from({ length: 24 }, (_, point) => point);
const sites = [
  [0.1, 0, 0],
  [0.6, 0.5, 0],
];
const box = (reach) =>
  Array.from({ length: (2 * reach + 1) ** 2 }, (_, i) => [
    (i % (2 * reach + 1)) - reach,
    Math.floor(i / (2 * reach + 1)) - reach,
    0,
  ]);
const plus = (a, b, sign = 1) => a.map((x, axis) => x + sign * b[axis]);

/** Two complex functions that are random within one cell of the origin, and zero beyond. */
const random = seededRandom(2);
const table = new Map(box(1).map((cell) => [cell.join(), Array.from({ length: 96 }, () => 0.2 * random())]));
const valueOf = (n, point, cell) =>
  table.get(cell.map((r) => 0 - r).join())?.slice(2 * (24 * n + point), 2 * (24 * n + point) + 2) ?? [0, 0];

const model = buildModel({ lattice, orbitals: sites.map((position) => ({ position })), hoppings: [] });
const functions = {
  name: 'random functions',
  lattice,
  grid,
  mesh: [12, 12, 1],
  centres: sites.map((site) => toCartesian(site, lattice)),
  async scan(cells, visit) {
    for (const [first, count] of [
      [0, 7],
      [7, 17],
    ]) {
      const values = cells.flatMap((cell) =>
        [0, 1].flatMap((n) =>
          allPoints.slice(first, first + count).flatMap((point) => valueOf(n, point, cell)),
        ),
      );
      visit({ first, count, values: Float64Array.from(values) });
    }
    return [];
  },
};

function term(kind, spin, width, other) {
  const points = Uint32Array.from(allPoints.filter(() => random() > -0.5));
  return { kind, spin, other, points, values: Float64Array.from({ length: width * points.length }, random) };
}
const image = (site, i, j) => ({ site, cell: [i, j, 0] });
const field = {
  lattice,
  dimensions: 2,
  sites,
  grid,
  moments: [1, 1],
  notes: [],
  terms: [
    term('exchange', image(0, 0, 0), 9),
    term('exchange', image(0, 1, -1), 9),
    term('exchange', image(1, -1, 0), 1),
    term('constant', image(1, 0, 0), 1),
    term('pair', image(1, 0, -1), 1, image(0, 1, 0)),
  ],
};

/** [V, B_x, B_y, B_z] at a point of a cell, by Eq. 27. */
function potential(texture, cell, point) {
  const sums = [0, 0, 0, 0];
  const spinOf = ({ site, cell: shift }) => spinAt(texture, { site, cell: plus(cell, shift) });
  for (const { kind, spin, other, points, values } of field.terms) {
    const [at, s] = [points.indexOf(point), spinOf(spin)];
    if (at < 0) continue;
    if (kind === 'constant') sums[0] += values[at];
    else if (kind === 'pair') sums[0] += values[at] * s.reduce((sum, x, c) => sum + x * spinOf(other)[c], 0);
    else if (values.length === points.length) s.forEach((x, p) => (sums[p + 1] += values[at] * x));
    else s.forEach((x, c) => [0, 1, 2].forEach((p) => (sums[p + 1] += values[9 * at + 3 * p + c] * x)));
  }
  return sums;
}

/** Eq. 29 as it stands, for the Bloch sums of a 3×2 cell. */
function directMatrix(texture, k) {
  const matrix = new ComplexMatrix(24);
  for (const home of texture.cells) {
    for (const point of allPoints) {
      const [v, x, y, z] = potential(texture, home, point);
      const spinor = [
        [
          [v + z, 0],
          [x, -y],
        ],
        [
          [x, y],
          [v - z, 0],
        ],
      ];
      const states = texture.cells.flatMap((copy) =>
        [0, 1].map((n) =>
          box(2).reduce(
            (sum, [i, j]) => {
              const [re, im] = valueOf(n, point, plus(plus(copy, [3 * i, 2 * j, 0]), home, -1));
              const angle = 2 * Math.PI * (k[0] * i + k[1] * j);
              return [
                sum[0] + re * Math.cos(angle) - im * Math.sin(angle),
                sum[1] + re * Math.sin(angle) + im * Math.cos(angle),
              ];
            },
            [0, 0],
          ),
        ),
      );
      for (let row = 0; row < 24; row++) {
        for (let column = 0; column < 24; column++) {
          const [[a, b], [c, d], [e, f]] = [
            states[row >> 1],
            states[column >> 1],
            spinor[row % 2][column % 2],
          ];
          const [re, im] = [a * c + b * d, a * d - b * c];
          matrix.data[2 * (24 * column + row)] += re * e - im * f;
          matrix.data[2 * (24 * column + row) + 1] += re * f + im * e;
        }
      }
    }
  }
  return matrix;
}

const k = [0.17, -0.36, 0];
const spins = seededRandom(5);
const texture = spinTexture(field, [3, 2, 1], {
  kind: 'list',
  spins: Array.from({ length: 12 }, () => [spins(), spins(), spins()]),
});
const differenceOf = (exchange) =>
  maxDifference(
    blochMatrix(magneticSupercell(exchange, texture).hamiltonian, k).data,
    directMatrix(texture, k).data,
  );

test('the supercell of a projected field is the sum of Eq. 29 over all space, once the range holds every function', async () => {
  for (const range of [{ cells: [3, 3, 0] }, { distance: 14 }])
    expect(differenceOf(await projectField(model, functions, field, { range }))).toBeLessThan(1e-12);
  // Each site is midway between the other's images, so it acts on 3 × 3 and 4 × 4 functions.
  const short = await projectField(model, functions, field);
  expect(short.couplings.map(({ orbitals }) => orbitals.length)).toEqual([25, 25]);
  expect(differenceOf(short)).toBeGreaterThan(0.01);
});

test('an exchange model is stored whole, or to a resolution', async () => {
  const exchange = await projectField(model, functions, field, {
    range: { cells: [3, 3, 0] },
    electrons: 1.5,
  });
  const stored = async (options) =>
    decodeExchangeModel({ name: 'm.exchange', bytes: await encodeExchangeModel(exchange, options) });
  expect(await stored()).toEqual(exchange);
  expect(differenceOf(await stored({ resolution: 1e-6 }))).toBeLessThan(1e-4);
});

test('a file of version 1 opens', async () => {
  const bytes = readFileSync(join(import.meta.dirname, 'fixtures/version-1.exchange'));
  const exchange = await decodeExchangeModel({ name: 'old', bytes });
  expect([exchange.electrons, exchange.sites]).toEqual([1.5, sites]);
  expect(differenceOf(exchange)).toBeLessThan(1e-12);
  const damaged = [bytes.subarray(0, -9), bytes.with(200, ~bytes[200]), bytes.with(8, 3), bytes.subarray(1)];
  for (const [index, message] of [/cut short/, /damaged/, /version 3/, /not an \.exchange/].entries())
    await expect(decodeExchangeModel({ name: 'old', bytes: damaged[index] })).rejects.toThrow(message);
});

test.for([
  [{ grid: [4, 3, 4] }, {}, {}, /4×3×4 grid, but the field has 4×3×2/],
  [
    {
      centres: [
        [0, 0, 0],
        [1, 0, 0],
      ],
    },
    {},
    {},
    /not those of the model/,
  ],
  [{}, { lattice: lattice.with(0, [3.1, 0, 0]) }, {}, /another primitive cell/],
  [{ mesh: [2, 12, 1] }, {}, {}, /more cells along lattice vector 1/],
  [{}, { dimensions: 3 }, {}, /as a sheet/],
  [{}, {}, { range: 2 }, /not a range/],
])(
  'refuses functions with %o, a field with %o and the options %o',
  async ([own, other, options, message]) => {
    await expect(
      projectField(model, { ...functions, ...own }, { ...field, ...other }, options),
    ).rejects.toThrow(message);
  },
);
