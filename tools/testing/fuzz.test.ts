import { InputError } from '@hall/core';
import { expect, test } from 'vitest';
import { findFlaw, fuzz } from './fuzz.js';

const SAMPLE = '3\n1.5 2.5 3.5\n';
const numbersOf = (text) => text.trim().split(/\s+/).map(Number);

const refusingWith = (error) => (text) => {
  if (!numbersOf(text).every(Number.isFinite)) throw error;
  return numbersOf(text);
};

test('a careful reader passes', () => fuzz(SAMPLE, refusingWith(new InputError('no number', 'Correct it.'))));

test.each([
  ['lets NaN through', numbersOf, /seed \d+, sample: .*\n {2}result\[\d\] is NaN/],
  ['crashes', refusingWith(new TypeError('oops')), /TypeError: oops/],
  ['gives no remedy', refusingWith(new InputError('no number', '')), /no remedy/],
  ['garbles its message', refusingWith(new InputError('line undefined', 'Correct it.')), /garbled/],
])('a reader that %s fails', (_, read, message) => expect(fuzz(SAMPLE, read)).rejects.toThrow(message));

test('flaws are found at any depth', () => {
  expect(findFlaw({ a: [new Map([['b', Float64Array.of(1, Infinity)]])] })).toBe(
    'result.a[0].b[1] is Infinity',
  );
  expect(findFlaw({ a: new Array(1) })).toBe('result.a[0] is undefined');
  expect(findFlaw({ a: undefined, b: [null, 'NaN'] })).toBeUndefined();
});
