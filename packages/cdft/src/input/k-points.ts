// The K_POINTS card.
import { dot, InputError, type Mat3, type Vec3, vec3 } from '@hall/core';
import { listedWords, numbersOf, type PwInput, quoted, wordsOf } from '@hall/core/formats';
import type { KPoints } from '../types.js';

/** `alat` is in Å, like the lattice. */
export function pwKPoints({ cards }: PwInput, lattice: Mat3, alat: number): KPoints {
  const card = cards.get('K_POINTS');
  // A row that is left over may stay if it says Γ too.
  if (card?.option === 'gamma' && card.rows.some(({ text }) => wordsOf(text).join(' ') !== '1 1 1 0 0 0'))
    throw new InputError(
      'K_POINTS gamma takes no rows',
      'Remove them, or give K_POINTS automatic.',
      card.rows[0],
    );
  if (!card || card.option === 'gamma') return { mesh: [1, 1, 1] };
  const { option, rows, heading } = card;
  const refuse = (problem: string, remedy: string) => new InputError(problem, remedy, rows[0] ?? heading);
  if (option === 'automatic') {
    const numbers = numbersOf(
      rows.flatMap((row) => listedWords(row, 6)),
      6,
      'the k-mesh with its shift',
      rows[0] ?? heading,
    );
    if (!numbers.every((x, i) => (i < 3 ? Number.isInteger(x) && x > 0 : x === 0 || x === 1)))
      throw refuse(
        `the k-mesh is ${numbers.join(' ')}`,
        'Give three positive whole numbers, then 0 or 1 three times.',
      );
    return { mesh: vec3((axis) => numbers[axis]), shift: vec3((axis) => numbers[3 + axis]) };
  }
  if (!['', 'tpiba', 'crystal'].includes(option))
    throw new InputError(
      `K_POINTS ${quoted(option)} cannot sample the zone`,
      'Use automatic, gamma, tpiba or crystal.',
      heading,
    );
  const [count] = numbersOf(wordsOf(rows[0]?.text ?? ''), 1, 'the number of k-points', rows[0] ?? heading);
  if (count < 1 || rows.length !== count + 1)
    throw refuse(`${count} k-points are announced and ${rows.length - 1} follow`, 'Correct the card.');
  const listed = rows
    .slice(1)
    .map((row) => numbersOf(listedWords(row, 4), 4, 'the k-point with its weight', row));
  const points = listed.map(([x, y, z]): Vec3 =>
    option === 'crystal' ? [x, y, z] : vec3((axis) => dot([x, y, z], lattice[axis]) / alat),
  );
  return { points, weights: listed.map((numbers) => numbers[3]) };
}
