// Runs whose fields follow a known law, summed by brute force, and writers of their files.
import { BOHR, determinant, dot, norm, toCartesian } from '@hall/core';
import { seededRandom } from '../../../tools/testing/index.js';

export const LAYER = {
  lattice: [
    [3, 0, 0],
    [-1.5, 1.5 * Math.sqrt(3), 0],
    [0, 0, 4],
  ],
  dimensions: 2,
  sites: [[0, 0, 0]],
};
export const TRICLINIC = {
  lattice: [
    [3, 0.2, 0],
    [-0.9, 3.1, 0.3],
    [0.4, 0.1, 3.4],
  ],
  dimensions: 3,
  sites: [
    [0, 0, 0],
    [1 / 3, 2 / 3, 1 / 2],
  ],
};
export const GRID = [6, 6, 4];
export const RADIUS = 0.3;
export const MOMENT = 4;

/** With the first index fastest. */
export const triples = ([a, b, c]) =>
  Array.from({ length: a * b * c }, (_, n) => [n % a, Math.floor(n / a) % b, Math.floor(n / a / b)]);
export const unit = (vector) => vector.map((x) => x / norm(vector));
const plus = (a, b) => a.map((x, axis) => x + b[axis]);
const modulo = (x, n) => ((x % n) + n) % n;

export const tensorJ = ({ site, offset }) =>
  [0, 1, 2].map((p) =>
    [0, 1, 2].map(
      (c) => ((p === c ? -2 - site : 0) + 0.2 * Math.sin(1 + p + 3 * c + offset[p])) / (1 + norm(offset)),
    ),
  );
export const isotropicJ = ({ site, offset }) =>
  [0, 1, 2].map((p) =>
    [0, 1, 2].map((c) => (p === c ? (-2 - site + 0.3 * offset[0]) / (1 + norm(offset)) : 0)),
  );
const pairK = (a, b) => 0.3 / (1 + norm(a.offset) * norm(b.offset));
const constantV = (place) => 0.5 + Math.sin(2 * Math.PI * place[0]) + place[2];
const nonmagneticV = (place) => -7 + place[0] * place[1];

/** For each point, the images within `distance`, or else the nearest ones with equal weights. */
function imagesOf({ lattice, dimensions, sites }, { distance = -1, shifts = [[0, 0, 0]] }) {
  const cells = triples([7, 7, 5]).map((cell) => plus(cell, [-3, -3, -2]));
  return triples(GRID).map((point) => {
    const place = point.map((i, axis) => i / GRID[axis]);
    const image = (site, cell) => {
      const apart = place.map((x, axis) => x - sites[site][axis] - cell[axis]);
      return { site, cell, offset: toCartesian(apart, lattice) };
    };
    const layer = dimensions === 2 ? Math.round(place[2]) : undefined;
    const images = sites.flatMap((_, site) => {
      const all = cells.filter((cell) => cell[2] === (layer ?? cell[2])).map((cell) => image(site, cell));
      const least = Math.min(...all.map(({ offset }) => norm(offset)));
      const near = all.filter(({ offset }) => norm(offset) < Math.max(least, distance) + 1e-9);
      if (least < distance) return near.map((one) => ({ ...one, weight: 1 }));
      // Tied images share one coupling.
      return shifts.flatMap((shift) =>
        near.map(({ cell }) => ({
          site,
          cell: plus(cell, shift),
          offset: image(site, plus(near[0].cell, shift)).offset,
          weight: 1 / near.length,
        })),
      );
    });
    return { place, images };
  });
}

/** A function from spins to B and V − V_nonmagnetic in the home cell, in eV. */
export function lawOf(crystal, { coupling = tensorJ, scalar = false, pairs = false, ...reach } = {}) {
  const points = imagesOf(crystal, reach);
  return (spinAt) => ({
    field: [0, 1, 2].map((p) =>
      points.map(({ images }) =>
        images.reduce((sum, image) => sum + image.weight * dot(coupling(image)[p], spinAt(image)), 0),
      ),
    ),
    potential: points.map(({ place, images }) => {
      let sum = scalar ? constantV(place) : 0;
      for (const [index, a] of pairs ? images.entries() : [])
        for (const b of images.slice(index + 1).filter(({ site }) => site !== a.site || a.weight === 1))
          sum += a.weight * b.weight * pairK(a, b) * dot(spinAt(a), spinAt(b));
      return sum;
    }),
  });
}

/** Random unit spins that repeat with `period`. */
export function textureOf(seed, period, change = (spin) => spin) {
  const random = seededRandom(seed);
  const spins = triples(period).map(() => [0, 1].map(() => change(unit([random(), random(), random()]))));
  return ({ site, cell }) => {
    const [i, j, l] = cell.map((x, axis) => modulo(x, period[axis]));
    return spins[i + period[0] * (j + period[1] * l)][site];
  };
}

/** `valueAt(copy, point)` takes the indices of a copy of the cell and of a point in it. */
function gridOf(name, crystal, supercell, valueAt) {
  const shape = GRID.map((size, axis) => size * supercell[axis]);
  const values = Float64Array.from(triples(shape), (indices) => {
    const [i, j, l] = indices.map((x, axis) => x % GRID[axis]);
    const [a, b, c] = indices.map((x, axis) => Math.floor(x / GRID[axis]));
    return valueAt(a + supercell[0] * (b + supercell[1] * c), i + GRID[0] * (j + GRID[1] * l));
  });
  const lattice = crystal.lattice.map((row, axis) => row.map((x) => x * supercell[axis]));
  const atoms = triples(supercell).flatMap((cell) =>
    crystal.sites.map((site) => toCartesian(plus(site, cell), crystal.lattice)),
  );
  return { name, lattice, origin: [0, 0, 0], shape, values, atoms };
}

const PLACES = triples(GRID).map((point) => point.map((i, axis) => i / GRID[axis]));

export const nonmagneticOf = (crystal) =>
  gridOf('nonmagnetic', crystal, [1, 1, 1], (_, point) => nonmagneticV(PLACES[point]));

/** A run in eV, with each moment on the one grid point of its site. */
export function runOf(name, crystal, law, supercell, spinAt, { noise = () => 0, moment = MOMENT } = {}) {
  const cells = triples(supercell);
  const exact = cells.map((copy) => law(({ site, cell }) => spinAt({ site, cell: plus(cell, copy) })));
  const density = (moment * PLACES.length * BOHR ** 3) / Math.abs(determinant(crystal.lattice));
  const siteAt = PLACES.map((place) => crystal.sites.findIndex((site) => `${site}` === `${place}`));
  const grid = (what, valueAt) => gridOf(`${name}/${what}`, crystal, supercell, valueAt);
  return {
    magnetization: [0, 1, 2].map((p) =>
      grid(`m${p}`, (copy, point) =>
        siteAt[point] < 0 ? 0 : density * spinAt({ site: siteAt[point], cell: cells[copy] })[p],
      ),
    ),
    field: [0, 1, 2].map((p) => grid(`b${p}`, (copy, point) => exact[copy].field[p][point] + noise())),
    potential: grid(
      'v',
      (copy, point) => nonmagneticV(PLACES[point]) + exact[copy].potential[point] + noise(),
    ),
  };
}

export function dataOf(crystal, law, supercell, count, { change = undefined, ...options } = {}) {
  const runs = Array.from({ length: count }, (_, run) =>
    runOf(`run${run}`, crystal, law, supercell, textureOf(run, supercell, change), options),
  );
  return { crystal, runs, nonmagnetic: nonmagneticOf(crystal) };
}

export function cubeText({ lattice, origin, shape, values, atoms }, angstrom = false) {
  const row = (vector, parts = 1) =>
    vector.map((x) => (x / parts / (angstrom ? 1 : BOHR)).toFixed(6)).join('  ');
  const [n1, n2, n3] = shape;
  const numbers = triples([n3, n2, n1]).map(
    ([l, j, i]) =>
      values[i + n1 * (j + n2 * l)].toExponential(9) + (l % 6 === 5 || l === n3 - 1 ? '\n' : ' '),
  );
  return [
    'a title',
    'a comment',
    `${atoms.length} ${row(origin)}`,
    ...shape.map((size, axis) => `${angstrom ? -size : size} ${row(lattice[axis], size)}`),
    ...atoms.map((atom) => `25 25.0 ${row(atom)}`),
    numbers.join(''),
  ].join('\n');
}

export function xsfText({ lattice, origin, shape, values, atoms }) {
  const [n1, n2, n3] = shape;
  const counts = shape.map((size) => size + 1);
  const numbers = triples(counts).map(([i, j, l]) => values[(i % n1) + n1 * ((j % n2) + n2 * (l % n3))]);
  const rows = (vectors) => vectors.map((vector) => vector.join(' '));
  return [
    ...['CRYSTAL', 'PRIMVEC', ...rows(lattice), 'PRIMCOORD', `${atoms.length} 1`],
    ...rows(atoms).map((atom) => `Mn ${atom}`),
    ...[
      'BEGIN_BLOCK_DATAGRID_3D',
      'a name',
      'BEGIN_DATAGRID_3D_values',
      ...rows([counts, origin, ...lattice]),
    ],
    ...numbers.map((value) => value.toExponential(9)),
    ...['END_DATAGRID_3D', 'END_BLOCK_DATAGRID_3D', ''],
  ].join('\n');
}

export const sourceOf = (text, name = 'file') => ({ name, bytes: new TextEncoder().encode(text) });
