// Spring models whose branches touch without a field, so that the coupling h opens gaps of the order of ħh.
import { buildPhononModel } from '@hall/phonon';

const STIFFNESS = 0.144;

const spring = (from, to, cell, strength) => ({
  from,
  to,
  cell,
  stiffness: { longitudinal: strength * STIFFNESS, transverse: (strength * STIFFNESS) / 4 },
});

/** With `interlayer`, a stack in which the touching points become lines that wander with q₃. */
function honeycomb({ masses = [1, 1], bonds = [1, 1, 1], pinning = 0.1, interlayer }) {
  const cut = (vector) => vector.slice(0, interlayer ? 3 : 2);
  const cells = [
    [0, 0, 0],
    [0, -1, 0],
    [1, -1, 0],
  ];
  return buildPhononModel({
    lattice: cut([
      [Math.sqrt(3), 0, 0],
      [Math.sqrt(3) / 2, 1.5, 0],
      [0, 0, 1.5],
    ]).map(cut),
    atoms: [
      { position: cut([0, 0, 0]), mass: masses[0] },
      { position: cut([-1 / 3, 2 / 3, 0]), mass: masses[1] },
    ],
    springs: [
      ...cells.map((cell, bond) => spring(0, 1, cut(cell), bonds[bond])),
      ...(interlayer ? [0, 1].map((atom) => spring(atom, atom, [1, 0, 1], interlayer)) : []),
    ],
    pinning: pinning * STIFFNESS,
    inPlane: true,
  });
}

/** One atom with the given springs to its neighbours in a plane. */
const oneAtom = (lattice, cells, strengths) =>
  buildPhononModel({
    lattice,
    atoms: [{ position: [0, 0], mass: 1 }],
    springs: cells.map((cell, bond) => spring(0, 0, cell, strengths[bond])),
    pinning: 0.1 * STIFFNESS,
    inPlane: true,
  });

export const MODELS = {
  honeycomb: honeycomb({}),
  'strained honeycomb': honeycomb({ bonds: [1, 0.7, 1.2] }),
  'honeycomb of two masses': honeycomb({ masses: [1, 1.02] }),
  'free honeycomb': honeycomb({ pinning: 0 }),
  // prettier-ignore
  triangular: oneAtom([[2, 0], [1, Math.sqrt(3)]], [[1, 0], [0, 1], [1, -1]], [1, 1, 1]),
  // prettier-ignore
  oblique: oneAtom([[2, 0], [0.3, 2.2]], [[1, 0], [0, 1], [1, -1]], [1, 0.8, 0.3]),
  'stacked honeycomb': honeycomb({ bonds: [1, 0.7, 1.2], interlayer: 0.02 }),
};

/** The coupling of every atom for which ħh is `gap` in meV. */
export function couplingFor({ atoms }, gap) {
  const h = gap * 1.519267e12;
  return atoms.map(() => [
    [0, h],
    [-h, 0],
  ]);
}

const STEPS = [
  [-1, 0, 0],
  [0, -1, 0],
  [0, 0, -1],
];

/** Two ions without inversion, whose modes have a curvature even without a field. */
export const TRICLINIC = buildPhononModel({
  lattice: [
    [3, 0.2, 0.1],
    [-0.3, 3.2, 0.2],
    [0.1, -0.2, 2.8],
  ],
  atoms: [
    { position: [0, 0, 0], mass: 10, charge: 2 },
    { position: [0.3, 0.45, 0.2], mass: 17, charge: -2 },
  ],
  springs: [
    ...[[0, 0, 0], ...STEPS].map((cell, bond) => spring(0, 1, cell, 6 + bond)),
    ...STEPS.map((cell, bond) => spring(0, 0, cell, 4 - bond)),
  ],
});
