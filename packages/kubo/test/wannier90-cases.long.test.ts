// Ordinary files of Wannier90 and its relatives. The values, in S/cm, are those of a separate sum on the same mesh.
import { hallConductivity } from '@hall/kubo';
import { bands } from '@hall/wannier';
import { readModel, wannieriseSeed } from '@hall/wannier/node';
import { beforeEach, expect, test } from 'vitest';
import { maxDifference, needReferenceData, referencePath } from '../../../tools/testing/index.js';

beforeEach(needReferenceData);

const caseOf = (path: string) => referencePath('..', 'cases', path);

test.each([
  ['tb-without-position/m', {}, 16, -124.05],
  ['ndegen-applied/Fe', { spinDegeneracy: 1 }, 10, -228.64],
  ['centres-xyz-w90-1.2/m', {}, [40, 40, 1], 120.33],
  ['win-trailing-words/m', {}, [40, 40, 1], 120.33],
])('%s', async (path, options, mesh, expected) => {
  const { charge } = await hallConductivity(await readModel(caseOf(path), options), {
    mesh,
    responses: ['charge'],
  });
  expect(Math.abs(charge.value[0][0][1] - expected)).toBeLessThan(0.01);
});

test('a run at Γ alone has the bands of its images, and no warning', async () => {
  const model = await readModel(caseOf('gamma-only-warning/m'));
  // A chain of three sites in a cell has E = −2 cos[2π(k + n)/3].
  const exact = [0, 2, 1].map((n) => -2 * Math.cos((2 * Math.PI * (0.25 + n)) / 3));
  expect(maxDifference(bands(model, [[0.25, 0, 0]]).value[0], exact)).toBeLessThan(1e-6);
  expect(model.notes.filter(({ level }) => level === 'warning')).toEqual([]);
});

test('the columns of .amn, .eig and .mmn may touch from k-point 10 000 on', async () => {
  const { report } = await wannieriseSeed(caseOf('five-digit-k-index/k'));
  expect(report.spreads.value).toEqual([expect.closeTo(0, 9)]);
});
