// Wannier90's angular functions Θ_l,mr: real harmonics for l ≥ 0 and hybrids of them for l < 0.

export interface AngularIndex {
  readonly l: number;
  readonly mr: number;
}

/** coefficient · xᵃ yᵇ zᶜ on the unit sphere, with the variables spelt out: [3, 'xxy'] is 3x²y. */
export type Monomial = readonly [coefficient: number, variables: string];

type Polynomial = readonly Monomial[];

const { sqrt } = Math;

const times = (factor: number, terms: Record<string, number>): Polynomial =>
  Object.entries(terms).map(([variables, coefficient]) => [factor * coefficient, variables]);

/** For each l, in the order of mr. The square of each has the mean 1 over the sphere. */
const HARMONICS: readonly Record<string, Polynomial>[] = [
  { s: times(1, { '': 1 }) },
  { pz: times(sqrt(3), { z: 1 }), px: times(sqrt(3), { x: 1 }), py: times(sqrt(3), { y: 1 }) },
  {
    dz2: times(sqrt(5 / 4), { zz: 3, '': -1 }),
    dxz: times(sqrt(15), { xz: 1 }),
    dyz: times(sqrt(15), { yz: 1 }),
    'dx2-y2': times(sqrt(15 / 4), { xx: 1, yy: -1 }),
    dxy: times(sqrt(15), { xy: 1 }),
  },
  {
    fz3: times(sqrt(7 / 4), { zzz: 5, z: -3 }),
    fxz2: times(sqrt(21 / 8), { xzz: 5, x: -1 }),
    fyz2: times(sqrt(21 / 8), { yzz: 5, y: -1 }),
    'fz(x2-y2)': times(sqrt(105 / 4), { xxz: 1, yyz: -1 }),
    fxyz: times(sqrt(105), { xyz: 1 }),
    'fx(x2-3y2)': times(sqrt(35 / 8), { xxx: 1, xyy: -3 }),
    'fy(3x2-y2)': times(sqrt(35 / 8), { xxy: 3, yyy: -1 }),
  },
];

type Mixture = Record<string, number>;

const SP2: readonly Mixture[] = [
  { s: sqrt(2), px: -1, py: sqrt(3) },
  { s: sqrt(2), px: -1, py: -sqrt(3) },
  { s: sqrt(2), px: 2 },
];

/** For l = −1 to −5, in the order of mr, before normalisation. */
const HYBRIDS: readonly (readonly Mixture[])[] = [
  [1, -1].map((px) => ({ s: 1, px })),
  SP2,
  [1, -1].flatMap((px) => [1, -1].map((py) => ({ s: 1, px, py, pz: px * py }))),
  [...SP2, { pz: 1, dz2: 1 }, { pz: -1, dz2: 1 }],
  [
    ...[-1, 1].map((sign) => ({ s: sqrt(2), px: sign * sqrt(6), dz2: -1, 'dx2-y2': sqrt(3) })),
    ...[-1, 1].map((sign) => ({ s: sqrt(2), py: sign * sqrt(6), dz2: -1, 'dx2-y2': -sqrt(3) })),
    ...[-1, 1].map((sign) => ({ s: sqrt(2), pz: sign * sqrt(6), dz2: 2 })),
  ],
];

/** The names of the sets from l = −5 to 3. */
const SET_NAMES = ['sp3d2', 'sp3d', 'sp3', 'sp2', 'sp', 's', 'p', 'd', 'f'];
const LOWEST_L = -5;

const harmonicByName = new Map(HARMONICS.flatMap((set) => Object.entries(set)));

/** All functions of one l; none if Wannier90 has no such l. */
export function functionsOf(l: number): AngularIndex[] {
  const set = l < 0 ? HYBRIDS[-l - 1] : HARMONICS[l];
  return Object.keys(set ?? []).map((_, index) => ({ l, mr: index + 1 }));
}

export function nameOf({ l, mr }: AngularIndex): string {
  return l < 0 ? `${SET_NAMES[l - LOWEST_L]}-${mr}` : Object.keys(HARMONICS[l])[mr - 1];
}

/** The functions that a name such as `d`, `dxy`, `sp3` or `sp3-2` stands for; none for another word. */
export function functionsNamed(name: string): AngularIndex[] {
  if (SET_NAMES.includes(name)) return functionsOf(SET_NAMES.indexOf(name) + LOWEST_L);
  return SET_NAMES.flatMap((_, set) => functionsOf(set + LOWEST_L)).filter((index) => nameOf(index) === name);
}

/** The pure harmonics in a function, each with its share. */
export function harmonicParts(index: AngularIndex): { l: number; polynomial: Polynomial }[] {
  const mixture = index.l < 0 ? HYBRIDS[-index.l - 1][index.mr - 1] : { [nameOf(index)]: 1 };
  const length = Math.hypot(...Object.values(mixture));
  return Object.entries(mixture).map(([name, weight]) => ({
    l: 'spdf'.indexOf(name[0]),
    polynomial: harmonicByName
      .get(name)!
      .map(([c, variables]): Monomial => [(c * weight) / length, variables]),
  }));
}

/** With `onlyL`, the part of a hybrid that has this l. */
export const polynomialOf = (index: AngularIndex, onlyL?: number): Polynomial =>
  harmonicParts(index).flatMap(({ l, polynomial }) => (l === (onlyL ?? l) ? polynomial : []));
