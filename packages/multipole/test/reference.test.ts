// Against a separate NumPy calculation.
import { clusterMultipoles, decomposeOrder } from '@hall/multipole';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../tools/testing/index.js';
import { disguised } from '../../symmetry/test/support.js';
import { reference } from './support.js';

const CLUSTERS = [
  'Cd2Os2O7_AIAO',
  'Cr2O3',
  'Mn3GaN_Gamma4g',
  'Mn3GaN_Gamma5g',
  'Mn3Ir',
  'Mn3Sn_x',
  'Mn3Sn_y',
];
const OWN = [...CLUSTERS, 'Fe_001', 'Fe_111', 'MnTe_x', 'MnTe_y', 'RuO2_001', 'RuO2_110'];
// prettier-ignore
const MCIF = ['0.108_Mn3Ir', '0.177_Mn3GaN', '0.199_Mn3Sn', '0.222_CuMnAs', '0.2_Cd2Os2O7', '0.59_Cr2O3', '0.607_RuO2',
  '0.800_MnTe', 'Ca3CoMnO6', 'LaMnO3', 'Sr3LiRuO6'];

const near = (value: number | null) => (value === null ? null : expect.closeTo(value, 3.7));
const mapped = (record: object, change) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
const byElement = (orbits) => orbits.toSorted((a, b) => a.element.localeCompare(b.element));

test.for([...OWN.map((name) => `own/${name}.POSCAR`), ...MCIF.map((name) => `${name}.mcif`)])(
  'the multipoles of %s',
  async (name, context) => {
    const { structure, expected } = await reference(name, context);
    const blocks = (list) => list.map((block) => ({ ...block, weight: near(block.weight) }));
    const wanted = expected.multipoles.map((orbit) => ({
      ...orbit,
      irrepWeights: mapped(orbit.irrepWeights, near),
      basisMT: blocks(orbit.basisMT),
      basisMOnly: blocks(orbit.basisMOnly),
    }));
    const { multipoles, modulations } = await decomposeOrder(structure);
    expect(multipoles).toMatchObject(wanted);
    expect(multipoles.map(({ irreps, irrepWeights }) => [irreps, irrepWeights])).toEqual(
      wanted.map(({ irreps, irrepWeights }) => [irreps, irrepWeights]),
    );
    expect(modulations).toEqual([]);
    const other = await decomposeOrder(disguised(structure, seededRandom(name.length), 2).structure);
    expect(byElement(other.multipoles)).toMatchObject(byElement(wanted));
  },
);

test.for(CLUSTERS)('the real cluster of %s', async (name, context) => {
  const { structure, expected } = await reference(`own/${name}.POSCAR`, context);
  const { centre, atoms, radius, norms } = expected.realCluster;
  expect(await clusterMultipoles(structure, { centre })).toMatchObject({
    centre,
    atoms,
    radius: expect.closeTo(radius, 5),
    norms: mapped(norms, near),
  });
});
