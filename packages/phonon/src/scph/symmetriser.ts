// Averages a field over the space group, and with its transpose.
import { dot, info, InputError, type Note, vec3, type Vec3 } from '@hall/core';
import { isWhole, largestSize, minus, plus, scaled } from '@hall/core/math';
import { generateGroup, operationKey } from '@hall/symmetry/point-groups';
import { shown } from '../files/blocks.js';
import { GROSS } from '../files/born.js';
import type { SiteOperation } from '../files/sites.js';
import type { Field, Supercell } from './supercell.js';

/** As a share of the largest element: a field that an operation changes by more lacks that symmetry. */
const BROKEN = 1e-4;

/** An operation on fields. It rotates each 3×3 block, and moves it from one corner to another. */
interface Action {
  /** Cartesian, row by row. */
  readonly rotation: Float64Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
}

type Pair = readonly [a: number, b: number, cell: Vec3];

function corners(supercell: Supercell, move: (pair: Pair) => Pair): Int32Array {
  const { model, tiling } = supercell;
  const pairs = tiling.copies.flatMap((cell) =>
    model.atoms.flatMap((_, b) => model.atoms.map((_, a) => move([a, b, cell]))),
  );
  return Int32Array.from(pairs, ([a, b, cell]) => supercell.corner(a, b, tiling.locate(cell).copy));
}

function addImage(target: Field, field: Field, { rotation, from, to }: Action, size: number): void {
  const half = new Float64Array(3);
  for (let block = 0; block < from.length; block++) {
    for (let row = 0, i = 0; row < 3; row++, i += 3) {
      for (let l = 0, at = from[block]; l < 3; l++, at += size)
        half[l] = rotation[i] * field[at] + rotation[i + 1] * field[at + 1] + rotation[i + 2] * field[at + 2];
      for (let j = 0, at = to[block] + row; j < 9; j += 3, at += size)
        target[at] += half[0] * rotation[j] + half[1] * rotation[j + 1] + half[2] * rotation[j + 2];
    }
  }
}

export class Symmetriser {
  private readonly blocks: Int32Array;
  private readonly transposed: Int32Array;
  private readonly actions: Action[];
  /** Those that are kept. */
  readonly operations: readonly SiteOperation[];

  /**
   * Keeps those of the atoms' `operations` that the supercell, the masses and the `samples` all have, so that
   * averaging removes rounding errors and nothing more.
   */
  constructor(
    private readonly supercell: Supercell,
    operations: readonly SiteOperation[],
    samples: readonly Field[],
  ) {
    const { model, matrix, tiling, size } = supercell;
    this.blocks = corners(supercell, (pair) => pair);
    this.transposed = corners(supercell, ([a, b, cell]) => [b, a, scaled(cell, -1)]);
    const kept = operations.flatMap((operation) => {
      const { rotation, cartesian, images } = operation;
      const turned = (cell: Vec3) => vec3((axis) => dot(rotation[axis], cell));
      if (!matrix.every((row) => isWhole(tiling.reduce(turned(row))))) return [];
      if (images.some(({ atom }, a) => model.atoms[atom].mass !== model.atoms[a].mass)) return [];
      const to = corners(supercell, ([a, b, cell]) => [
        images[a].atom,
        images[b].atom,
        plus(turned(cell), minus(images[b].cell, images[a].cell)),
      ]);
      const action = { rotation: Float64Array.from(cartesian.flat()), from: this.blocks, to };
      const keeps = (sample: Field) => {
        const change = sample.map((value) => -value);
        addImage(change, sample, action, size);
        return largestSize(change) <= BROKEN * largestSize(sample);
      };
      return samples.every(keeps) ? [{ operation, action }] : [];
    });
    // At the edge of the tolerance the operations that pass need not form a group.
    const points = kept.map(({ operation }) => operation);
    const isGroup = generateGroup(points)?.length === new Set(points.map(operationKey)).size;
    this.actions = isGroup ? kept.map(({ action }) => action) : [];
    this.operations = isGroup ? points : [];
  }

  /** The average of Σ(R) and Σ(−R)ᵀ. */
  hermitian(field: Field): Field {
    const { size } = this.supercell;
    const result = new Float64Array(field.length);
    this.blocks.forEach((corner, block) => {
      for (let i = 0; i < 3; i++) {
        for (let j = 0; j < 3; j++) {
          const at = corner + j * size + i;
          result[at] = (field[at] + field[this.transposed[block] + i * size + j]) / 2;
        }
      }
    });
    return result;
  }

  apply(field: Field): Field {
    const { actions } = this;
    if (actions.length < 2) return this.hermitian(field);
    const sum = new Float64Array(field.length);
    for (const action of actions) addImage(sum, field, action, this.supercell.size);
    return this.hermitian(sum.map((value) => value / actions.length));
  }
}

/** What symmetrising a `sample` self-energy leaves out or changes. The atoms have `operationCount` symmetries. */
export function* symmetryNotes(
  symmetriser: Symmetriser,
  sample: Field,
  operationCount: number,
): Generator<Note> {
  const kept = Math.max(symmetriser.operations.length, 1);
  if (kept < operationCount) {
    yield info(
      'scph-lower-symmetry',
      `The force constants, masses, supercell and mesh have only ${kept} of the atoms' ${operationCount} symmetries.`,
    );
  }
  const skew = symmetriser.hermitian(sample).map((value, at) => value - sample[at]);
  const share = largestSize(skew) / (largestSize(sample) || 1);
  if (share < 1e-6) return;
  if (share > GROSS) {
    throw new InputError(
      `the quartic constants give a self-energy that is ${shown(100 * share)}% from Hermitian`,
      'They must be symmetric in all four indices. Check that no term is missing, or fit them in a larger supercell.',
    );
  }
  yield info(
    'scph-non-hermitian',
    `The self-energy was made Hermitian, which changed it by ${shown(100 * share)}% of its largest element: ` +
      'the quartic constants are not fully symmetric in their first index and the others.',
  );
}
