import { cross, dot, InputError, norm, reciprocalLattice, toCartesian } from '@hall/core';
import * as portable from '@hall/kubo';
import { curvatureAlongPath, curvatureOnGrid, curvatureOnPlane, hallConductivity } from '@hall/kubo/node';
import { bands, supercell } from '@hall/wannier';
import { readModel } from '@hall/wannier/node';
import { describe, expect, test } from 'vitest';
import { maxDifference, referencePath, seededRandom } from '../../../tools/testing/index.js';
import { runPostw90, whyNoPostw90 } from '../../../tools/testing/postw90.js';
import { wannier90Model } from '../../../tools/testing/models/index.js';
import { weyl } from './maps-models.js';
import { haldane, kaneMele, randomModel, transformed } from './models.js';
import { linePoints, PLANE, SETTINGS } from './postw90-maps.js';

const PAIRS = [...'xyz'].flatMap((a) => [...'xyz'].map((b) => a + b));
const ALL = [...PAIRS, ...[...'xyz'].flatMap((c) => PAIRS.map((pair) => `${c}_${pair}`))];
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const sums = ({ maps }) => maps.map(({ occupied }) => occupied.value);

function randomPoints(count) {
  const random = seededRandom(5);
  return Array.from({ length: count }, () => [random(), random(), random()]);
}

async function expectTotal(mapOf, model, options) {
  const { maps } = await mapOf(model, { ...options, components: ALL });
  const total = await hallConductivity(model, { ...options, symmetry: false });
  const expected = [total.charge, total.spin, total.orbital].flatMap(({ value }) => value.flat(3));
  const tolerance = 1e-9 * Math.max(...expected.map(Math.abs));
  expect(
    maxDifference(
      maps.map((map) => map.factor.value * mean(map.occupied.value)),
      expected,
    ),
  ).toBeLessThan(tolerance);
  expect(
    maxDifference(
      maps.map((map) => map.conductivity.value),
      expected,
    ),
  ).toBeLessThan(tolerance);
  expect([maps[0].conductivity.unit, maps[9].conductivity.unit]).toEqual([
    total.charge.unit,
    total.spin.unit,
  ]);
}

describe.each(['wasm', 'native'])('%s', (backend) => {
  test.for([{}, { temperature: 900, broadening: 0.1 }, { position: false }])(
    'all 63 maps of a crystal and of a sheet sum to the conductivity with %o',
    async (settings) => {
      const options = { ...settings, fermi: 0.2, backend };
      const crystal = { ...randomModel(1, 6), spinDegeneracy: 2 };
      await expectTotal(curvatureOnGrid, crystal, { ...options, mesh: [5, 3, 4] });
      const sheet = transformed(
        crystal,
        (builder, cell, ...term) => cell[1] === 0 && builder.add(cell, ...term),
      );
      await expectTotal(curvatureOnPlane, sheet, { ...options, mesh: 7, sheet: true });
    },
  );

  test('each of two bands has the curvature ± d·(∂_a d × ∂_b d) / 2|d|³', async () => {
    const kPoints = randomPoints(21);
    const { maps, energies } = await curvatureAlongPath(
      weyl(2.3),
      { kPoints },
      { components: ['xy', 'yz', 'xz'], backend },
    );
    kPoints.forEach((k, point) => {
      const [sin, cos] = [Math.sin, Math.cos].map((f) => k.map((x) => f(2 * Math.PI * x)));
      const d = [sin[0], sin[1], 2.3 - cos[0] - cos[1] - cos[2]];
      const slopes = {
        x: [3 * cos[0], 0, 3 * sin[0]],
        y: [0, 3 * cos[1], 3 * sin[1]],
        z: [0, 0, 4 * sin[2]],
      };
      expect(energies.value[1][point]).toBeCloseTo(norm(d), 12);
      for (const { component, perBand, occupied } of maps) {
        const lower = dot(d, cross(slopes[component[0]], slopes[component[1]])) / (2 * norm(d) ** 3);
        const found = [perBand.value[0][point], perBand.value[1][point], occupied.value[point]];
        expect(maxDifference(found, [lower, -lower, lower])).toBeLessThan(1e-11);
      }
    });
  });

  test('degenerate bands share their trace, even if only one is chosen', async () => {
    // The spins have the curvatures ±Ω of Haldane's model, and the spin current of each is ±1/2 of its velocity.
    const path = { kPoints: randomPoints(11) };
    const single = await curvatureAlongPath(haldane(0.15, 0), path, { backend });
    const { maps } = await curvatureAlongPath(kaneMele(0.15, 0), path, { bands: [1], fermi: -9, backend });
    const [charge, spin] = maps.map(({ perBand }) => perBand.value[0]);
    expect(Math.max(...charge.map(Math.abs))).toBeLessThan(1e-12);
    expect(
      maxDifference(
        spin,
        single.maps[0].perBand.value[0].map((omega) => omega / 2),
      ),
    ).toBeLessThan(1e-12);
  });
});

test('the maps of iron, and of a model too large for lanes, sum to the conductivity', async () => {
  await expectTotal(curvatureOnGrid, await wannier90Model('Fe'), { mesh: 6 });
  await expectTotal(curvatureOnGrid, randomModel(2, 131), { mesh: 2, fermi: 0.1 });
});

test.for([
  { normal: 'y', offset: 0.3 },
  {
    vectors: [
      [1, 0, -1],
      [2, 1, 1],
    ],
    origin: [0.1, 0.2, 0.3],
  },
  {
    vectors: [
      [0.2, 0.1, 0],
      [0, -0.3, 0.1],
    ],
  },
  {
    vectors: [
      [0.31, Math.SQRT2, 0],
      [0, 0, 1],
    ],
  },
])('the plane %j holds the values of its points', async (choice) => {
  const [model, options] = [randomModel(3, 4), { fermi: 0, bands: [3] }];
  const found = await curvatureOnPlane(model, { ...options, ...choice, mesh: [5, 3] });
  const { origin, vectors, axes, offset } = found.plane;
  const kPoints = Array.from({ length: 15 }, (_, at) =>
    toCartesian([1, (at % 5) / 5, Math.floor(at / 5) / 3], [origin, ...vectors]),
  );
  const expected = await curvatureAlongPath(model, { kPoints }, options);
  const values = (result) => [
    sums(result),
    result.energies.value,
    result.maps.map((map) => map.perBand.value),
  ];
  expect(maxDifference(values(found), values(expected))).toBeLessThan(1e-9);
  for (const k of kPoints)
    expect(dot(toCartesian(k, reciprocalLattice(model.lattice)), axes[2])).toBeCloseTo(offset.value, 12);
  if (choice.normal) expect([axes[2], offset.value]).toEqual([[0, 1, 0], expect.closeTo(0.3, 12)]);
  expect(found.maps[0].conductivity).toBeUndefined();
});

test("maps of Qiao's spin current sum to its conductivity, and agree on a slanting plane", async () => {
  const vector = (seed) => randomModel(seed, 4).position;
  const [position, hamiltonianPosition] = [10, 20].map((seed) => [0, 1, 2].map((c) => vector(seed + c)));
  const model = {
    ...randomModel(4, 4),
    spinProducts: { hamiltonian: vector(9), position, hamiltonianPosition },
  };
  const options = { fermi: 0, spinCurrent: 'qiao' };
  await expectTotal(curvatureOnGrid, model, { ...options, mesh: 3 });
  const vectors = [
    [1, 0, -1],
    [0, 1, 1],
  ];
  const plane = await curvatureOnPlane(model, { ...options, vectors, mesh: 3 });
  const point = await curvatureAlongPath(model, { kPoints: [[1 / 3, 2 / 3, 1 / 3]] }, options);
  expect(sums(plane)[1][7]).toBeCloseTo(sums(point)[1][0], 9);
});

test('the zone is a hexagon for a honeycomb, and an octagon in k_z = 0 for fcc', async () => {
  const radii = ({ zoneOutlines }) => zoneOutlines.value[0].map((corner) => Math.hypot(...corner));
  const sheet = await curvatureOnPlane(haldane(0.1, 0), { mesh: 2 });
  expect(maxDifference(radii(sheet), Array(6).fill((4 * Math.PI) / 3))).toBeLessThan(1e-6);
  const lattice = [
    [0, 2, 2],
    [2, 0, 2],
    [2, 2, 0],
  ];
  const fcc = await curvatureOnPlane(weyl(2, { lattice }), { mesh: 2 });
  // The corners are the points W, at (1, 1/2, 0) 2π/a.
  expect(maxDifference(radii(fcc), Array(8).fill((Math.hypot(1, 0.5) * Math.PI) / 2))).toBeLessThan(1e-6);
  const spans = fcc.plane.vectors.map((vector) => norm(toCartesian(vector, reciprocalLattice(lattice))));
  expect([fcc.plane.periodic, ...spans]).toEqual([
    true,
    expect.closeTo(Math.PI, 12),
    expect.closeTo(Math.PI, 12),
  ]);
});

test('the Fermi contour lies at the Fermi level, and closes around each pocket', async () => {
  const model = haldane(0, 0.2);
  const { fermiContour } = await curvatureOnPlane(model, { fermi: 0.6, mesh: [150, 120] });
  expect(fermiContour.value.map(({ band }) => band)).toEqual([2, 2]);
  for (const { points } of fermiContour.value) {
    expect(points.at(-1)).toEqual(points[0]);
    const kPoints = points.map((point) => model.lattice.map((a) => dot(a, [...point, 0]) / (2 * Math.PI)));
    for (const [, energy] of bands(model, kPoints).value) expect(energy).toBeCloseTo(0.6, 2);
  }
});

test('iron has the curvature of postw90 on a path and on a plane', async (context) => {
  if (whyNoPostw90()) context.skip(whyNoPostw90());
  // With transl_inv, postw90 uses the position matrix that Wannier90 writes to _tb.dat.
  const { tables } = runPostw90(
    'Fe-small',
    ['transl_inv = true', ...SETTINGS.kpath(40), ...SETTINGS.kslice(10)],
    ['-curv.dat', '-kslice-curv.dat'],
  );
  const model = await readModel(referencePath('wannier/Fe-small/Fe_tb.dat.gz'));
  const options = { components: ['yz', 'zx', 'xy'] };
  const path = await curvatureAlongPath(model, { kPoints: linePoints(40) }, options);
  const plane = await curvatureOnPlane(model, { ...options, ...PLANE, mesh: 10 });
  // postw90 writes −Ω, and the far edges of a plane too.
  const rows = [...tables[0], ...tables[1].filter((_, at) => at % 11 < 10 && at < 110)].map((row) =>
    row.slice(-3),
  );
  const filled = (bands, at) =>
    bands.reduce((sum, band, n) => sum + (path.energies.value[n][at] < model.fermiEnergy ? band[at] : 0), 0);
  const found = path.maps.map(({ perBand }, axis) => [
    ...path.kPoints.map((_, at) => filled(perBand.value, at)),
    ...sums(plane)[axis],
  ]);
  expect(rows).toHaveLength(141);
  rows.forEach((row, at) => {
    expect(
      maxDifference(
        row,
        found.map((values) => -values[at]),
      ),
    ).toBeLessThan(1e-5 * (1 + norm(row)));
  });
});

test('warns of a Fermi level outside the bands', async () => {
  const { notes } = await curvatureAlongPath(kaneMele(0.1, 0), { kPoints: randomPoints(30) }, { fermi: 7 });
  expect(notes.filter(({ level }) => level === 'warning').map(({ code }) => code)).toEqual([
    'levels-outside-bands',
  ]);
});

test('gives plain data, reports progress, and stops on a signal', async () => {
  const reports = [];
  const result = await portable.curvatureOnPlane(haldane(0.1, 0), {
    mesh: 9,
    onProgress: (p) => reports.push(p),
  });
  expect(JSON.parse(JSON.stringify(result.maps))).toEqual(result.maps);
  expect(reports.at(-1)).toEqual({ done: 81, total: 81 });
  const controller = new AbortController();
  const onProgress = ({ done }) => done > 0 && controller.abort(new Error('stopped'));
  const options = { mesh: 150, fermi: 0, signal: controller.signal, onProgress };
  await expect(curvatureOnGrid(supercell(weyl(2), [8, 1, 1]), options)).rejects.toThrow('stopped');
});

test.for([
  [curvatureOnGrid, { tolerance: 0.1 }, /no option "tolerance"/],
  [curvatureOnGrid, { fermi: [0, 1] }, /`fermi`.*a number in eV/],
  [curvatureOnGrid, { mesh: 200 }, /limits are/],
  [curvatureOnGrid, { mesh: [4, 4] }, /`mesh` cannot/],
  [curvatureOnGrid, { memoryLimit: 1e4 }, /GB of memory/],
  [curvatureOnGrid, { bands: [0] }, /whole numbers from 1/],
  [curvatureOnGrid, { components: ['zxy'] }, /`components` cannot/],
  [curvatureOnGrid, { components: ['z_xy'] }, /none of the responses/],
  [curvatureOnPlane, { normal: 'w' }, /`normal` cannot be "w"/],
  [curvatureOnPlane, { offset: NaN }, /offset/],
  [
    curvatureOnPlane,
    {
      vectors: [
        [1, 0, 0],
        [-2, 0, 0],
      ],
    },
    /span no plane/,
  ],
  [curvatureAlongPath, { kPoints: [[0, 0]] }, /three finite numbers/],
  [curvatureOnPlane, { normal: 'x' }, /only one plane/, haldane(0.1, 0)],
  [curvatureOnGrid, {}, /not a volume/, haldane(0.1, 0)],
])('refuses bad input %#', async ([mapOf, argument, message, model = weyl(2)]) => {
  const error = await mapOf(model, argument).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
