import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BOHR, dot, vec3, type Vec3 } from '@hall/core';
import { parsePhononModel, type PhononFileOptions } from '@hall/phonon';
import { bundledPhononModel, readPhononModel } from '@hall/phonon/node';
import { expect, test } from 'vitest';
import {
  hasProgram,
  maxDifference,
  needReferenceData,
  referencePath,
  seededRandom,
} from '../../../tools/testing/index.js';
import { peerEnvironment } from '../../../tools/testing/peers.js';
import { ALAT, DIPOLES, q2rText } from './file-samples.js';
import { codesOf, expected, frequenciesAt, scratchFolder, sourceOf } from './files-support.js';

const parse = (text: string, options?: PhononFileOptions) =>
  parsePhononModel(sourceOf('x.fc', text), options);

test.for([
  ['none', 'asr_no'],
  ['simple', 'asr_simple'],
  [undefined, 'asr_crystal'],
] as const)('NaCl with the sum rule %s has the frequencies of matdyn.x', async ([sumRule, key], context) => {
  needReferenceData(context);
  const reference = expected('nacl_q2r_frequencies');
  const model = await readPhononModel(referencePath('phonon/NaCl-q2r'), { sumRule });
  expect(maxDifference(frequenciesAt(model, reference.points), reference[key])).toBeLessThan(5e-5);
  expect(model.atoms.map(({ species }) => species)).toEqual(['Na', 'Cl']);
});

test.for([14, -12])(
  'a polar crystal without symmetry and with ibrav = %i agrees with matdyn.x',
  async (ibrav, context) => {
    if (!hasProgram('matdyn.x')) context.skip('Quantum ESPRESSO is absent');
    const [folder, text] = [scratchFolder(), q2rText({ ibrav })];
    const cartesian: Vec3 = [0.11, -0.23, 0.17];
    // Fortran's list input needs a blank before the sign of ibrav.
    writeFileSync(join(folder, 'x.fc'), text.replace(/2-/, '2 -'));
    const input = `&input flfrc='x.fc' asr='crystal' /\n1\n${cartesian.join(' ')}\n`;
    execFileSync('matdyn.x', { cwd: folder, input, env: peerEnvironment(), stdio: 'pipe' });
    const modes = readFileSync(join(folder, 'matdyn.modes'), 'utf8');
    const values = [...modes.matchAll(/(\S+) \[cm-1\]/g)].map(([, value]) => Number(value));
    const model = await parse(text);
    const q = vec3((axis) => dot(cartesian, model.lattice[axis]) / (ALAT * BOHR));
    expect(maxDifference(frequenciesAt(model, [{ q }]), [values])).toBeLessThan(5e-6);
  },
);

test('the acoustic modes of a polar crystal vanish at Γ, even where no site has any symmetry', async () => {
  const lines = [
    '1 3 14 8.0 1.1 1.2 0.1 -0.15 0.2',
    "1 'O' 14582.5",
    '1 1 0 0 0',
    '2 1 0.31 0.43 0.22',
    '3 1 0.7 0.2 0.6',
    'T',
    ...DIPOLES.slice(0, 8),
  ];
  lines.push(
    '-2 0.2 0',
    '0.2 -1.5 -0.1',
    '0 0.3 -0.5',
    '3',
    '1 -0.5 0',
    '0 0.3 0',
    '-0.4 -0.3 -0.4',
    '2 2 2',
  );
  for (let block = 0; block < 81; block++) {
    const [i, j, a, b] = [27, 9, 3, 1].map((step) => (Math.floor(block / step) % 3) + 1);
    lines.push(`${i} ${j} ${a} ${b}`);
    for (let m = 0; m < 8; m++) {
      const value = i !== j ? 0 : a === b && m === 0 ? 0.23 : -0.01;
      lines.push(`${(m % 2) + 1} ${((m >> 1) % 2) + 1} ${(m >> 2) + 1} ${value}`);
    }
  }
  const text = `${lines.join('\n')}\n`;
  const [gamma] = frequenciesAt(await parse(text), [{ q: [0, 0, 0] }]);
  expect(maxDifference(gamma.slice(0, 3), [0, 0, 0])).toBeLessThan(1e-3);
  expect(codesOf(await parse(text, { sumRule: 'simple' }))).toContain('sum-rule-broken');
});

test("the Ewald parameter of later versions is Λ² in (2π/alat)², and write_lr's column is passed over", async () => {
  const text = q2rText({ flag: `T ${(ALAT / (2 * Math.PI)) ** 2}` });
  const model = await parse(text.replace(/e-\d+$/gm, '$& 0.5'));
  expect(model.removedDipoles?.lambda).toBeCloseTo(1 / BOHR, 12);
  expect(model.forceConstants).toEqual((await parse(text)).forceConstants);
});

test('a BORN file completes a file without charges, but cannot replace those of the dipole part', async () => {
  const born = sourceOf('BORN', 'default\n2 0 0 0 2 0 0 0 2\n1 0 0 0 1 0 0 0 1\n-1 0 0 0 -1 0 0 0 -1\n');
  expect(codesOf(await parse(q2rText({ flag: 'F' })))).toContain('no-born-charges');
  const model = await parse(q2rText({ flag: 'F 1.0' }), { born });
  expect(model.born?.charges[1][2][2]).toBeCloseTo(-1, 12);
  expect(model.removedDipoles).toBeUndefined();
  await expect(parse(q2rText(), { born })).rejects.toThrow(/x\.fc: .*BORN cannot replace/);
});

test.for([
  [q2rText().slice(0, -200).replace(/.*$/, ''), /x\.fc:\d+: the file ends before/],
  [q2rText().replace(/^2 1 1 .*\n/m, ''), /x\.fc:21: the line should begin with 2 1 1/],
  [q2rText().replace(/^2 1 1 .*/m, '2 1 1 ******'), /x\.fc:21:/],
  [q2rText({ ibrav: 15 }), /x\.fc:1: there is no ibrav = 15/],
  [q2rText({ mesh: [2, 2, 1] }), /single point along an axis/],
  [q2rText().replace('-1 -0.3 0', '1 -0.3 0'), /x\.fc:6: the Born charges are not neutral/],
  [`${q2rText()}1 1 1 1\n`, /goes on after/],
] as const)('a damaged or ambiguous file is refused (%#)', async ([text, message]) => {
  await expect(parse(text)).rejects.toThrow(message);
});

test('a placeholder for a mass is refused, unless it is replaced', async () => {
  const text = q2rText().replace('12766.3', '911.4');
  await expect(parse(text)).rejects.toThrow(/no isotope .* N1 1 u.*`masses` N1=14/);
  expect(codesOf(await parse(q2rText().replace('12766.3', '13671.8')))).toContain('unusual-mass');
  expect(codesOf(await parse(text, { masses: { N: 15 } }))).not.toContain('unusual-mass');
});

test('the bundled NaCl is stable, and within 7% of the measured TO and LO frequencies', async () => {
  const model = await bundledPhononModel('NaCl');
  const [gamma] = frequenciesAt(model, [{ q: [0, 0, 0], direction: [0, 1, 1] }]);
  expect(Math.abs(gamma[3] / 164 - 1)).toBeLessThan(0.07);
  expect(Math.abs(gamma[5] / 264 - 1)).toBeLessThan(0.07);
  const random = seededRandom(1);
  const points = [0.01, 0.1, 0.5].flatMap((size) =>
    Array.from({ length: 5 }, () => ({ q: vec3(() => size * random()) })),
  );
  expect(Math.min(...frequenciesAt(model, points).flat())).toBeGreaterThan(0);
  expect(model.notes.filter(({ level }) => level === 'warning')).toEqual([]);
  await expect(bundledPhononModel('KCl')).rejects.toThrow(/Choose from NaCl/);
});
