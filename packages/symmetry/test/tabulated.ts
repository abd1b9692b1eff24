// Crystals made to have a tabulated magnetic group: orbits of general positions with general moments.
import { type Mat3, mat3, matrixProduct, type Structure, vec3 } from '@hall/core';
import { applyOperation, type SpaceOperation, tensorAction } from '@hall/symmetry';
import { SiteFinder } from '@hall/symmetry/structures';
import * as moyo from '@spglib/moyo-wasm';

/** moyo must have been started, by a call of findSymmetry. */
export function operationsOf(uni: number): SpaceOperation[] {
  return moyo
    .magnetic_operations_from_uni_number(uni, true)
    .map(({ rotation, translation, time_reversal }) => ({
      rotation: mat3((i, j) => rotation[3 * j + i]),
      translation,
      timeReversal: time_reversal,
    }));
}

/** Cholesky's factor of a random metric, averaged over the group. */
export function latticeFor(operations: readonly SpaceOperation[], random: () => number): Mat3 {
  const start = mat3((i, j) => (i === j ? 24 : 0) + 7 * random());
  const images = operations.map(({ rotation }) =>
    matrixProduct(
      mat3((i, j) => rotation[j][i]),
      start,
    ),
  );
  const metric = mat3(
    (i, j) =>
      images.reduce((sum, m) => sum + m[i][0] * m[j][0] + m[i][1] * m[j][1] + m[i][2] * m[j][2], 0) /
      images.length,
  );
  const rows = [0, 1, 2].map(() => [0, 0, 0]);
  for (let i = 0; i < 3; i++) {
    for (let j = 0; j <= i; j++) {
      const rest = metric[i][j] - rows[i].reduce((sum, x, k) => sum + x * rows[j][k], 0);
      rows[i][j] = i === j ? Math.sqrt(rest) : rest / rows[j][j];
    }
  }
  return mat3((i, j) => rows[i][j]);
}

export function crystalOf(uni: number, random: () => number): Structure {
  const all = operationsOf(uni);
  const grey = moyo.magnetic_space_group_type(uni).construct_type === 2;
  const operations = grey ? all.filter(({ timeReversal }) => !timeReversal) : all;
  const lattice = latticeFor(operations, random);
  const sites = ['Fe', 'Mn'].flatMap((species) => {
    const [position, moment] = [vec3(random), vec3(() => 3 * random())];
    return operations.map((operation) => ({
      species,
      position: applyOperation(operation, position),
      moment: tensorAction({ rank: 1, inversion: 1, timeReversal: -1 }, operation, lattice)(moment),
    }));
  });
  const finder = new SiteFinder(lattice, 0.2);
  for (const { position } of sites) {
    if (finder.find(position)) return crystalOf(uni, random);
    finder.add(position);
  }
  return {
    lattice,
    atoms: sites,
    moments: grey ? undefined : sites.map(({ moment }) => vec3((i) => moment[i])),
  };
}
