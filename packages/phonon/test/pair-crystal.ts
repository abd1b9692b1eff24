// phonopy's files for a polar crystal of two atoms with central springs that reach beyond its supercell.
import { mat3, norm, toCartesian, vec3, type Mat3, type Vec3 } from '@hall/core';
import { parsePhononModel, type PhononFileOptions } from '@hall/phonon';
import { sourceOf } from './files-support.js';

export interface PairCrystal {
  readonly lattice: Mat3;
  readonly atoms: readonly { readonly symbol: string; readonly position: Vec3; readonly charge: number }[];
  readonly repeats: Vec3;
}

const ions = (first: Vec3, second: Vec3) => [
  { symbol: 'B', position: first, charge: 1 },
  { symbol: 'N', position: second, charge: -1 },
];

// prettier-ignore
export const HEXAGONAL: PairCrystal = {
  lattice: [[3, 0, 0], [-1.5, 1.5 * Math.sqrt(3), 0], [0, 0, 2.9]],
  atoms: ions([1 / 3, 2 / 3, 0.25], [2 / 3, 1 / 3, 0.75]),
  repeats: [3, 3, 2],
};

export const TETRAGONAL: PairCrystal = {
  lattice: mat3((i, j) => (i !== j ? 0 : i < 2 ? 3 : 3.4)),
  atoms: ions([0, 0, 0], [0.5, 0.5, 0.43]),
  repeats: [3, 3, 2],
};

export function sitesOf({ atoms, repeats }: PairCrystal) {
  const [n, m, l] = repeats;
  const cells = Array.from({ length: n * m * l }, (_, at) => [
    at % n,
    Math.floor(at / n) % m,
    Math.floor(at / n / m),
  ]);
  return atoms.flatMap((atom) =>
    cells.map((cell) => ({ ...atom, position: vec3((i) => (atom.position[i] + cell[i]) / repeats[i]) })),
  );
}

export const superLattice = ({ lattice, repeats }: PairCrystal) => mat3((i, j) => repeats[i] * lattice[i][j]);

/** Φ between one site of the supercell and each. */
export function rowOf(crystal: PairCrystal, own: number): Mat3[] {
  const [sites, periods] = [sitesOf(crystal), superLattice(crystal)];
  const blocks = sites.map(({ position }, other) => {
    const offset = vec3((i) => position[i] - sites[own].position[i]);
    const bonds = Array.from({ length: other === own ? 0 : 27 }, (_, at) =>
      toCartesian(
        vec3((i) => offset[i] - Math.round(offset[i]) + (Math.floor(at / 3 ** i) % 3) - 1),
        periods,
      ),
    ).filter((bond) => norm(bond) < 5.7);
    return mat3((i, j) =>
      bonds.reduce(
        (sum, bond) =>
          sum - (30 / norm(bond) ** 3) * ((bond[i] * bond[j]) / norm(bond) ** 2 + 0.3 * +(i === j)),
        0,
      ),
    );
  });
  return blocks.with(
    own,
    mat3((i, j) => -blocks.reduce((sum, block) => sum + block[i][j], 0)),
  );
}

export function yamlOf(crystal: PairCrystal, digits = 15): string {
  const cell = (lattice: Mat3, sites: PairCrystal['atoms']) => ({
    lattice,
    points: sites.map(({ symbol, position }) => ({
      symbol,
      coordinates: position.map((x) => Number(x.toFixed(digits))),
    })),
  });
  const cells = {
    primitive_cell: cell(crystal.lattice, crystal.atoms),
    supercell: cell(superLattice(crystal), sitesOf(crystal)),
  };
  const entries = Object.entries(cells).map(([key, value]) => `${key}: ${JSON.stringify(value)}\n`);
  return `phonopy:\n  calculator: vasp\n${entries.join('')}`;
}

export const firstsOf = (crystal: PairCrystal) => [0, sitesOf(crystal).length / 2];

interface Options extends PhononFileOptions {
  /** Of the positions. */
  readonly digits?: number;
  /** Added to each force constant. */
  readonly noise?: () => number;
  /** Added to the first Born charge. */
  readonly excess?: number;
}

export function readPairCrystal(
  crystal: PairCrystal,
  { digits, noise = () => 0, excess = 0, ...options }: Options = {},
) {
  const blocks = firstsOf(crystal).flatMap((own) =>
    rowOf(crystal, own).map(
      (block, other) =>
        `${own + 1} ${other + 1}\n${block.map((row) => row.map((x) => x + noise()).join(' ')).join('\n')}\n`,
    ),
  );
  const diagonal = (x: number) => `${x} 0 0 0 ${x} 0 0 0 ${x}\n`;
  const charges = crystal.atoms.map(({ charge }, at) => diagonal(charge + (at ? 0 : excess)));
  const sources = [
    sourceOf('phonopy.yaml', yamlOf(crystal, digits)),
    sourceOf('FORCE_CONSTANTS', `2 ${blocks.length / 2}\n${blocks.join('')}`),
    sourceOf('BORN', `14.4\n${diagonal(4)}${charges.join('')}`),
  ];
  return parsePhononModel(sources, options);
}
