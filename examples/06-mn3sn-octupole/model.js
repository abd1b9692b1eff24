// One s orbital on each Mn of Mn3Sn, with an exchange field and the spin-orbit hopping that the Sn atoms cause.
import { cross, norm, toCartesian } from '@hall/core';
import { buildModel } from '@hall/wannier';

const [A, C, X] = [5.665, 4.531, 0.8388];

/** In eV. The exchange is for each μB. */
const [HOPPING, SPIN_ORBIT, EXCHANGE] = [-1, 0.1, 0.4];

/** In Å: the neighbours of an Mn atom, Mn and Sn alike. */
const REACH = 3;

const layer = [
  ['Mn', X, 2 * X],
  ['Mn', -2 * X, -X],
  ['Mn', X, -X],
  ['Sn', 1 / 3, 2 / 3],
];

export const crystal = {
  lattice: [
    [A, 0, 0],
    [-A / 2, (Math.sqrt(3) * A) / 2, 0],
    [0, 0, C],
  ],
  atoms: [1, -1].flatMap((sign) =>
    layer.map(([species, ...place]) => ({
      species,
      position: [...place, 1 / 4].map((x) => sign * x - Math.floor(sign * x)),
    })),
  ),
};

const steps = [-1, 0, 1];
const cells = steps.flatMap((a) => steps.flatMap((b) => steps.map((c) => [a, b, c])));
const sum = (a, b, factor = 1) => a.map((x, axis) => x + factor * b[axis]);

/** The atoms of one element near a position, each with the Cartesian way to it. */
const around = (position, element) =>
  crystal.atoms
    .filter(({ species }) => species === element)
    .flatMap((atom, index) =>
      cells.map((cell) => ({
        index,
        cell,
        way: toCartesian(sum(sum(atom.position, cell), position, -1), crystal.lattice),
      })),
    )
    .filter(({ way }) => norm(way) > 0 && norm(way) < REACH);

/** scalar + (real + i imaginary)·σ, for two vectors. */
function spinMatrix(scalar, [x, y, z], [u, v, w]) {
  return [
    [
      { re: scalar + z, im: w },
      { re: x + v, im: u - y },
    ],
    [
      { re: x - v, im: u + y },
      { re: scalar - z, im: -w },
    ],
  ];
}

/** H = t c†c + iλ c† ν·σ c + J m·σ, where ν is normal to the two ways to a common Sn neighbour. */
export function tightBinding({ atoms, moments }) {
  const sites = atoms.flatMap((atom, index) =>
    atom.species === 'Mn' ? [{ ...atom, moment: moments[index] }] : [],
  );
  const zero = [0, 0, 0];
  const hoppings = sites.flatMap(({ position }, row) =>
    around(position, 'Mn')
      .filter(({ index }) => index > row)
      .map(({ index: column, cell, way }) => {
        const normals = around(position, 'Sn')
          .filter((tin) => norm(sum(way, tin.way, -1)) < REACH)
          .map((tin) => cross(tin.way, way));
        const axis = normals.reduce((total, normal) => sum(total, normal, SPIN_ORBIT / norm(normal)), zero);
        return { row, column, cell, value: spinMatrix(HOPPING, zero, axis) };
      }),
  );
  const orbitals = sites.map(({ position, moment }) => ({
    position,
    energy: spinMatrix(0, sum(zero, moment, EXCHANGE), zero),
  }));
  return buildModel({ lattice: crystal.lattice, orbitals, hoppings, spinful: true });
}
