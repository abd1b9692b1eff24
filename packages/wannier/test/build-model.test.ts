import { type Vec3 } from '@hall/core';
import { blochMatrix } from '@hall/linalg';
import { bands, buildModel, type ModelDefinition, supercell } from '@hall/wannier';
import { describe, expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { codesOf, commutatorError, CUBE, K, matricesOf, operatorGap, twoAtomModel } from './support.js';

const I = (im: number) => ({ re: 0, im });

function honeycomb(
  mass: number,
  second: (sign: number) => ModelDefinition['hoppings'][0]['value'],
  spinful = false,
) {
  return buildModel({
    lattice: [
      [2, 0],
      [1, Math.sqrt(3)],
    ],
    orbitals: [
      { position: [1 / 3, 1 / 3], energy: mass },
      { position: [2 / 3, 2 / 3], energy: -mass },
    ],
    hoppings: [
      ...[
        [0, 0],
        [-1, 0],
        [0, -1],
      ].map((cell) => ({ row: 0, column: 1, cell, value: -1 })),
      ...[
        [1, 0],
        [-1, 1],
        [0, -1],
      ].flatMap((cell) => [0, 1].map((row) => ({ row, column: row, cell, value: second(1 - 2 * row) }))),
    ],
    spinful,
  });
}

const VALLEYS: Vec3[] = [
  [1 / 3, 2 / 3, 0],
  [2 / 3, 1 / 3, 0],
];

describe('buildModel', () => {
  test("Haldane's model has the levels ±|M ∓ 3√3 t₂| in its valleys", () => {
    const model = honeycomb(0.2, (sign) => I(0.1 * sign));
    const [small, large] = [-0.2, 0.2].map((mass) => 0.3 * Math.sqrt(3) + mass);
    expect(
      maxDifference(bands(model, VALLEYS).value, [
        [-small, small],
        [-large, large],
      ]),
    ).toBeLessThan(1e-12);
    expect(model).toMatchObject({ dimensions: 2, spinDegeneracy: 1 });
    expect(maxDifference(model.lattice[2], [0, 0, 1])).toBeLessThan(1e-15);
    expect(maxDifference(model.centres[0], [1, 1 / Math.sqrt(3), 0])).toBeLessThan(1e-15);
  });

  test('the Kane-Mele model has Kramers pairs at ±3√3 λ, and S is σ/2 with up first', () => {
    const model = honeycomb(
      0,
      (sign) => [
        [I(0.1 * sign), 0],
        [0, I(-0.1 * sign)],
      ],
      true,
    );
    const level = 0.3 * Math.sqrt(3);
    expect(maxDifference(bands(model, VALLEYS).value[0], [-level, -level, level, level])).toBeLessThan(1e-12);
    const [x, y, z] = matricesOf(model.spin!.components);
    expect([x.get(2, 3).re, y.get(2, 3).im, z.get(2, 2).re, z.get(3, 3).re]).toEqual([0.5, -0.5, 0.5, -0.5]);
  });

  test('a value is ⟨row, 0|H|column, cell⟩', () => {
    const orbitals = [{ position: [0, 0, 0] }, { position: [0, 0, 0] }];
    const { hamiltonian } = buildModel({
      lattice: CUBE,
      orbitals,
      hoppings: [{ row: 0, column: 1, cell: [1, 0, 0], value: 2 }],
    });
    expect(blochMatrix(hamiltonian, [0.25, 0, 0]).get(0, 1).im).toBeCloseTo(2, 14);
  });

  test('px and py give ⟨py|Lz|px⟩ = i, and explicit matrices replace it', () => {
    const orbitals = ['px', 'py'].map((character) => ({ position: [0, 0, 0], character }));
    const model = buildModel({ lattice: CUBE, orbitals, hoppings: [] });
    expect(matricesOf(model.orbital!.components)[2].get(1, 0).im).toBeCloseTo(1, 14);
    expect(codesOf(model)).toEqual(['on-site-orbital-moment']);
    const { orbital } = buildModel({
      lattice: CUBE,
      orbitals,
      hoppings: [],
      orbitalMatrices: [{ row: 1, column: 0, value: [0, 0, I(1)] }],
    });
    expect(orbital!.source).toBe('supplied');
    expect(operatorGap(orbital!.components[2], model.orbital!.components[2])).toBeLessThan(1e-14);
  });

  const valid = {
    lattice: [
      [1, 0],
      [0, 1],
    ],
    orbitals: [{ position: [0, 0] }, { position: [0.5, 0] }],
    hoppings: [],
  };
  const hop = { row: 0, column: 1, cell: [1, 0], value: 1 };
  test.each<[Partial<ModelDefinition>, RegExp]>([
    [
      { hoppings: [hop, { ...hop, row: 1, column: 0, cell: [-1, 0] }] },
      /hoppings\[1\] repeats hoppings\[0\]/,
    ],
    [{ hoppings: [hop, hop] }, /repeats/],
    [{ hoppings: [{ row: 0, column: 0, value: 1 }] }, /orbital's energy/],
    [{ hoppings: [{ ...hop, column: 2 }] }, /from 0 to 1/],
    [{ hoppings: [{ ...hop, cell: [0, 0, 1] }] }, /leaves the sheet/],
    [{ hoppings: [{ ...hop, cell: [0.5, 0] }] }, /whole numbers/],
    [{ hoppings: [{ ...hop, value: NaN }] }, /not a finite number/],
    [
      {
        hoppings: [
          {
            ...hop,
            value: [
              [1, 0],
              [0, 1],
            ],
          },
        ],
      },
      /spinful/,
    ],
    [{ orbitals: [{ position: [0, 0], energy: I(1) }] }, /not Hermitian/],
    [{ orbitals: [{ position: [0, 0], character: 'p' }] }, /does not name one orbital/],
    [{ orbitals: ['s', 'sp-1'].map((character) => ({ position: [0, 0], character })) }, /overlap/],
    [{ orbitals: [] }, /0 orbitals/],
    [
      {
        lattice: [
          [1, 0],
          [2, 0],
        ],
      },
      /span no volume/,
    ],
    [{ spinful: true, spinDegeneracy: 2 }, /spinDegeneracy/],
  ])('refuses %j', (change, message) => {
    expect(() => buildModel({ ...valid, ...change })).toThrow(message);
  });
});

describe('supercell', () => {
  const model = twoAtomModel({ spinful: true });
  // The second matrix has a negative determinant.
  const cases = [
    { repeats: [1, 3, 1] as const, folded: [0, 1, 2].map((n) => [K[0], (K[1] + n) / 3, K[2]]) },
    {
      repeats: [
        [1, 1, 0],
        [1, -1, 0],
        [0, 0, 1],
      ] as const,
      folded: [0, 1].map((n) => [(K[0] + K[1] + n) / 2, (K[0] - K[1] + n) / 2, K[2]]),
    },
  ];

  test.each(cases)('$repeats folds the spectrum of every operator', ({ repeats, folded }) => {
    const large = supercell(model, repeats);
    const operatorsOf = ({ hamiltonian, position, spin, orbital }: typeof model) => [
      hamiltonian,
      position![1],
      spin!.components[0],
      orbital!.components[2],
    ];
    operatorsOf(model).forEach((hamiltonian, i) => {
      const expected = bands({ ...model, hamiltonian }, folded as unknown as Vec3[])
        .value.flat()
        .sort((a, b) => a - b);
      const [found] = bands({ ...large, hamiltonian: operatorsOf(large)[i] }, [K]).value;
      expect(maxDifference(found, expected)).toBeLessThan(1e-11);
    });
    expect(commutatorError(matricesOf(large.orbital!.components))).toBeLessThan(1e-12);
  });

  test('carries the geometry along', () => {
    const path = [
      { from: { label: 'G', k: [0, 0, 0] as const }, to: { label: 'X', k: [0.5, 0, 0] as const } },
    ];
    const large = supercell(
      { ...model, path, atoms: [{ species: 'As', position: [0.5, 0.4, 0.3] }] },
      [2, 1, 1],
    );
    expect(large.lattice[0]).toEqual([6, 0.4, 0]);
    expect(large.centres[16]).toEqual([3, 0.2, 0]);
    expect(large.atoms!.map(({ position }) => position)).toEqual([
      [0.25, 0.4, 0.3],
      [0.75, 0.4, 0.3],
    ]);
    expect(large.basis![31]).toMatchObject({ site: [0.75, 0.4, 0.3], l: 1, mr: 3, spin: { up: false } });
    expect(large.path![0].to.k).toEqual([1, 0, 0]);
  });

  test('refuses what is no supercell', () => {
    for (const repeats of [
      [0, 1, 1],
      [-1, -1, 1],
      [1.5, 1, 1],
    ] as const) {
      expect(() => supercell(model, repeats)).toThrow(/not a supercell/);
    }
    expect(() => supercell(model, [1000, 1000, 1000])).toThrow(/too large/);
    expect(() =>
      supercell(
        honeycomb(0, () => 0),
        [1, 1, 2],
      ),
    ).toThrow(/sheet/);
  });
});
