// Against ALAMODE's anphon, on its own examples.
import { readFileSync } from 'node:fs';
import type { Vec3 } from '@hall/core';
import { fileSource } from '@hall/core/node';
import {
  parseAlamode,
  phononFrequencies,
  selfConsistentPhonons,
  type AnharmonicModel,
  type PhononModel,
  type ScphOptions,
} from '@hall/phonon';
import { readAnharmonicModel } from '@hall/phonon/node';
import { beforeEach, expect, test } from 'vitest';
import { maxDifference, needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { sourceOf } from './alamode-support.js';

const FILES = { SrTiO3: 'SrTiO3/STO_anharm.xml.gz', BaTiO3: 'BaTiO3/cBTO222.xml.gz' };
type Material = keyof typeof FILES;

const models: Partial<Record<Material, Promise<AnharmonicModel>>> = {};
const modelOf = (name: Material) =>
  (models[name] ??= readAnharmonicModel(referencePath('phonon', FILES[name])));
const titanate = (...names: string[]) =>
  names.map((name) => fileSource(referencePath('phonon/SrTiO3', name)));
const expected = (key: string) =>
  JSON.parse(readFileSync(referencePath('phonon/expected.json'), 'utf8'))[key];

interface Reference {
  points: { q: Vec3 }[];
  frequencies: Record<string, number[][]>;
  tolerance: number;
}

function frequenciesOf(model: PhononModel, { points }: Reference): number[][] {
  const qPoints = points.map(({ q }) => q);
  return phononFrequencies(model, qPoints, { direction: [1, 0, 0], nac: model.nac ?? (model.born && 'wang') })
    .value;
}

async function checkSweep(
  material: Material,
  reference: Reference,
  options: Partial<ScphOptions>,
  tolerance = 1e-3,
) {
  const temperature = Object.keys(reference.frequencies).map(Number);
  const result = await selfConsistentPhonons(await modelOf(material), { temperature, ...options });
  const found = result.models.map((model) => frequenciesOf(model, reference));
  expect(maxDifference(found, Object.values(reference.frequencies))).toBeLessThan(tolerance);
  return result;
}

beforeEach(needReferenceData);

test('harmonic SrTiO3, from either XML file', async () => {
  const reference = expected('srtio3_harmonic_frequencies');
  for (const model of [
    await parseAlamode(titanate('STO222.xml', 'BORN')),
    (await modelOf('SrTiO3')).harmonic,
  ])
    expect(maxDifference(frequenciesOf(model, reference), reference.frequencies)).toBeLessThan(
      reference.tolerance,
    );
});

test('refuses Born charges with two oxygen atoms exchanged', async () => {
  const lines = readFileSync(referencePath('phonon/SrTiO3/BORN'), 'utf8').trimEnd().split('\n');
  const exchanged = sourceOf(
    'BORN',
    [...lines.slice(0, 12), ...lines.slice(15), ...lines.slice(12, 15)].join('\n'),
  );
  await expect(parseAlamode([...titanate('STO222.xml'), exchanged])).rejects.toThrow(
    /BORN: .*symmetry of .*STO222/,
  );
});

test('SrTiO3 with the stored corrections', async () => {
  const reference: Reference = expected('scph_stored_srtio3');
  for (const [kelvin, frequencies] of Object.entries(reference.frequencies)) {
    const files = titanate('STO222.xml', 'BORN', 'STO_scph2-2.scph_dfc2.gz');
    const model = await parseAlamode(files, { temperature: Number(kelvin) });
    expect(maxDifference(frequenciesOf(model, reference), frequencies)).toBeLessThan(reference.tolerance);
  }
});

test('SrTiO3 with the diagonal self-energy', async () => {
  await checkSweep('SrTiO3', expected('scph_stored_srtio3'), {
    mesh: 2,
    selfEnergy: 'diagonal',
    nac: 'gonze',
  });
});

test.each([0, 1, 2, 3])('the full self-energy, case %i', async (index) => {
  const { points, cases } = expected('scph');
  const { material, KMESH_SCPH: mesh, NONANALYTIC: isPolar } = cases[index];
  // On 4³ the self-energy of SrTiO3 is not Hermitian, and the result depends on how it is made so.
  const tolerance = material === 'SrTiO3' && mesh[0] === 4 ? 1 : undefined;
  const result = await checkSweep(
    material,
    { points, ...cases[index] },
    { mesh, nac: isPolar ? 'wang' : 'none' },
    tolerance,
  );
  if (material !== 'SrTiO3') return;
  // At 100 K the rotation of the octahedra, at R, has 40 cm⁻¹ on one mesh and 17 cm⁻¹ on the other.
  expect(result.lowestFrequency.q[0].map(Math.abs)).toEqual([0.5, 0.5, 0.5]);
  const doubted = result.models.map(({ notes }) => notes.some(({ code }) => code === 'scph-soft-mode'));
  expect([doubted[0], doubted[4]]).toEqual([true, false]);
});
