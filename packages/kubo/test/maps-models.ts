// Models whose curvature and Chern numbers are known.
import { buildModel } from '@hall/wannier';

/** The square lattice in a field along +z, with 1/q of a flux quantum per square. */
export function hofstadter(q) {
  const columns = Array.from({ length: q }, (_, x) => x);
  const peierls = (x) => ({ re: -Math.cos((2 * Math.PI * x) / q), im: -Math.sin((2 * Math.PI * x) / q) });
  return buildModel({
    lattice: [
      [q, 0],
      [0, 1],
    ],
    orbitals: columns.map((x) => ({ position: [x / q, 0] })),
    hoppings: columns.flatMap((x) => [
      { row: x, column: (x + 1) % q, cell: [+(x === q - 1), 0], value: -1 },
      { row: x, column: x, cell: [0, 1], value: peierls(x) },
    ]),
  });
}

/**
 * H = d·σ with d = (speed sin x, speed sin y, mass − cos x − cos y − cos z), where (x, y, z) = 2π (k − shift).
 * For a mass from 1 to 3 it has Weyl points at cos z = mass − 2, and one quantum where cos z is larger.
 */
export function weyl(
  mass,
  {
    speed = 1,
    shift = [0, 0, 0],
    lattice = [
      [3, 0, 0],
      [0, 3, 0],
      [0, 0, 4],
    ],
  } = {},
) {
  const hop = (axis, row, column, re, im) => {
    const [cos, sin] = [Math.cos, Math.sin].map((f) => f(2 * Math.PI * shift[axis]));
    const cell = [0, 1, 2].map((other) => +(other === axis));
    return { row, column, cell, value: { re: re * cos + im * sin, im: im * cos - re * sin } };
  };
  return buildModel({
    lattice,
    orbitals: [mass, -mass].map((energy) => ({ position: [0, 0, 0], energy })),
    hoppings: [
      ...[0, 1, 2].flatMap((axis) => [hop(axis, 0, 0, -0.5, 0), hop(axis, 1, 1, 0.5, 0)]),
      hop(0, 0, 1, 0, -speed / 2),
      hop(0, 1, 0, 0, -speed / 2),
      hop(1, 0, 1, -speed / 2, 0),
      hop(1, 1, 0, speed / 2, 0),
    ],
    fermiEnergy: 0,
  });
}
