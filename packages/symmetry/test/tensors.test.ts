import { dot, type Mat3, matrixProduct, type Vec3 } from '@hall/core';
import { isWhole, minus } from '@hall/core/math';
import {
  allowedTensor,
  irreducibleMesh,
  latticeGroup,
  reciprocalRotation,
  tensorAction,
  type TensorKind,
} from '@hall/symmetry';
import { expect, test } from 'vitest';
import { maxDifference, seededRandom } from '../../../tools/testing/index.js';
import { diagonal, randomBasis, randomRotation } from './support.js';

const hexagonal = (y: number): Mat3 => [
  [3, 0, 0],
  [-1.5, y, 0],
  [0, 0, 5],
];
const LATTICES: Record<string, Mat3> = {
  triclinic: [
    [3, 0, 0],
    [0.4, 4, 0],
    [0.7, 0.9, 5],
  ],
  monoclinic: [
    [3, 0, 0],
    [0, 4, 0],
    [0.7, 0, 5],
  ],
  orthorhombic: diagonal(3, 4, 5),
  tetragonal: diagonal(3, 3, 5),
  rhombohedral: [
    [3, 0.4, 0.4],
    [0.4, 3, 0.4],
    [0.4, 0.4, 3],
  ],
  hexagonal: hexagonal(Math.sqrt(6.75)),
  cubic: diagonal(3, 3, 3),
};
const groupOf = (lattice: Mat3) => ({ lattice, operations: latticeGroup(lattice) });
const even = (rank: number): TensorKind => ({ rank, inversion: 1, timeReversal: 1 });

test('the seven systems have their orders and their numbers of elastic constants, in any basis and frame', () => {
  const random = seededRandom(1);
  const groups = Object.values(LATTICES).map((lattice) =>
    groupOf(matrixProduct(matrixProduct(randomBasis(random), lattice), randomRotation(random))),
  );
  expect(groups.map(({ operations }) => operations.length)).toEqual([2, 4, 8, 16, 12, 24, 48]);
  const indexSymmetry = [
    { order: [1, 0, 2, 3], sign: 1 },
    { order: [2, 3, 0, 1], sign: 1 },
  ] as const;
  const forms = groups.map((group) => allowedTensor(even(4), group, { indexSymmetry }));
  expect(forms.map(({ independent }) => independent.length)).toEqual([21, 13, 9, 6, 6, 5, 3]);
  forms.forEach(({ basis }, i) => {
    for (const operation of groups[i].operations) {
      expect(
        maxDifference(basis.map(tensorAction(even(4), operation, groups[i].lattice)), basis),
      ).toBeLessThan(1e-10);
    }
  });
});

test('a hexagonal crystal has C66 = (C11 − C12)/2, also when its lattice has few digits', () => {
  const indexSymmetry = [
    { order: [1, 0, 2, 3], sign: 1 },
    { order: [2, 3, 0, 1], sign: 1 },
  ] as const;
  for (const lattice of [LATTICES.hexagonal, hexagonal(2.598)]) {
    const { components } = allowedTensor(even(4), groupOf(lattice), { indexSymmetry });
    expect(components.xyxy).toEqual({ xxxx: expect.closeTo(0.5, 8), xxyy: expect.closeTo(-0.5, 8) });
    expect(Object.keys(components)).toHaveLength(21);
  }
});

test('parities and index symmetries select the components', () => {
  const cubic = groupOf(LATTICES.cubic);
  expect(allowedTensor(even(3), cubic).components).toEqual({
    xyz: { xyz: 1 },
    yzx: { xyz: 1 },
    zxy: { xyz: 1 },
    xzy: { xyz: -1 },
    yxz: { xyz: -1 },
    zyx: { xyz: -1 },
  });
  expect(allowedTensor({ ...even(3), inversion: -1 }, cubic).independent).toEqual([]);
  const none = { lattice: LATTICES.cubic, operations: [] };
  expect(allowedTensor(even(2), none, { indexSymmetry: [{ order: [1, 0], sign: -1 }] })).toMatchObject({
    independent: ['xy', 'xz', 'yz'],
    components: { yx: { xy: -1 } },
  });
  // PT allows the magnetoelectric tensor, which is odd under both, and no magnetisation.
  const pt = { ...none, operations: [{ rotation: diagonal(-1, -1, -1), timeReversal: true }] };
  expect(allowedTensor({ rank: 2, inversion: -1, timeReversal: -1 }, pt).independent).toHaveLength(9);
  expect(allowedTensor({ rank: 1, inversion: 1, timeReversal: -1 }, pt).independent).toEqual([]);
  expect(() => allowedTensor(even(7), cubic)).toThrow(/rank/);
  expect(() => allowedTensor(even(2), cubic, { indexSymmetry: [{ order: [0, 0], sign: 1 }] })).toThrow(
    /permutation/,
  );
});

test.each([
  ['cubic', [4, 4, 4], [1, 1, 1], true],
  ['hexagonal', [6, 6, 2], [0, 0, 1], true],
  ['hexagonal', [4, 4, 2], [1, 1, 0], false],
  ['rhombohedral', [4, 2, 3], [0, 0, 0], false],
])(
  'weights on a %s mesh %j, shift %j, sum a symmetric function as the whole mesh does',
  (name, mesh, shift, invariant) => {
    const { operations } = groupOf(LATTICES[name]);
    const images = (k: Vec3) =>
      operations.map((operation) => reciprocalRotation(operation).map((row) => dot(row, k)) as Vec3);
    const f = (k: Vec3) =>
      images(k).reduce(
        (sum, image) =>
          sum + Math.exp(Math.cos(2 * Math.PI * dot(image, [1, 2, 0])) + Math.cos(2 * Math.PI * image[2])),
        0,
      );
    const [whole, reduced] = [[], operations].map((group) => irreducibleMesh(group, mesh, { shift }));
    const sumOn = ({ kPoints, weights }) => kPoints.reduce((sum, k, i) => sum + weights[i] * f(k), 0);
    expect(whole.kPoints).toHaveLength(mesh[0] * mesh[1] * mesh[2]);
    expect(whole.kPoints[0]).toEqual(shift.map((step, i) => step / 2 / mesh[i]));
    expect(sumOn(reduced)).toBeCloseTo(sumOn(whole), 10);
    expect(reduced.invariant).toBe(invariant);
    for (const k of reduced.kPoints) {
      expect(
        reduced.kPoints.filter((other) => images(k).some((image) => isWhole(minus(image, other)))),
      ).toEqual([k]);
    }
  },
);

test('senseless meshes are refused', () => {
  expect(() => irreducibleMesh([], 0)).toThrow(/positive/);
  expect(() => irreducibleMesh([], 1000)).toThrow(/too large/);
  expect(() => irreducibleMesh([], 4, { shift: [0.5, 0, 0] })).toThrow(/half a step/);
});
