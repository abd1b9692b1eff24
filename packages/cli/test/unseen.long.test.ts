// Files whose response lies between the points of a mesh, or in the noise of the model.
import { beforeEach, expect, test } from 'vitest';
import { needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { hall, hallJson } from './hall.js';

beforeEach(needReferenceData);

const caseOf = (path) => referencePath('..', 'cases', path);

test.for([
  ['gap30meV', ' --mesh 100,100,1', 1.5],
  ['gap0.04meV', '', 0.01],
])('%s has one quantum within two bars', ([name, mesh, most]) => {
  const { charge } = hallJson(`conductivity --sheet${mesh}`, caseOf(`small-gap/${name}`));
  expect(Math.abs(charge.value[0][0][1] - 1)).toBeLessThan(2 * charge.error[0][0][1]);
  expect(charge.error[0][0][1]).toBeLessThan(most);
  expect(charge.modelError).toBeUndefined();
});

test('refinement goes on until it has met a narrow pocket', () => {
  const { dos, convergence } = hallJson('dos --fermi 0.1 --smearing 0.01', caseOf('small-gap/gap30meV'));
  expect([dos.value[0], convergence.met]).toEqual([expect.closeTo(0.005044, 5), true]);
});

test('a magnet with noisy hoppings has the Hall vector of the clean one within its errors', () => {
  const line = 'conductivity --mesh 48 --temperature 300 --broadening 0.05 --responses charge';
  const { value, error, modelError } = hallJson(line, caseOf('magnet-broken-symmetry/noisy')).charge;
  for (const [a, b, clean] of [
    [1, 2, 0],
    [2, 0, -18.2],
    [0, 1, 0],
  ])
    expect(Math.abs(value[0][a][b] - clean)).toBeLessThan(error[0][a][b] + modelError[0][a][b]);
  const bar = (error[0][0][1] + modelError[0][0][1]).toFixed(1);
  expect(hall(line, caseOf('magnet-broken-symmetry/noisy')).stdout).toContain(`24.9 ± ${bar}`);
});
