// Mixed and partly occupied sites.
import { candidateOrders, clusterMultipoles, decomposeOrder } from '@hall/multipole';
import { encodeStructure, parseStructure } from '@hall/symmetry';
import { expect, test } from 'vitest';
import { mcifOf, sourcesOf } from '../../symmetry/test/support.js';

const parse = (text: string, magmom?: string) => parseStructure(sourcesOf({ 'x.mcif': text }), { magmom });

/** The magnetic element is the rarer one of its site. */
const SITES = ['La1 0 0 0 .75', 'Nd1 0 0 0 .25', 'O1 .5 .5 .5 .9'];

test('the multipoles are those of the mean moments', async () => {
  const structure = await parse(mcifOf(SITES, ['Nd1 0 0 2']));
  const { multipoles, settings, notes } = await decomposeOrder(structure);
  expect(multipoles).toMatchObject([{ element: 'La0.75Nd0.25', lowestMT: 'M1 A2g' }]);
  expect([settings.magnetic, notes[0].code]).toEqual([['Nd'], 'disordered-sites']);
  expect((await clusterMultipoles(structure, { centre: [0, 0, 0] })).norms.M1).toBeCloseTo(0.5, 12);
});

test.for([
  ['no moments', [], undefined, 3],
  ["Nd's moment", ['Nd1 2 0 0'], undefined, 2],
  ["the site's mean moment", [], '0 0 0.5 3*0', 2],
] as const)('given %s, a candidate has its moments on Nd alone', async ([, moments, magmom, size]) => {
  const structure = await parse(mcifOf(SITES, moments), magmom);
  const { cell, candidates } = await candidateOrders({ ...structure, notes: [] }, { k: [0, 0, 0.5] });
  for (const { moments, magneticSpaceGroup } of candidates) {
    const written = await parse(encodeStructure({ ...cell, moments }, 'mcif')[0].text);
    const occupants = written.atoms.flatMap((site) => site.occupants!);
    expect(
      occupants.map(({ species, occupancy, moment }) => [species, occupancy, Math.hypot(...moment!)]).sort(),
    ).toEqual(
      [
        ['La', 0.75, 0],
        ['Nd', 0.25, expect.closeTo(size, 5)],
        ['O', 0.9, 0],
      ].flatMap((row) => [row, row]),
    );
    expect((await decomposeOrder(written)).magneticSpaceGroup).toEqual(magneticSpaceGroup);
  }
  expect(candidates).toHaveLength(3);
});
