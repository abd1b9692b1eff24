// A supercell with lattice M·A. The copy at t and the cell R lead to the copy t′ in the supercell R′,
// where t + R = t′ + R′·M.
import {
  type AngularMomentum,
  type BlochModel,
  determinant,
  dot,
  InputError,
  type Mat3,
  mat3,
  MAX_ORBITALS,
  type PathSegment,
  type RealSpaceOperator,
  type SpinProducts,
  toCartesian,
  type Vec3,
  vec3,
  type VectorOperator,
  vectorOperator,
  withoutUndefined,
} from '@hall/core';
import { cellKey, plus, Tiling, tilingMatrix } from '@hall/core/math';

/** Each block of the operator lands in a place of its own, so terms are copied and never summed. */
function tileOperator(operator: RealSpaceOperator, tiling: Tiling): RealSpaceOperator {
  const { size: small, starts: smallStarts } = operator;
  const size = small * tiling.copies.length;
  const groups = new Map<number, { outer: Vec3; blocks: { cell: number; corner: number }[] }>();
  tiling.copies.forEach((origin, rowCopy) => {
    for (let cell = 0; cell + 1 < smallStarts.length; cell++) {
      const { outer, copy } = tiling.locate(vec3((axis) => origin[axis] + operator.cells[3 * cell + axis]));
      if (!groups.has(cellKey(outer))) groups.set(cellKey(outer), { outer, blocks: [] });
      groups.get(cellKey(outer))!.blocks.push({ cell, corner: (rowCopy * size + copy) * small });
    }
  });
  const sorted = [...groups].sort(([a], [b]) => a - b).map(([, group]) => group);
  const widened = operator.elements.map((element) => element + Math.floor(element / small) * (size - small));
  const starts = new Uint32Array(sorted.length + 1);
  const elements = new Uint32Array(widened.length * tiling.copies.length);
  const values = new Float64Array(2 * elements.length);
  let count = 0;
  sorted.forEach(({ blocks }, index) => {
    for (const { cell, corner } of blocks) {
      values.set(operator.values.subarray(2 * smallStarts[cell], 2 * smallStarts[cell + 1]), 2 * count);
      for (let term = smallStarts[cell]; term < smallStarts[cell + 1]; term++) {
        elements[count++] = corner + widened[term];
      }
    }
    starts[index + 1] = count;
  });
  return { size, cells: Int32Array.from(sorted.flatMap(({ outer }) => outer)), starts, elements, values };
}

function checkedMatrix({ dimensions, hamiltonian }: BlochModel, repeats: Vec3 | Mat3): Mat3 {
  const matrix = tilingMatrix(repeats, dimensions);
  const copies = Math.abs(determinant(matrix));
  if (copies * hamiltonian.size > MAX_ORBITALS || copies * hamiltonian.elements.length >= 2 ** 31) {
    throw new InputError(
      `a supercell of ${copies} cells and ${copies * hamiltonian.size} orbitals is too large`,
      `Keep to ${MAX_ORBITALS} orbitals and 2³¹ hoppings.`,
    );
  }
  return matrix;
}

/**
 * The same crystal in a larger cell. `repeats` counts the cells along each lattice vector, or gives the
 * new lattice vectors as rows in terms of the old. The orbitals come copy after copy, the home cell first.
 */
export function supercell(model: BlochModel, repeats: Vec3 | Mat3): BlochModel {
  const matrix = checkedMatrix(model, repeats);
  const tiling = new Tiling(matrix);
  const tileList = <Item>(items: readonly Item[], move: (item: Item, copy: Vec3) => Item): Item[] =>
    tiling.copies.flatMap((copy) => items.map((item) => move(item, copy)));
  const tileVector = (vector: VectorOperator): VectorOperator =>
    vectorOperator((axis) => tileOperator(vector[axis], tiling));
  const tileMoment = (moment?: AngularMomentum): AngularMomentum | undefined =>
    moment && { ...moment, components: tileVector(moment.components) };
  const tileTensor = ([x, y, z]: SpinProducts['position']) =>
    [tileVector(x), tileVector(y), tileVector(z)] as const;
  const samePoint = ({ label, k }: PathSegment['from']): PathSegment['from'] => ({
    label,
    k: vec3((axis) => dot(matrix[axis], k)),
  });
  const { lattice, atoms, basis, spinProducts, completeCurrent } = model;
  return withoutUndefined({
    ...model,
    lattice: mat3((i, j) => toCartesian(matrix[i], lattice)[j]),
    centres: tileList(model.centres, (centre, copy) => plus(centre, toCartesian(copy, lattice))),
    hamiltonian: tileOperator(model.hamiltonian, tiling),
    position: model.position && tileVector(model.position),
    positionError: model.positionError && tileVector(model.positionError),
    unsymmetrized: model.unsymmetrized && supercell(model.unsymmetrized, repeats),
    spin: tileMoment(model.spin),
    orbital: tileMoment(model.orbital),
    // These measure r from an orbital's own centre, so every copy has the same elements.
    spinProducts: spinProducts && {
      hamiltonian: tileVector(spinProducts.hamiltonian),
      position: tileTensor(spinProducts.position),
      hamiltonianPosition: tileTensor(spinProducts.hamiltonianPosition),
    },
    completeCurrent: completeCurrent && {
      ...completeCurrent,
      current: completeCurrent.current.map((one) => tileOperator(one, tiling)),
      remainder: completeCurrent.remainder.map((one) => tileOperator(one, tiling)),
    },
    atoms:
      atoms &&
      tileList(atoms, (atom, copy) => ({ ...atom, position: tiling.reduce(plus(atom.position, copy)) })),
    basis:
      basis &&
      tileList(basis, (orbital, copy) => ({ ...orbital, site: tiling.reduce(plus(orbital.site, copy)) })),
    path: model.path?.map(({ from, to }) => ({ from: samePoint(from), to: samePoint(to) })),
  });
}
