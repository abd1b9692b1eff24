import { InputError, type Mat3, type Vec3 } from '@hall/core';
import {
  type MagneticCrystal,
  rotateSpins,
  spinAt,
  spinTexture,
  type SpinTexture,
  type TexturePattern,
} from '@hall/skyrmion';
import { buildModel, supercell } from '@hall/wannier';
import { describe, expect, test } from 'vitest';
import {
  expectClose,
  honeycomb,
  normalised,
  obtuse,
  planar,
  positionsOf,
  SIN60,
  square,
  triangular,
} from './texture-crystals.js';

const at = (texture: SpinTexture, i: number, j: number, l = 0) =>
  spinAt(texture, { cell: [i, j, l], site: 0 });
const cubic: MagneticCrystal = { ...square, dimensions: 3 };

describe('multi-Q lattices', () => {
  test('triple-Q has the spins of Eqs. 32 and 33, on a 60° and a 120° lattice alike', () => {
    const [sixty, wide] = [triangular, obtuse].map((crystal) =>
      spinTexture(crystal, 6, { kind: 'triple-q', m0: 1 }),
    );
    expectClose(at(sixty, 0, 0), [0, 0, -1]);
    // The phases at a₁ are 60°, 0 and −60°, so S = (0, −3, −3). At a₂ it is turned by 60°.
    expectClose(at(sixty, 1, 0), [0, -Math.SQRT1_2, -Math.SQRT1_2]);
    expectClose(at(sixty, 0, 1), [0.612372, -0.353553, -0.707107], 1e-6);
    expectClose(
      sixty.cells.map(([i, j]) => at(wide, i + j, j)),
      sixty.spins,
    );
  });

  test('a √3 × √3 cell has its wave vectors at the corners of the zone', () => {
    const texture = spinTexture(triangular, planar(3, 3, -3, 6), { kind: 'triple-q', m0: 0.7, mz: -0.8 });
    const expected = positionsOf(texture).map(([x, y]) => {
      const spin: [number, number, number] = [0, 0, 0.7];
      for (const [qx, qy] of [
        [1, 0],
        [-0.5, SIN60],
        [-0.5, -SIN60],
      ]) {
        const phase = ((4 * Math.PI) / 9) * (qx * x + qy * y);
        spin[0] += 2 * qy * Math.sin(phase);
        spin[1] -= 2 * qx * Math.sin(phase);
        spin[2] -= 1.6 * Math.cos(phase);
      }
      return normalised(spin);
    });
    expectClose(texture.spins, expected);
  });

  test('double-Q with helicity 0 is a Néel lattice about its centre', () => {
    const texture = spinTexture(square, 4, { kind: 'double-q', helicity: 0, centre: [1, 2, 0] });
    expectClose([at(texture, 1, 2), at(texture, 2, 2)], [[0, 0, -1], normalised([2, 0, -1])]);
  });
});

test.each([
  ['bloch', [0, 1, 0], [-1, 0, 0]],
  ['neel', [1, 0, 0], [0, 1, 0]],
  ['anti', [1, 0, 0], [0, -1, 0]],
] as const)('a %s skyrmion lies in the plane at its radius', (type, east, north) => {
  const texture = spinTexture(square, 12, { kind: 'skyrmion', type, radius: 3 });
  const spins = [at(texture, 6, 6), at(texture, 9, 6), at(texture, 6, 9), at(texture, 0, 6)];
  expectClose(spins, [[0, 0, -1], east, north, [0, 0, 1]]);
});

test('a skyrmion far from its images has the profile of a 360° wall', () => {
  const texture = spinTexture(square, 40, { kind: 'skyrmion', radius: 3, wallWidth: 1, centre: [0, 0, 0] });
  expect(at(texture, -4, 0)[2]).toBeCloseTo(Math.cos(2 * Math.atan(Math.sinh(3) / Math.sinh(4))), 6);
});

test('a skyrmion that falls between the atoms is refused', () => {
  expect(() => spinTexture(square, 9, { kind: 'skyrmion', radius: 0.2 })).toThrow(/charge is 0, not -1/);
});

test.each([
  [{ type: 'helical' }, [0, 0, 1], [0, -1, 0]],
  [{ type: 'cycloidal' }, [0, 0, 1], [1, 0, 0]],
  [{ type: 'conical', cone: 60 }, [0.5, 0, SIN60], [0.5, -SIN60, 0]],
  [{ axis: [0, 0, 2], q: [-0.25, 0, 0], phase: 90 }, [0, 1, 0], [1, 0, 0]],
] as const)('the spiral %j makes a quarter turn in each of four cells', (keys, first, second) => {
  const texture = spinTexture(square, [4, 1, 1], { kind: 'spiral', ...keys });
  expectClose([at(texture, 0, 0), at(texture, 1, 0)], [first, second]);
});

test('spins come in the order of supercell, and a list gives them back', () => {
  const matrix: Mat3 = [
    [2, 1, 0],
    [1, -2, 1],
    [0, 1, 2],
  ];
  const texture = spinTexture(cubic, matrix, { kind: 'spiral' });
  const model = buildModel({
    lattice: cubic.lattice,
    orbitals: [{ position: [0, 0, 0], energy: 1 }],
    hoppings: [],
  });
  expectClose(positionsOf(texture), supercell(model, matrix).centres);
  for (const spins of [texture.spins, texture.spins.flat()]) {
    expectClose(spinTexture(cubic, matrix, { kind: 'list', spins }).spins, texture.spins);
  }
  expect(at(texture, 1 - 4, -2)).toEqual(at(texture, 1, 0));
  expect(JSON.parse(JSON.stringify(texture))).toEqual(texture);
});

test('a function gets positions and sites, and its vectors are normalised', () => {
  const texture = spinTexture(honeycomb, 1, ([, y], { site }) => [
    0,
    3 * Math.cos((2 * Math.PI * y) / SIN60),
    site ? 2 : -2,
  ]);
  expectClose(texture.spins, [
    [0, -0.6, -0.8],
    [0, -0.6, 0.8],
  ]);
});

test('spins turn anticlockwise', () => {
  const uniform = spinTexture(square, 1, { kind: 'uniform', direction: [5, 0, 0] });
  expectClose(rotateSpins(uniform, [1, 1, 1], 120).spins, [0, 1, 0]);
});

test.each<[MagneticCrystal, number | Vec3, unknown, RegExp]>([
  [triangular, 6, { kind: 'triple-q', M0: 1 }, /no key "M0".*m0, mz/],
  [triangular, 6, { kind: 'triple-q', m0: '1' }, /"m0": "1"/],
  [triangular, 6, { kind: 'toString' }, /no texture of kind/],
  [triangular, 6, null, /no "kind"/],
  [triangular, 6, { kind: 'triple-q', m0: 6 }, /spin at \(0, 0, 0\) Å.* is zero.*"m0"/],
  [triangular, [6, 4, 1], { kind: 'triple-q' }, /not commensurate.*hexagonal/],
  [triangular, 6, { kind: 'double-q' }, /square cell/],
  [triangular, 6, { kind: 'skyrmion' }, /lacks "radius"/],
  [triangular, 6, { kind: 'skyrmion', radius: 2.5 }, /too large.*3 Å/],
  [triangular, 6, { kind: 'skyrmion', radius: 2, type: 'anti', vorticity: 1 }, /vorticity 1/],
  [square, 4, { kind: 'spiral', q: [0.3, 0, 0] }, /not commensurate.*1\.2, 0, 0/],
  [square, 4, { kind: 'spiral', type: 'conical' }, /lacks "cone"/],
  [square, 2, { kind: 'list', spins: [[0, 0, 1]] }, /Give 4 vectors/],
  [square, 1, { kind: 'list', spins: [[0, 1]] }, /three finite numbers/],
  [square, 4, ([x]: Vec3) => [Math.cos(x), Math.sin(x), 0], /not periodic.*vector 1/],
  [
    {
      ...cubic,
      lattice: [
        [1, 0, 0],
        [0, 1, 0],
        [0.5, 0.5, 1],
      ],
    },
    6,
    { kind: 'double-q' },
    /vector 3.*tubes/,
  ],
  [square, 2.5, { kind: 'uniform' }, /not a supercell/],
  [square, [2, 2, 2], { kind: 'uniform' }, /sheet/],
  [square, 5000, { kind: 'uniform' }, /too large/],
  [
    {
      ...square,
      sites: [
        [0, 0, 0],
        [1, 0, 0],
      ],
    },
    1,
    { kind: 'uniform' },
    /coincide/,
  ],
])('refusal %# names its cause', (crystal, cell, pattern, message) => {
  const build = () => spinTexture(crystal, cell, pattern as TexturePattern);
  expect(build).toThrow(InputError);
  expect(build).toThrow(message);
});
