import { mat3, toCartesian, inverse, type Mat3, type Vec3 } from '@hall/core';
import { buildPhononModel, type PhononHall, type SpringModel } from '@hall/phonon';
import { seededRandom } from '../../../tools/testing/index.js';

/** 1 cm⁻¹ in rad/ps. */
export const RAD_PER_PS = 2 * Math.PI * 0.0299792458;

export const xy = ({ value }: PhononHall['kappa']) => value.map((tensor) => tensor[0][1]);

export function relativeError(found: readonly number[], wanted: readonly number[]): number {
  return Math.max(...wanted.map((value, at) => Math.abs(found[at] / value - 1)));
}

/** The pinned honeycomb sheet of the reference data. `strengths` scale its three bonds. */
export function honeycombSprings(masses = [1, 1], strengths = [1, 1, 1]): SpringModel {
  const stiffness = 0.144;
  const cells = [
    [0, 0],
    [0, -1],
    [1, -1],
  ];
  return {
    lattice: [
      [Math.sqrt(3), 0],
      [Math.sqrt(3) / 2, 1.5],
    ],
    atoms: [
      { position: [0, 0], mass: masses[0] },
      { position: [-1 / 3, 2 / 3], mass: masses[1] },
    ],
    springs: cells.map((cell, bond) => ({
      from: 0,
      to: 1,
      cell,
      stiffness: { longitudinal: strengths[bond] * stiffness, transverse: (strengths[bond] * stiffness) / 4 },
    })),
    pinning: 0.1 * stiffness,
    inPlane: true,
  };
}

export const honeycomb = (masses?: number[], strengths?: number[]) =>
  buildPhononModel(honeycombSprings(masses, strengths));

export const uniformCoupling = (h: number, atoms = 2) =>
  Array(atoms).fill([
    [0, h],
    [-h, 0],
  ]);

/** A pinned triclinic crystal of two ions, with no symmetry at all. */
export function randomSprings(seed: number): SpringModel {
  const random = seededRandom(seed);
  const charge = mat3((i, j) => 2 * +(i === j) + 0.5 * random());
  const stiffness = () => ({ longitudinal: 2 + random(), transverse: 0.4 + 0.2 * random() });
  const steps: Vec3[] = [
    [-1, 0, 0],
    [0, -1, 0],
    [0, 0, -1],
  ];
  return {
    lattice: mat3((i, j) => 3 * +(i === j) + 0.4 * random()),
    atoms: [
      { position: [0, 0, 0], mass: 10, charge },
      { position: [0.3, 0.45, 0.2], mass: 17, charge: mat3((i, j) => -charge[i][j]) },
    ],
    springs: [
      ...[[0, 0, 0], ...steps].map((cell) => ({ from: 0, to: 1, cell, stiffness: stiffness() })),
      ...steps.map((cell) => ({ from: 0, to: 0, cell, stiffness: stiffness() })),
    ],
    pinning: 0.3,
  };
}

/** The same crystal on the lattice vectors `rows`, which are unimodular, with its second atom in the cell `home`. */
export function inOtherCell(model: SpringModel, rows: Mat3, home: Vec3): SpringModel {
  const reduce = (vector: readonly number[]) => toCartesian(vector as Vec3, inverse(rows));
  const moved = (vector: readonly number[], times: number) => vector.map((x, axis) => x + times * home[axis]);
  return {
    ...model,
    lattice: rows.map((row) => toCartesian(row, model.lattice as Mat3)),
    atoms: model.atoms.map((atom, index) => ({ ...atom, position: reduce(moved(atom.position, index)) })),
    springs: model.springs.map((spring) => ({
      ...spring,
      cell: reduce(moved(spring.cell!, spring.from - spring.to)).map(Math.round),
    })),
  };
}

/** The same crystal with a cell twice as long along the first lattice vector. */
export function doubled(model: SpringModel): SpringModel {
  const count = model.atoms.length;
  return {
    ...model,
    lattice: model.lattice.map((row, index) => row.map((x) => (index === 0 ? 2 * x : x))),
    atoms: [0, 1].flatMap((copy) =>
      model.atoms.map(({ position: [x, ...rest], ...atom }) => ({
        ...atom,
        position: [(x + copy) / 2, ...rest],
      })),
    ),
    springs: [0, 1].flatMap((copy) =>
      model.springs.map(({ from, to, cell, stiffness }) => {
        const [step, ...rest] = cell!;
        const far = Math.floor((copy + step) / 2);
        return {
          from: from + count * copy,
          to: to + count * (copy + step - 2 * far),
          cell: [far, ...rest],
          stiffness,
        };
      }),
    ),
  };
}
