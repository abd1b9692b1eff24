// Neumann's principle: the tensors that a group allows are the range of the projector P = ⟨g⟩.
import { InputError, type Vec3, vec3 } from '@hall/core';
import { addTo, checkLattice, dotProduct } from '@hall/core/math';
import { Matrix, solve } from 'ml-matrix';
import { groupOf, type SymmetryGroup } from './operation.js';
import { symmetricLattice } from './symmetric-lattice.js';
import { MOMENT, tensorAction, type TensorKind } from './tensor-action.js';

const MAX_RANK = 6;

/** A component is independent if this much of it is new. A smaller bound would give huge factors. */
const INDEPENDENT = 1e-2;

/** Smaller factors come from the few digits to which a lattice is typed, and count as zero. */
const NEGLIGIBLE = 2e-4;

/** T with its indices in this `order` equals `sign` T: `{ order: [1, 0], sign: -1 }` is T_ba = −T_ab. */
export interface IndexSymmetry {
  readonly order: readonly number[];
  readonly sign: 1 | -1;
}

export interface TensorOptions {
  readonly indexSymmetry?: readonly IndexSymmetry[];
}

/** Components are named by their Cartesian indices, as `zxy`. That of a scalar has the empty name. */
export interface TensorForm {
  /** The components that can be chosen freely. */
  readonly independent: string[];
  /** Each component that may be nonzero, as factors on the independent ones: `{ yx: { xy: -1 } }`. */
  readonly components: Record<string, Record<string, number>>;
  /** An orthonormal basis of the allowed tensors, each with its last index running fastest. */
  readonly basis: number[][];
}

type Tensor = Float64Array;

const indicesOf = (at: number, rank: number): number[] =>
  Array.from({ length: rank }, (_, i) => Math.floor(at / 3 ** (rank - 1 - i)) % 3);

function checkKind(
  { rank, inversion, timeReversal }: TensorKind,
  symmetries: readonly IndexSymmetry[],
): void {
  if (!Number.isInteger(rank) || rank < 0 || rank > MAX_RANK) {
    throw new InputError(`a tensor cannot have the rank ${rank}`, `Give from 0 to ${MAX_RANK}.`);
  }
  if (
    ![inversion, timeReversal, ...symmetries.map(({ sign }) => sign)].every(
      (sign) => sign === 1 || sign === -1,
    )
  ) {
    throw new InputError('a parity or sign of the tensor is not 1 or -1', 'Give 1 for even and -1 for odd.');
  }
  if (
    !symmetries.every(
      ({ order }) => order.length === rank && order.toSorted().every((index, i) => index === i),
    )
  ) {
    throw new InputError(
      'an index symmetry is no permutation',
      `Give each number from 0 to ${rank - 1} once in its order.`,
    );
  }
}

/** The projection of one unit component on the index symmetries: its signed orbit, or 0 if signs clash. */
function symmetricUnit(start: number, rank: number, symmetries: readonly IndexSymmetry[]): Tensor {
  const tensor = new Float64Array(3 ** rank);
  const signs = new Map([[start, 1]]);
  for (const [at, value] of signs) {
    const indices = indicesOf(at, rank);
    for (const { order, sign } of symmetries) {
      const image = order.reduce((sum, index) => 3 * sum + indices[index], 0);
      if (signs.get(image) === -sign * value) return tensor;
      signs.set(image, sign * value);
    }
  }
  for (const [at, value] of signs) tensor[at] = value / signs.size;
  return tensor;
}

/** The form, in the Cartesian frame of the lattice, of a tensor that the operations leave unchanged. */
export function allowedTensor(
  kind: TensorKind,
  group: SymmetryGroup,
  options: TensorOptions = {},
): TensorForm {
  const { indexSymmetry = [] } = options;
  checkKind(kind, indexSymmetry);
  const operations = groupOf(group.operations);
  const lattice = symmetricLattice(checkLattice(group.lattice), operations);
  const actions = operations.map((operation) => tensorAction(kind, operation, lattice));
  const names = Array.from({ length: 3 ** kind.rank }, (_, at) =>
    indicesOf(at, kind.rank)
      .map((i) => 'xyz'[i])
      .join(''),
  );

  // Gram-Schmidt on the columns of P, in the order of the components.
  const basis: Tensor[] = [];
  const pivots: number[] = [];
  names.forEach((_, at) => {
    const unit = symmetricUnit(at, kind.rank, indexSymmetry);
    const column = new Float64Array(names.length);
    for (const act of actions) addTo(column, act(unit), 1 / actions.length);
    for (const earlier of basis) addTo(column, earlier, -dotProduct(earlier, column));
    const length = Math.hypot(...column);
    if (length < INDEPENDENT) return;
    basis.push(column.map((value) => value / length));
    pivots.push(at);
  });
  if (basis.length === 0) return { independent: [], components: {}, basis: [] };

  const independent = pivots.map((at) => names[at]);
  const rows = new Matrix(basis);
  const factors = solve(rows.subMatrixColumn(pivots), rows);
  const components = names.flatMap((name, at) => {
    const terms = factors
      .getColumn(at)
      .flatMap((factor, i) =>
        Math.abs(factor) < NEGLIGIBLE ? [] : [[independent[i], Number(factor.toPrecision(10))]],
      );
    return terms.length > 0 ? [[name, Object.fromEntries(terms)]] : [];
  });
  return {
    independent,
    components: Object.fromEntries(components),
    basis: basis.map((tensor) => Array.from(tensor, (value) => (Math.abs(value) < 1e-14 ? 0 : value))),
  };
}

/** An orthonormal basis for the allowed (σ_yz, σ_zx, σ_xy). None means no anomalous Hall effect. */
export function hallVectors(group: SymmetryGroup): Vec3[] {
  return allowedTensor(MOMENT, group).basis.map((vector) => vec3((axis) => vector[axis]));
}
