// Chains on hexagonal magnets: rounded positions, moments that vanish, and the errors that a model carries.
import { readDftInput } from '@hall/cdft/node';
import { hallConductivity } from '@hall/kubo/node';
import { bands } from '@hall/wannier';
import { crystalModel, lowestOrder, rankOrders } from '@hall/workflows';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { maxDifference, needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { folder, IRON, responsesOf, systemOf } from './support.js';

const K_POINTS = [
  [0.13, 0.27, 0.31],
  [-0.4, 0.1, 0.2],
  [0.45, 0.05, -0.37],
];

const thirds = (digits) => [1 / 3, 2 / 3].map((x) => x.toFixed(digits));

function manganeseTelluride(digits) {
  const [one, two] = thirds(digits);
  const input = `&control /
&system ibrav=4 a=4.1475 c=6.71 nat=4 ntyp=3 ecutwfc=20 noncolin=.true. lspinorb=.true.
  occupations='smearing' smearing='mv' degauss=0.02
  starting_magnetization(1)=0.5 angle1(1)=90 angle2(1)=90
  starting_magnetization(2)=0.5 angle1(2)=90 angle2(2)=-90 /
&electrons mixing_beta=0.4 conv_thr=1e-4 /
ATOMIC_SPECIES
Mn 54.9 Mn.upf
Mn1 54.9 Mn.upf
Te 127.6 Te.upf
ATOMIC_POSITIONS crystal
Mn 0 0 0
Mn1 0 0 0.5
Te ${one} ${two} 0.25
Te ${two} ${one} 0.75
K_POINTS automatic
3 3 2 0 0 0
`;
  writeFileSync(join(folder, 'MnTe.in'), input);
  return readDftInput(join(folder, 'MnTe.in'), { pseudoFolder: referencePath('pseudodojo/fr') });
}

const modelOf = async (system) =>
  crystalModel(await system, {
    wannierMesh: [3, 3, 2],
    allowOneProjector: true,
    modelError: false,
    threads: 1,
  });

test(
  "MnTe from five digits has the model of the exact positions, and the group m'm'm",
  { timeout: 600_000 },
  async (context) => {
    needReferenceData(context);
    const exact = await modelOf(manganeseTelluride(12));
    const { model, wannier } = await modelOf(manganeseTelluride(5));
    expect(maxDifference(bands(model, K_POINTS).value, bands(exact.model, K_POINTS).value)).toBeLessThan(
      1e-3,
    );
    expect(wannier.symmetryViolation.value).toBeLessThan(1e-4);
    const settings = { mesh: 4, temperature: 2000, broadening: 0.2, responses: ['charge'], threads: 1 };
    const { charge, symmetry } = await hallConductivity(model, settings);
    expect(symmetry.group).toBe("m'm'm");
    expect(
      charge.value[0][0][1] / (await hallConductivity(exact.model, settings)).charge.value[0][0][1],
    ).toBeCloseTo(1, 2);
  },
);

function hexagonalIron(a, digits, more = '', origin = [0, 0, 0]) {
  const place = (position) => position.map((x, axis) => (x + origin[axis]).toFixed(digits)).join(' ');
  return systemOf({
    ...IRON,
    system: `ibrav=4 a=${a} c=${1.6 * a} ecutwfc=30 ${more}`,
    atoms: [place([1 / 3, 2 / 3, 0.25]), place([2 / 3, 1 / 3, 0.75])],
    kPoints: 'automatic\n3 3 2 0 0 0',
  });
}

test('hcp iron from four digits, about another origin, has the responses of the exact positions', async () => {
  const expected = await responsesOf((await modelOf(hexagonalIron(2.5, 12))).model);
  // A whole number of steps of the grid, on which exchange and correlation are summed.
  const { model, wannier } = await modelOf(hexagonalIron(2.5, 4, '', [1 / 6, 1 / 2, 1 / 3]));
  expect(maxDifference(await responsesOf(model), expected) / Math.max(...expected)).toBeLessThan(1e-3);
  expect(wannier.symmetryViolation.value).toBeLessThan(1e-4);
});

const MAGNETIC = 'nspin=2 starting_magnetization(1)=0.4';

test('an order whose moments collapse is not ranked, and the others are', async () => {
  const system = { ...(await hexagonalIron(2.56, 4, MAGNETIC)), tolerance: 1e-6 };
  const ranking = await rankOrders(system, { select: [1, 4], threads: 1 });
  const [antiferromagnet, ferromagnet] = ranking.orders;
  expect([antiferromagnet.number, antiferromagnet.energy.value]).toEqual([4, 0]);
  expect([ferromagnet.number, ferromagnet.energy]).toEqual([1, undefined]);
  expect(ferromagnet.collapsedEnergy.value).toBeGreaterThan(0);
  expect(lowestOrder(ranking)).toBe(antiferromagnet);
  expect(ranking.notes.filter(({ level }) => level === 'warning')).toEqual([]);
});

test('a crystal that loses its moments has neither a ranking nor a magnetic model', async () => {
  const system = await systemOf({ ...IRON, system: `ibrav=3 a=2.3 ecutwfc=40 ${MAGNETIC}` });
  await expect(rankOrders(system, { select: [1], threads: 1 })).rejects.toThrow(/moments vanish in every/);
  await expect(crystalModel(system, { wannierMesh: 2, threads: 1 })).rejects.toThrow(/vanished.*`constraint/);
});

test('a coarse run gets the Fermi level at which its electrons fill the model', async () => {
  const crystal = { ...IRON, system: 'ibrav=3 a=2.87 ecutwfc=30' };
  const options = { wannierMesh: 5, modelError: false, threads: 1 };
  const { model, dft } = await crystalModel(
    await systemOf({ ...crystal, kPoints: 'automatic\n2 2 2 0 0 0' }),
    options,
  );
  const steps = Array.from({ length: 16 }, (_, n) => (n + 0.5) / 16);
  const mesh = steps.flatMap((a) => steps.flatMap((b) => steps.map((c) => [a, b, c])));
  // Eight electrons fill four bands.
  const level = bands(model, mesh)
    .value.flat()
    .sort((a, b) => a - b)[4 * mesh.length];
  expect(Math.abs(level - dft.fermiEnergy.value)).toBeGreaterThan(0.2);
  expect(Math.abs(level - model.fermiEnergy)).toBeLessThan(0.02);
});

test('silicon gets a level in its gap despite smearing, and no warning', async (context) => {
  needReferenceData(context);
  const silicon = await systemOf({
    ...{
      label: 'Si',
      pseudo: 'Si.pz-vbc.UPF',
      from: referencePath('dft'),
      occupations: "occupations='smearing' smearing='mv' degauss=0.05",
    },
    ...{ system: 'ibrav=2 a=5.43 ecutwfc=14', atoms: ['0 0 0', '0.25 0.25 0.25'] },
    kPoints: 'automatic\n4 4 4 0 0 0',
  });
  const { model, wannier, dft } = await crystalModel(silicon, { allowOneProjector: true, threads: 1 });
  // Cold smearing leaves the level of DFT inside the full bands. Their top is at Γ, and the gap ends near X.
  const [gamma, valley] = bands(model, [
    [0, 0, 0],
    [0.42, 0, 0.42],
  ]).value;
  expect(dft.fermiEnergy.value).toBeLessThan(gamma[3]);
  expect(Math.abs(model.fermiEnergy - (gamma[3] + valley[4]) / 2)).toBeLessThan(0.03);
  expect(wannier.bandError.value.rms).toBeLessThan(0.05);
  expect(model.notes.filter(({ level }) => level === 'warning')).toEqual([]);
});

test('the default mesh grows until the bands are right', async (context) => {
  needReferenceData(context);
  const cubic = await systemOf({
    ...{ label: 'Si', pseudo: 'Si.pz-vbc.UPF', from: referencePath('dft') },
    ...{ system: 'ibrav=1 a=2.8 ecutwfc=8', kPoints: 'automatic\n4 4 4 0 0 0' },
  });
  const { wannier } = await crystalModel(cubic, { modelError: false, threads: 1 });
  // Steps of 0.4/Å would be 6³.
  expect(wannier.mesh).toEqual([10, 10, 10]);
  expect(wannier.bandError.value.rms).toBeLessThan(0.05);
});
