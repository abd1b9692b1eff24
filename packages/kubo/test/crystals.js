// Slater-Koster p orbitals with spin-orbit coupling, which have exactly the symmetry of their sites and moments.
import { norm, toCartesian } from '@hall/core';
import { buildModel } from '@hall/wannier';

const AXES = [0, 1, 2];
const STEPS = [-2, -1, 0, 1, 2];

/** v·σ, or i times that. */
function pauli([x, y, z], imaginary = false) {
  const times = (re, im) => (imaginary ? { re: -im, im: re } : { re, im });
  return [
    [times(z, 0), times(x, -y)],
    [times(x, y), times(-z, 0)],
  ];
}

/** `fields` are the exchange fields on the sites, in eV. Bonds are up to `reach` long. */
export function pOrbitalCrystal({ lattice, sites, reach, fields = [] }) {
  const rows = lattice.length === 3 ? lattice : [...lattice.map((row) => [...row, 0]), [0, 0, 1]];
  const cells = STEPS.flatMap((x) =>
    STEPS.flatMap((y) => (lattice.length === 3 ? STEPS : [0]).map((z) => [x, y, z])),
  );
  const hoppings = [];
  sites.forEach((from, i) => {
    // λ L·S, with (L_c)_ab = −i ε_cab
    for (const c of AXES) {
      const value = pauli(
        AXES.map((axis) => (axis === c ? -0.2 : 0)),
        true,
      );
      hoppings.push({ row: 3 * i + ((c + 1) % 3), column: 3 * i + ((c + 2) % 3), value });
    }
    sites.slice(i).forEach((to, ahead) => {
      for (const cell of cells) {
        const bond = toCartesian(
          AXES.map((axis) => cell[axis] + (to[axis] ?? 0) - (from[axis] ?? 0)),
          rows,
        );
        const length = norm(bond);
        if (length > reach || (ahead === 0 && !(cell.find((r) => r !== 0) > 0))) continue;
        for (const [a, b] of AXES.flatMap((a) => AXES.map((b) => [a, b]))) {
          const along = (bond[a] * bond[b]) / length ** 2;
          const value = (6 / length ** 2) * (along - 0.3 * (+(a === b) - along));
          hoppings.push({ row: 3 * i + a, column: 3 * (i + ahead) + b, cell, value });
        }
      }
    });
  });
  const orbitals = sites.flatMap((position, i) =>
    ['px', 'py', 'pz'].map((character) => ({ position, character, energy: pauli(fields[i] ?? [0, 0, 0]) })),
  );
  return buildModel({ lattice, orbitals, hoppings, spinful: true, fermiEnergy: 0.37 });
}

const fcc = {
  lattice: [
    [0, 2, 2],
    [2, 0, 2],
    [2, 2, 0],
  ],
  sites: [[0, 0, 0]],
  reach: 4.1,
};
const hexagon = (a) => [
  [a, 0],
  [-a / 2, (a * Math.sqrt(3)) / 2],
];
const stacked = (a, c) => [...hexagon(a).map((row) => [...row, 0]), [0, 0, c]];
const kagome = [
  [0.5, 0, 0],
  [0, 0.5, 0],
  [0.5, 0.5, 0],
];
/** Along the lines from the centre of a hexagon to the sites, at 120° to one another, and tilted by `z`. */
const umbrella = (z) =>
  [0, 1, 2].map((site) => [Math.cos((2 * Math.PI * site) / 3), Math.sin((2 * Math.PI * site) / 3), z]);

export const crystals = {
  cubic: () => pOrbitalCrystal(fcc),
  'cubic in a skewed basis': () =>
    pOrbitalCrystal({
      ...fcc,
      lattice: [
        [0, 2, 2],
        [2, 2, 4],
        [2, 2, 0],
      ],
      reach: 3,
    }),
  hexagonal: () =>
    pOrbitalCrystal({
      lattice: stacked(3, 4.6),
      sites: [
        [1 / 3, 2 / 3, 1 / 4],
        [2 / 3, 1 / 3, 3 / 4],
      ],
      reach: 3.1,
    }),
  ferromagnet: () => pOrbitalCrystal({ ...fcc, fields: [[0, 0, 0.8]] }),
  'ferromagnet along 111': () => pOrbitalCrystal({ ...fcc, fields: [[0.5, 0.5, 0.5]] }),
  'very weak ferromagnet': () => pOrbitalCrystal({ ...fcc, fields: [[0, 0, 1e-6]] }),
  noncollinear: () =>
    pOrbitalCrystal({ lattice: stacked(5, 3), sites: kagome, reach: 3.1, fields: umbrella(0.4) }),
  'square sheet': () =>
    pOrbitalCrystal({
      lattice: [
        [2.6, 0],
        [0, 2.6],
      ],
      sites: [[0, 0]],
      reach: 3.8,
      fields: [[0, 0, 0.8]],
    }),
  'buckled sheet': () =>
    pOrbitalCrystal({
      lattice: hexagon(4),
      sites: [
        [1 / 3, 2 / 3, 0.4],
        [2 / 3, 1 / 3, -0.4],
      ],
      reach: 2.6,
    }),
};
