// Inputs whose spin or orbitals are not as they seem. The values, in S/cm, are those of a separate sum on the same mesh.
import { hallConductivity } from '@hall/kubo';
import { symmetrizeModel } from '@hall/wannier';
import { readModel } from '@hall/wannier/node';
import { beforeEach, expect, test } from 'vitest';
import { needReferenceData, referencePath } from '../../../tools/testing/index.js';

beforeEach(needReferenceData);

const read = (path: string, options?) => readModel(referencePath('..', 'cases', path), options);

test.each([
  ['no-spinors-keyword/jbasis', {}, 16, 'charge', [0, 1], -124.05],
  ['channel-names/WF1', {}, [40, 40, 1], 'charge', [0, 1], 120.33],
  ['channel-names/case_hr.datup', {}, [40, 40, 1], 'charge', [0, 1], 120.33],
  ['saxis-spin-frame/wannier90', {}, 16, 'spin', [0, 1, 2], -605.5],
  ['saxis-spin-frame/cartesian', {}, 16, 'spin', [0, 1, 2], -605.5],
  ['orbital-order/locproj', { projections: 'Bi: py;pz;px' }, 16, 'orbital', [2, 0, 1], 1452.3],
  ['spn-short-norm/full', {}, 16, 'spin', [2, 0, 1], -566.0],
])('%s', async (path, options, mesh, response, indices, expected) => {
  const result = await hallConductivity(await read(path, options), { mesh, responses: [response] });
  expect(indices.reduce((part, index) => part[index], result[response].value[0])).toBeCloseTo(expected, 1);
});

test('symmetrising keeps the response of a model with SAXIS along x', async () => {
  const { model } = await symmetrizeModel(await read('saxis-symmetrize/wannier90'));
  expect((await hallConductivity(model, { mesh: 16 })).charge.value[0][1][2]).toBeCloseTo(-53.2, 1);
});

test.each([
  ['spn-short-norm/short', /±0.35.*`trust/],
  ['scdm-spin-order/reversed', /auto_projections.*\.spn/],
])('%s has no spin response', async (path, message) => {
  await expect(hallConductivity(await read(path), { mesh: 4, responses: ['spin'] })).rejects.toThrow(message);
});
