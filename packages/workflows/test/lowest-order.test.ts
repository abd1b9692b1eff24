import { lowestOrder } from '@hall/workflows';
import { expect, test } from 'vitest';

const [X, Z, MINUS_Z] = [
  [3, 0, 0],
  [0, 0, 3],
  [0, 0, -3],
];

const solved = (number, moments, tied, spinOrbit = false) => ({
  number,
  moments,
  tied,
  dft: { settings: { spinOrbit } },
});
const collapsed = (number, value) => ({
  number,
  failure: 'collapsed',
  collapsedEnergy: { unit: 'eV', value },
});

test.for([
  [
    'is alone',
    [solved(2, [Z, Z], false, true), solved(1, [X, X], false, true), solved(3, [X, Z], true, true)],
  ],
  ['ties with its own rotation', [solved(2, [Z, Z], false), solved(3, [X, X], true)]],
  ['lies below a collapsed one', [solved(2, [Z, Z], false), collapsed(1, 0.1)]],
])('the lowest order is taken where it %s', ([, orders]) => {
  expect(lowestOrder({ orders }).number).toBe(2);
});

test.for([
  [/orders 1, 2 have the same energy/, [solved(1, [Z, Z], false, true), solved(2, [X, X], true, true)]],
  [/orders 1, 3 have the same energy/, [solved(1, [Z, Z], false), solved(3, [Z, MINUS_Z], true)]],
  [/no energy for order 2/, [solved(1, [Z, Z], false), { number: 2, failure: 'not converged' }]],
  [/lower where moments vanish, in order 2/, [solved(1, [Z, Z], false), collapsed(2, -0.1)]],
])('it is refused with %s', ([message, orders]) => {
  expect(() => lowestOrder({ orders })).toThrow(message);
  expect(() => lowestOrder({ orders })).toThrow(/`select: \[N/);
});
