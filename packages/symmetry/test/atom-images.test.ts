import { atomImages } from '@hall/symmetry/point-groups';
import { expect, test } from 'vitest';

const diagonal = (x) => [0, 1, 2].map((row) => [0, 1, 2].map((column) => x * Number(row === column)));
const INVERSION = { rotation: diagonal(-1), translation: [0, 0, 0], timeReversal: false };

function images(...atoms) {
  const listed = atoms.map(([species, x]) => ({ species, position: [x, 0, 0.5] }));
  return atomImages({ lattice: diagonal(5), atoms: listed })(INVERSION);
}

test('inversion exchanges two atoms, and says in which cell each lands', () => {
  const found = images(['O', 0.3333], ['O', 1.6666]);
  expect(found.map(({ atom, cell }) => [atom, ...cell.map((n) => n + 0)])).toEqual([
    [1, -2, 0, -1],
    [0, -2, 0, -1],
  ]);
  expect(found[0].distance).toBeCloseTo(5e-4, 9);
});

test('there is no image on another species, or far from every atom', () => {
  expect(images(['O', 0.3], ['N', 0.7])).toBeUndefined();
  expect(images(['O', 0.3], ['O', 0.71])).toBeUndefined();
});

test('a position too large for whole steps does not stall the search', () => {
  expect(images(['N', 1e300], ['O', 0.3])).toBeUndefined();
});
