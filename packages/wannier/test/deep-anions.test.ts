import type { Vec3 } from '@hall/core';
import { planFunctions } from '@hall/wannier';
import { expect, test } from 'vitest';

/** Each atom is an element and the valence of its pseudopotential, as in `Sr10`. */
function planOf(formula: string, options = {}) {
  const listed = [...formula.matchAll(/(\D+)(\d+) ?/g)].map(([, element, valence]) => ({
    element,
    valence: Number(valence),
  }));
  const { projections, exclude } = planFunctions(
    {
      lattice: [
        [4, 0, 0],
        [0, 4, 0],
        [0, 0, 2 * listed.length],
      ],
      atoms: listed.map(({ element }, at) => ({
        species: element,
        position: [0, 0, at / listed.length] as Vec3,
      })),
      species: Object.fromEntries(listed.map((one) => [one.element, one])),
      spin: 'none',
    },
    options,
  );
  return [projections.replaceAll('\n', ', '), exclude];
}

test.for<[string, string, number]>([
  // Sr 4s and 4p, Ru 4s and 4p, and three O 2s.
  ['Sr10 Ru16 O6 O6 O6', 'Sr: s;p;d, Ru: s;p;d, O: p', 11],
  ['Ga13 N5', 'Ga: s;p, N: p', 6],
  ['Ba10 S6 O6 O6 O6 O6', 'Ba: s;p;d, S: s;p, O: p', 8],
  ['Ga3 N5', 'Ga: s;p, N: s;p', 0],
  ['Ru16 O6 O6', 'Ru: s;p;d, O: s;p', 4],
  ['Mn15 Te16', 'Mn: s;p;d, Te: s;p', 9],
  ['Bi15 Se16', 'Bi: s;p, Se: s;p', 10],
])('the functions of %s are %s', ([formula, ...plan]) => expect(planOf(formula)).toEqual(plan));

test('projections of the user keep the s band', () =>
  expect(planOf('Ba10 O6', { projections: 'O: s;p' })).toEqual(['O: s;p', 4]));
