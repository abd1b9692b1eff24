// Mixed and partly occupied sites.
import type { Structure } from '@hall/core';
import { encodeStructure, findSymmetry, idealizeStructure, parseStructure } from '@hall/symmetry';
import { expect, test } from 'vitest';
import { maxDifference } from '../../../tools/testing/index.js';
import { codesOf, mcifOf, refusalOf, sourcesOf } from './support.js';

const parse = (text: string, magmom?: string) => parseStructure(sourcesOf({ 'x.mcif': text }), { magmom });
const bnsOf = async (structure: Structure) => (await findSymmetry(structure)).magneticSpaceGroup.bns;

const ALLOY = mcifOf(['Fe1 0 0 0 0.97', 'Pd1 .5 .5 .5 0.2', 'Pt1 .5 .5 -.5 0.8'], ['Fe1 0 0 2.9']);

test('atoms at one place make one site, whose moment is their mean', async () => {
  const alloy = await parse(ALLOY);
  expect(alloy.atoms).toMatchObject([
    { species: 'Fe', occupants: [{ species: 'Fe', occupancy: 0.97, moment: [0, 0, 2.9] }] },
    { species: 'Pt', position: [0.5, 0.5, 0.5], occupants: [{ occupancy: 0.8 }, { species: 'Pd' }] },
  ]);
  expect(alloy.moments![0][2]).toBeCloseTo(0.97 * 2.9, 12);
  expect(alloy.notes![0].message).toContain('Fe1 (Fe0.97), Pd1/Pt1 (Pt0.8Pd0.2)');
  expect(await bnsOf(alloy)).toBe('123.345');
  expect(await bnsOf(await parse(ALLOY, '2 0 0 3*0'))).toBe('47.252');
});

test.for([
  ['equal', ['Co2 .5 .5 .5 0.3333', 'Fe2 .5 .5 .5 0.6667'], 139],
  ['of other shares', ['Fe2 .5 .5 .5 0.6', 'Co2 .5 .5 .5 0.4'], 123],
  ['of another minor element', ['Fe2 .5 .5 .5 0.667', 'Ni2 .5 .5 .5 0.333'], 123],
  ['vacant in place of mixed', ['Fe2 .5 .5 .5 0.667'], 123],
] as const)('two sites are equivalent only if their compositions are: %s', async ([, centre, number]) => {
  const structure = await parse(mcifOf(['Fe1 0 0 0 0.667', 'Co1 0 0 0 0.333', ...centre], ['Fe1 0 0 0']));
  expect((await findSymmetry(structure)).parentSpaceGroup.number).toBe(number);
});

test('moments that cancel on a site, or are diluted, still break its symmetry', async () => {
  expect(
    await bnsOf(await parse(mcifOf(['Fe1 0 0 0 .5', 'Mn1 0 0 0 .5'], ['Fe1 0 0 2', 'Mn1 0 0 -2']))),
  ).toBe('123.345');
  expect(
    await bnsOf(await parse(mcifOf(['Fe1 0 0 0 1', 'Gd1 .5 .5 .5 .001'], ['Fe1 0 0 2', 'Gd1 1 0 0']))),
  ).toBe('10.46');
});

test("idealising keeps the occupants' moments in step with the site's", async () => {
  const noisy = await parse(mcifOf(['Fe1 0 0 0 .7', 'Mn1 0 0 0 .3'], ['Fe1 0.001 0 2', 'Mn1 0 0.001 -1']));
  const { atoms, moments } = (await idealizeStructure(noisy)).structure;
  const all = [...atoms[0].occupants!.map(({ moment }) => moment), moments![0]];
  expect(
    maxDifference(
      all,
      [2, -1, 1.1].map((z) => [0, 0, z]),
    ),
  ).toBeLessThan(1e-12);
});

test.for([
  ['an empty site', ['O1 .5 .5 .5 1', 'Zn1 0 0 0 0.000(3)', 'Na1 .2 0 0 0'], 'O', []],
  ['an occupancy a little above 1', ['O1 .5 .5 .5 1.04(4)'], 'O', ['occupancy-above-one']],
  ['two isotopes', ['H1 .5 .5 .5 .3', 'D1 .5 .5 .5 .7'], 'H', []],
  ['an atom that is listed twice', ['O1 .5 .5 .5 1', 'O2 -.5 .5 .5 1'], 'O', ['atoms-repeated']],
  ['a site that a mirror splits by 0.07 Å', ['O1 .5 .5 .51 .5'], 'O', []],
] as const)('the crystal is ordered with %s', async ([, rows, species, codes]) => {
  const structure = await parse(mcifOf(['Fe1 0 0 0 1', ...rows], ['Fe1 0 0 2'], ['x,y,z,+1', 'x,y,-z,+1']));
  expect(structure.atoms).toEqual([
    { species: 'Fe', position: [0, 0, 0] },
    { species, position: [0.5, 0.5, 0.5].map((x) => expect.closeTo(x, 12)) },
  ]);
  expect(codesOf(structure)).toEqual(codes);
});

test('the parts of a split site stay apart, though they are only 0.11 Å from each other', async () => {
  const split = await parse(mcifOf(['Mn1 0 0 0 .4', 'Lu1 0 0 .03 .6'], ['Mn1 0 0 2']));
  expect((await idealizeStructure(split)).structure.atoms).toEqual(split.atoms);
  expect(await bnsOf(split)).toBe('99.167');
});

test('a ring of positions about an axis is merged as a whole', async () => {
  const fourfold = ['x,y,z,+1', '-y,x,z,+1', '-x,-y,z,+1', 'y,-x,z,+1'];
  // Neighbours are 0.086 Å apart, and opposite parts 0.12 Å.
  const ring = await parse(mcifOf(['Fe1 .5 .5 .5 1', 'O1 .016 0 0 .25'], ['Fe1 0 0 2'], fourfold));
  expect(ring.atoms[1]).toEqual({ species: 'O', position: [0, 0, 0] });
  expect(await bnsOf(ring)).toBe('123.345');
});

test.for([
  [['Fe1 0 0 0 .7', 'Mn1 0 0 0 .7'], /x.mcif:\d+: atoms Fe1 and Mn1 overlap.* add up to 1.4/],
  [['Fe1 0 0 0 1', 'Fe2 0 0 0 1'], /atoms Fe1 and Fe2 overlap/],
  [['Fe1 0 0 0 97'], /x.mcif:\d+: site "Fe1" has the occupancy 97/],
  [['Fe1 0 0 0 -0.5'], /has the occupancy -0.5/],
  [['Fe1 0 0 0 0'], /every site has the occupancy 0/],
] as const)('refuses %j', async ([rows, message]) => {
  expect(await refusalOf(parse(mcifOf(rows, ['Fe1 0 0 2'])))).toMatch(message);
});

test("refuses occupants that overfill a site, or whose moments are not the site's", async () => {
  const alloy = await parse(ALLOY);
  expect(await refusalOf(findSymmetry({ ...alloy, moments: alloy.moments!.toReversed() }))).toMatch(
    /site 1 is not the mean/,
  );
  const atoms = alloy.atoms.with(1, { ...alloy.atoms[1], occupants: [{ species: 'Pt', occupancy: 80 }] });
  expect(await refusalOf(findSymmetry({ ...alloy, atoms }))).toMatch(/occupants of site 2/);
});

test('an mcif keeps the occupants, and the formats that cannot are refused', async () => {
  const alloy = await parse(ALLOY);
  const again = await parse(encodeStructure(alloy, 'mcif')[0].text);
  expect([again.atoms, again.moments]).toEqual([alloy.atoms, alloy.moments]);
  for (const format of ['poscar', 'pw'] as const)
    expect(() => encodeStructure(alloy, format)).toThrow(/site 1, Fe0.97 at \(0, 0, 0\), is partly occupied/);
});
