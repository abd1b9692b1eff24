// Bloch states of a crystal of Gaussian wells, in a few dozen plane waves. They have its symmetry exactly.
import { determinant, dot, reciprocalLattice, toCartesian } from '@hall/core';
import { cellsWithin, minus, plus, probePoints } from '@hall/core/math';
import { ComplexMatrix, hermitianEigensystem } from '@hall/linalg';
import { findSymmetry } from '@hall/symmetry';

/** ħ²/2m in eV Å², the cutoff of |k + G|² in 1/Å², and the wells' width in Å. */
const [KINETIC, CUTOFF, WIDTH] = [3.81, 16.3, 0.7];

/** In eV. */
const DEPTHS = { Mg: 22, Al: 28, Ne: 60 };

export const HCP = {
  lattice: [
    [3.2, 0, 0],
    [-1.6, 1.6 * Math.sqrt(3), 0],
    [0, 0, 5.1],
  ],
  atoms: [
    { species: 'Mg', position: [1 / 3, 2 / 3, 1 / 4] },
    { species: 'Mg', position: [2 / 3, 1 / 3, 3 / 4] },
  ],
  mesh: [3, 3, 2],
};

/** Trigonal and polar, with the heights free. */
export const POLAR = {
  lattice: HCP.lattice,
  atoms: [
    { species: 'Mg', position: [0, 0, 0] },
    { species: 'Al', position: [1 / 3, 2 / 3, 0.41] },
  ],
  mesh: [3, 3, 2],
};

export const cubic = (species, mesh = [3, 3, 3]) => ({
  lattice: [
    [3, 0, 0],
    [0, 3, 0],
    [0, 0, 3],
  ],
  atoms: [{ species, position: [0, 0, 0] }],
  mesh,
});

function solve({ lattice, atoms }, k, bands) {
  const reciprocal = reciprocalLattice(lattice);
  const square = (g) => dot(toCartesian(g, reciprocal), toCartesian(g, reciprocal));
  const waves = cellsWithin(4).filter((g) => square(plus(g, k)) < CUTOFF);
  const scale = (2 * Math.PI * WIDTH ** 2) ** 1.5 / determinant(lattice);
  const matrix = new ComplexMatrix(waves.length);
  waves.forEach((to, column) =>
    waves.forEach((from, row) => {
      const [g, at] = [minus(from, to), 2 * (column * waves.length + row)];
      const form = scale * Math.exp((-square(g) * WIDTH ** 2) / 2);
      for (const { species, position } of atoms) {
        matrix.data[at] -= DEPTHS[species] * form * Math.cos(2 * Math.PI * dot(g, position));
        matrix.data[at + 1] += DEPTHS[species] * form * Math.sin(2 * Math.PI * dot(g, position));
      }
      if (row === column) matrix.data[at] += KINETIC * square(plus(to, k));
    }),
  );
  const { values, vectors } = hermitianEigensystem(matrix);
  return {
    energies: [...values.slice(0, bands)],
    waves: Int32Array.from(waves.flat()),
    coefficients: vectors.data.slice(0, 2 * bands * waves.length),
  };
}

export function wellStates(crystal, fermiEnergy, bands = 8 * crystal.atoms.length + 2) {
  const { lattice, atoms, mesh } = crystal;
  const steps = mesh.map((count) => Array.from({ length: count }, (_, n) => n / count));
  const kPoints = steps[0].flatMap((a) => steps[1].flatMap((b) => steps[2].map((c) => [a, b, c])));
  const solved = kPoints.map((k) => solve(crystal, k, bands));
  const probes = probePoints(mesh).slice(0, 6);
  return {
    ...{
      name: 'wells',
      lattice,
      atoms,
      mesh,
      kPoints,
      fermiEnergy,
      grid: [12, 12, 16],
      spin: 'none',
      notes: [],
    },
    species: Object.fromEntries(atoms.map(({ species }) => [species, { element: species, valence: 2 }])),
    energies: solved.map(({ energies }) => energies),
    probes: { kPoints: probes, energies: probes.map((k) => solve(crystal, k, bands).energies) },
    read: async (point) => solved[point],
  };
}

export const operationsOf = async ({ lattice, atoms }) =>
  (await findSymmetry({ lattice, atoms })).magneticSpaceGroup.operations;
