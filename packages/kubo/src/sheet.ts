import { forEachTerm, InputError, type BlochModel } from '@hall/core';

/** Hops below this, in eV, are the noise with which a slab's Wannier functions reach across its vacuum. */
const NEGLIGIBLE_HOP = 1e-4;

/** The lattice vectors along which no chain of hops leads from an orbital to its own image. */
export function isolatedAxes({ hamiltonian }: BlochModel): number[] {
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
      if (!isolated || re * re + im * im < NEGLIGIBLE_HOP ** 2) return;
      const [from, to] = [rootOf(i), rootOf(j)];
      const mismatch = offsets[i] + cell[axis] - offsets[j];
      if (from === to) isolated = mismatch === 0;
      else [parents[to], offsets[to]] = [from, mismatch];
    });
    return isolated;
  });
}

/** The lattice vector that crosses the vacuum. */
export function sheetNormalAxis(model: BlochModel): number {
  const axis = model.dimensions === 2 ? 2 : isolatedAxes(model).at(-1);
  if (axis !== undefined) return axis;
  throw new InputError(
    'the model has hopping along all three lattice vectors, so it is not a sheet',
    'Leave out --sheet, or make the Wannier functions with more vacuum and one k-point across it.',
  );
}
