import type { Pseudopotential } from '@hall/cdft';
import { keepInput, planResponses } from '@hall/workflows';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder } from './support.js';

/** By the l of its projectors and of its occupied orbitals. */
function potential(element: string, projectors: number[], orbitals: number[] = [], isFull = false) {
  const momenta = (l: number) => (isFull ? [l - 0.5, l + 0.5].filter((j) => j > 0) : [undefined]);
  return {
    element,
    file: `${element}.upf`,
    projectors: projectors.flatMap((l) => momenta(l).map((j) => ({ l, j }))),
    orbitals: orbitals.map((l) => ({ l, occupation: 1 })),
  } as unknown as Pseudopotential;
}

const TWO = [0, 0, 1, 1, 2, 2];

test.for<[string, Pseudopotential]>([
  ['one in each channel', potential('Cu', [0, 1, 2], [0, 2])],
  ['one for each j', potential('Cu', [0, 1, 2], [0, 2], true)],
  ['two for s alone', potential('Cu', [0, 0, 1, 2], [0, 1, 2])],
  ['a local d channel', potential('Cu', [0, 0, 1, 1], [0, 2])],
  ['no orbitals', potential('Cu', [0, 1, 2])],
])('a potential with %s gives no orbital response unasked', ([, poor]) => {
  const pseudos = [potential('O', TWO, [0, 1]), poor];
  for (const responses of [undefined, ['orbital' as const]])
    expect(() => planResponses(pseudos, { spinOrbit: true, responses })).toThrow(
      /^Cu.upf: .* of Cu has only one projector/,
    );
  expect(planResponses(pseudos, { spinOrbit: true, responses: ['spin'] }).responses).toEqual(['spin']);
  expect(planResponses(pseudos, { spinOrbit: true, allowOneProjector: true }).responses).toBeUndefined();
});

test('one projector in an empty channel does no harm', () => {
  const pseudos = [
    potential('O', [0, 0, 1, 1, 2], [0, 1], true),
    potential('H', [0, 0, 1], [0]),
    potential('W', TWO),
  ];
  expect(planResponses(pseudos, { spinOrbit: true })).toEqual({ responses: undefined, notes: [] });
});

test('scalar potentials give the orbital response of light elements, and the rest only on request', () => {
  const [light, heavy] = [[potential('V', TWO)], [potential('V', TWO), potential('Pt', TWO)]];
  const notes = [{ code: 'no-spin-orbit' }];
  expect(planResponses(light, { spinOrbit: 'absent' })).toMatchObject({ responses: ['orbital'], notes });
  expect(() => planResponses(light, { spinOrbit: 'absent', responses: ['spin'] })).toThrow(
    /spin response depends/,
  );
  expect(() => planResponses(heavy, { spinOrbit: 'absent' })).toThrow(/^Pt.upf: .*`spinOrbit: false/);
  expect(planResponses(heavy, { spinOrbit: false })).toMatchObject({ responses: undefined, notes });
});

test('a kept input is written once, and an edited one is not replaced', async () => {
  const keep = () => keepInput({ 'pw.in': 'first\n', 'V.upf': 'potential\n' }, join(folder, 'kept'));
  const path = await keep();
  expect(await keep()).toBe(path);
  writeFileSync(path, 'edited\n');
  expect([await keep(), path].map((file) => readFileSync(file, 'utf8'))).toEqual(['first\n', 'edited\n']);
});
