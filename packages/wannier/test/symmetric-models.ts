// Models that are symmetric by construction, ways to spoil them, and a test of symmetry that needs no
// representation of the group.
import {
  type BlochModel,
  dot,
  forEachTerm,
  type Mat3,
  norm,
  OperatorBuilder,
  type RealSpaceOperator,
  toCartesian,
  type Vec3,
  vec3,
  vectorOperator,
} from '@hall/core';
import { cellsWithin, minus, plus, scaled } from '@hall/core/math';
import { blochMatrix, ComplexMatrix, multiply } from '@hall/linalg';
import {
  type PointOperation,
  reciprocalRotation,
  tensorAction,
  type TensorKind,
} from '@hall/symmetry/point-groups';
import { buildModel } from '@hall/wannier';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { K } from './support.js';

const { sqrt } = Math;

/** Angular functions, up to one factor for each l. */
const SHAPES: Record<string, (x: number, y: number, z: number) => number> = {
  s: () => 1,
  px: (x) => x,
  py: (_, y) => y,
  pz: (_, __, z) => z,
  dxy: (x, y) => x * y,
  dxz: (x, _, z) => x * z,
  dyz: (_, y, z) => y * z,
  fz3: (_, __, z) => sqrt(2) * z * (5 * z * z - 3),
  fxz2: (x, _, z) => sqrt(3) * x * (5 * z * z - 1),
  fyz2: (_, y, z) => sqrt(3) * y * (5 * z * z - 1),
  'fz(x2-y2)': (x, y, z) => sqrt(30) * z * (x * x - y * y),
  fxyz: (x, y, z) => sqrt(120) * x * y * z,
  'fx(x2-3y2)': (x, y) => sqrt(5) * x * (x * x - 3 * y * y),
  'fy(3x2-y2)': (x, y) => sqrt(5) * y * (3 * x * x - y * y),
};
export const F_SHELL = Object.keys(SHAPES).filter((name) => name[0] === 'f');

export interface Site {
  readonly position: Vec3;
  readonly orbitals: readonly string[];
  /** b in the on-site term b·σ, in eV. */
  readonly exchange?: Vec3;
}

/** σ bonds Y_a(d) Y_b(−d) exp(−|d|/2) up to `reach` Å, which have every symmetry of the sites. */
export function sigmaBonded(
  lattice: readonly Vec3[],
  sites: readonly Site[],
  reach: number,
  spinful = true,
): BlochModel {
  const cell3 = [...lattice, [0, 0, 1]].slice(0, 3) as unknown as Mat3;
  const orbitals = sites.flatMap(({ position, orbitals, exchange: [x, y, z] = [0, 0, 0] }) =>
    orbitals.map((character) => ({
      position,
      character,
      energy: spinful
        ? [
            [z, { re: x, im: -y }],
            [{ re: x, im: y }, -z],
          ]
        : 0,
    })),
  );
  const cells = cellsWithin(1).filter((cell) => lattice.length === 3 || cell[2] === 0);
  const hoppings = orbitals.flatMap((from, row) =>
    orbitals.flatMap((to, column) =>
      cells.flatMap((cell) => {
        const bond = toCartesian(minus(plus(to.position, cell), from.position), cell3);
        if (norm(bond) > reach || dot(bond, [1, 0.01, 0.0001]) <= 0) return [];
        const unit = scaled(bond, 1 / norm(bond));
        const value =
          SHAPES[from.character](...unit) *
          SHAPES[to.character](...scaled(unit, -1)) *
          Math.exp(-norm(bond) / 2);
        return [{ row, column, cell, value }];
      }),
    ),
  );
  return buildModel({ lattice, orbitals, hoppings, spinful });
}

/** The sum of operators, each with a factor. */
export function sumOf(...terms: [number, RealSpaceOperator][]): RealSpaceOperator {
  const builder = new OperatorBuilder(terms[0][1].size);
  for (const [factor, operator] of terms) {
    forEachTerm(operator, (cell, row, column, re, im) =>
      builder.add(cell, row, column, factor * re, factor * im),
    );
  }
  return builder.build();
}

/** Adds λ L·S, for a model whose functions all lie in the cells of their sites. */
export function withSpinOrbit(model: BlochModel, lambda: number): BlochModel {
  const builder = new OperatorBuilder(model.hamiltonian.size);
  for (const axis of [0, 1, 2]) {
    const product = multiply(
      blochMatrix(model.orbital!.components[axis], K),
      blochMatrix(model.spin!.components[axis], K),
    );
    for (let at = 0; at < product.rows ** 2; at++) {
      builder.add(
        [0, 0, 0],
        at % product.rows,
        Math.floor(at / product.rows),
        product.data[2 * at],
        product.data[2 * at + 1],
      );
    }
  }
  return { ...model, hamiltonian: sumOf([1, model.hamiltonian], [lambda, builder.build()]) };
}

/** Hermitian noise on the hoppings of H, on the same elements of r, S and L, and on the centres. */
export function spoiled(model: BlochModel, size: number): BlochModel {
  const random = seededRandom(11);
  const noise = () => {
    const builder = new OperatorBuilder(model.hamiltonian.size);
    forEachTerm(model.hamiltonian, (cell, row, column) => {
      if (norm(cell) === 0) return;
      const [re, im] = [size * random(), size * random()];
      builder.add(cell, row, column, re, im).add(minus([0, 0, 0], cell), column, row, re, -im);
    });
    return builder.build();
  };
  const spoil = (moment: BlochModel['spin']) =>
    moment && {
      ...moment,
      components: vectorOperator((axis) => sumOf([1, moment.components[axis]], [1, noise()])),
    };
  return {
    ...model,
    hamiltonian: sumOf([1, model.hamiltonian], [1, noise()]),
    position: vectorOperator(noise),
    spin: spoil(model.spin),
    orbital: spoil(model.orbital),
    centres: model.centres.map((centre) =>
      plus(
        centre,
        vec3(() => size * random()),
      ),
    ),
  };
}

/** v_a = ∂_a H − i [r_a, H] */
function velocityOf(
  { hamiltonian, lattice, position, centres }: BlochModel,
  k: Vec3,
  axis: number,
): ComplexMatrix {
  const [slope, r] = [0, 1].map(() => new OperatorBuilder(hamiltonian.size));
  forEachTerm(hamiltonian, (cell, row, column, re, im) => {
    const length = toCartesian(cell, lattice)[axis];
    slope.add(cell, row, column, -length * im, length * re);
  });
  if (position) forEachTerm(position[axis], (...term) => r.add(...term));
  centres.forEach((centre, i) => r.add([0, 0, 0], i, i, centre[axis]));
  const [h, a, velocity] = [hamiltonian, r.build(), slope.build()].map((operator) =>
    blochMatrix(operator, k),
  );
  const [ah, ha] = [multiply(a, h).data, multiply(h, a).data];
  velocity.data.forEach(
    (_, at) => (velocity.data[at] += at % 2 ? ha[at - 1] - ah[at - 1] : ah[at + 1] - ha[at + 1]),
  );
  return velocity;
}

/** Traces of products of H, v, S and L at k. They do not depend on the basis, and transform as tensors. */
function tracesAt(model: BlochModel, k: Vec3): [TensorKind, number[]][] {
  const h = blochMatrix(model.hamiltonian, k);
  const v = [0, 1, 2].map((axis) => velocityOf(model, k, axis));
  const trace = (...factors: ComplexMatrix[]) => {
    const product = factors.reduce((a, b) => multiply(a, b));
    return Array.from({ length: product.rows }, (_, i) => product.get(i, i)).reduce((a, b) => a.add(b));
  };
  const moments = [model.spin, model.orbital].flatMap((moment) =>
    moment ? [moment.components.map((part) => blochMatrix(part, k))] : [],
  );
  return [
    [{ rank: 0, inversion: 1, timeReversal: 1 }, [trace(h, h, h).re]],
    [{ rank: 2, inversion: 1, timeReversal: 1 }, v.flatMap((a) => v.map((b) => trace(a, b).re))],
    [{ rank: 2, inversion: 1, timeReversal: -1 }, v.flatMap((a) => v.map((b) => trace(h, a, b).im))],
    ...moments.flatMap((j): [TensorKind, number[]][] => [
      [{ rank: 1, inversion: 1, timeReversal: -1 }, j.map((a) => trace(h, h, a).re)],
      [{ rank: 2, inversion: -1, timeReversal: 1 }, j.flatMap((a) => v.map((b) => trace(a, b).re))],
    ]),
  ];
}

/** How far the traces at g k are from the images of those at k, for about six of the operations. */
export function asymmetryOf(model: BlochModel, operations: readonly PointOperation[]): number {
  const traces = tracesAt(model, K);
  const sample = operations.filter(
    (_, i) => (operations.length - 1 - i) % Math.ceil(operations.length / 7 + 0.5) === 0,
  );
  return Math.max(
    ...sample.flatMap((operation) => {
      const moved = tracesAt(
        model,
        vec3((axis) => dot(reciprocalRotation(operation)[axis], K)),
      );
      return traces.map(([kind, values], i) =>
        maxDifference(tensorAction(kind, operation, model.lattice)(values), moved[i][1]),
      );
    }),
  );
}
