import {
  cross,
  forEachTerm,
  InputError,
  mat3,
  norm,
  vec3,
  type BlochModel,
  type Mat3,
  type Vec3,
} from '@hall/core';

/** Hops below this, in eV, are the tails with which a thick slab's Wannier functions reach across its vacuum. */
const NEGLIGIBLE_HOP = 5e-3;

/** The lattice vectors along which no chain of hops leads from an orbital to its own image. */
export function isolatedAxes({ hamiltonian }: BlochModel, negligible = NEGLIGIBLE_HOP): number[] {
  return [0, 1, 2].filter((axis) => {
    // Each connected set of orbitals keeps the cell of every member relative to its root.
    const parents = Array.from({ length: hamiltonian.size }, (_, orbital) => orbital);
    const offsets = new Int32Array(parents.length);
    const rootOf = (orbital: number): number => {
      const parent = parents[orbital];
      if (parent === orbital) return orbital;
      parents[orbital] = rootOf(parent);
      offsets[orbital] += offsets[parent];
      return parents[orbital];
    };
    let isolated = true;
    forEachTerm(hamiltonian, (cell, i, j, re, im) => {
      if (!isolated || re * re + im * im < negligible ** 2) return;
      const [from, to] = [rootOf(i), rootOf(j)];
      const mismatch = offsets[i] + cell[axis] - offsets[j];
      if (from === to) isolated = mismatch === 0;
      else [parents[to], offsets[to]] = [from, mismatch];
    });
    return isolated;
  });
}

/** The lattice vector that crosses the vacuum: the only one without hopping, or else without any that counts. */
export function sheetNormalAxis(model: BlochModel): number {
  if (model.dimensions === 2) return 2;
  for (const negligible of [0, NEGLIGIBLE_HOP / 100, NEGLIGIBLE_HOP / 10, NEGLIGIBLE_HOP]) {
    const axes = isolatedAxes(model, negligible);
    if (axes.length === 1) return axes[0];
    if (axes.length > 1) {
      throw new InputError(
        'the model has hopping along one lattice vector at most, so it is not a sheet',
        'Leave out `sheet`.',
      );
    }
  }
  throw new InputError(
    `the model has hops above ${NEGLIGIBLE_HOP} eV along all three lattice vectors, so it is not a sheet`,
    'Leave out `sheet`. For a slab, use more vacuum, or set use_ws_distance = false and remove _wsvec.dat.',
  );
}

type Sheet = { readonly normalAxis?: number };

/** The unit vector across a sheet. */
export function sheetNormal({ lattice }: BlochModel, { normalAxis }: Sheet): Vec3 | undefined {
  if (normalAxis === undefined) return undefined;
  const normal = cross(lattice[(normalAxis + 1) % 3], lattice[(normalAxis + 2) % 3]);
  return vec3((axis) => normal[axis] / norm(normal));
}

/** The lattice whose symmetry counts. Where the vector across a sheet's vacuum leans or how long it is does not. */
export function zoneLattice(model: BlochModel, sheet: Sheet): Mat3 {
  const { lattice } = model;
  const normal = sheetNormal(model, sheet);
  if (!normal) return lattice;
  const length = lattice.reduce((sum, row, i) => sum + (i === sheet.normalAxis ? 0 : 2 * norm(row)), 0);
  return mat3((i, j) => (i === sheet.normalAxis ? length * normal[j] : lattice[i][j]));
}
