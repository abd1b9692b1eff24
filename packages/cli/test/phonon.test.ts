import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { maxDifference, needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { alamodeXml, DOUBLED, SIMPLE } from '../../phonon/test/alamode-support.js';
import { expected } from '../../phonon/test/files-support.js';
import { honeycombSprings, relativeError, uniformCoupling, xy } from '../../phonon/test/hall-support.js';
import { expectRefusal, folder, hall, hallJson } from './hall.js';

const write = (name: string, text: string) => writeFileSync(join(folder, name), text);
const read = (name: string) => readFileSync(join(folder, name), 'utf8');

write('sheet.json', JSON.stringify({ ...honeycombSprings(), name: '<b>&' }));
write('coupling.json', JSON.stringify(uniformCoupling(1e13)));
write('null.json', 'null');
copyFileSync(join(import.meta.dirname, '../../phonon/models/NaCl.fc.gz'), join(folder, 'salt.fc.gz'));
write('soft.xml', alamodeXml(SIMPLE, DOUBLED, -0.05, 20));

describe('hall phonon hall', () => {
  test('gives the reference value of NaCl', (context) => {
    needReferenceData(context);
    const file = referencePath('phonon/NaCl-phonopy/phonopy_disp.yaml');
    const { kappa } = hallJson(
      'phonon hall --mesh 12 --field 3e5 --temperature 50,100,300 --eta 0.1 --nac wang',
      file,
    );
    expect(kappa.unit).toBe('W/(m K)');
    expect(relativeError(xy(kappa), expected('nacl_kappa').cases[0].kappa_xy)).toBeLessThan(1e-4);
  });

  test("adds ALAMODE's correction for each temperature", (context) => {
    needReferenceData(context);
    const [file, correction] = ['STO222.xml', 'STO_scph2-2.scph_dfc2.gz'].map((name) =>
      referencePath('phonon/SrTiO3', name),
    );
    const { kappa } = hallJson(
      'phonon hall --mesh 8 --field 15 --temperature 100,300 --nac wang',
      file,
      '--dfc2',
      correction,
    );
    const { cases } = expected('srtio3_kappa');
    expect(relativeError(xy(kappa), [cases[4].kappa_xy, cases[6].kappa_xy])).toBeLessThan(1e-3);
  });

  test('sweeps the field of the bundled NaCl, in any direction', () => {
    const { field, runs } = hallJson(
      'phonon hall --mesh 8 --field=-3e5:3e5:3 --field 3e5,0,0 --temperature 100,300 --parts groups --csv k.csv --plot k.svg',
    );
    expect(field.value.map(String)).toEqual(['0,0,-300000', '0,0,0', '0,0,300000', '300000,0,0']);
    const [down, none, up, along] = runs.map(({ kappa }) => kappa.value[1]);
    expect(relativeError([-down[0][1], along[1][2]], [up[0][1], up[0][1]])).toBeLessThan(1e-6);
    expect(none[0][1]).toBe(0);
    const [heading, ...rows] = read('k.csv')
      .trim()
      .split('\n')
      .map((row) => row.split(','));
    expect(Number(rows[5][heading.indexOf('kappa_xy [W/(m K)]')])).toBe(up[0][1]);
    expect(read('k.svg')).toMatch(/mW\/\(m K\).*Acoustic/s);
  });

  test('shows a sheet in a unit that suits it', () => {
    const { stdout } = hall(
      'phonon hall sheet.json --coupling coupling.json --mesh 48 --eta 0 --temperature 100',
    );
    expect(stdout).toMatch(/κ_ab in pW\/K\n.*\n.* -36\.734 ±/);
  });
});

test('hall phonon bands splits LO from TO on both sides of Γ, as Lyddane, Sachs and Teller say', () => {
  const result = hallJson(
    'phonon bands --field 3e5 --points 5 --plot bands.svg --path',
    'X 0 1/2 1/2, G 0 0 0, L 1/2 1/2 1/2',
  );
  const atGamma = result.frequencies.value.filter((_, point) => !result.qPoints[point].some(Boolean));
  expect(atGamma).toHaveLength(2);
  // ω_LO² − ω_TO² = Z² e²/(ε₀ ε∞ μ V), for Z = 1.09, ε∞ = 2.43 and a = 5.756 Å.
  const splitting = (521.47 ** 2 * 4 * Math.PI * 14.4 * 1.09 ** 2) / (2.43 * 13.946 * (5.756 ** 3 / 4));
  for (const branches of atGamma) expect((branches[5] ** 2 - branches[4] ** 2) / splitting).toBeCloseTo(1, 1);
  expect(maxDifference(result.inField.frequencies.value, result.frequencies.value)).toBeGreaterThan(1);
  expect(read('bands.svg')).toContain('no field');
});

test('hall phonon scph stiffens a quartic crystal, and --scph gives the same modes', () => {
  const point = '--q 1/2,1/2,1/2';
  expect(hallJson(`phonon bands soft.xml ${point}`).notes.map(({ code }) => code)).toContain(
    'imaginary-modes',
  );
  write('stiff.xml', alamodeXml(SIMPLE, DOUBLED, 0.05, 20));
  const { harmonic, frequencies } = hallJson(`phonon scph stiff.xml --temperature 100,300 --mesh 4 ${point}`);
  const highest = [harmonic.value, ...frequencies.value].map(([branches]) => branches[2]);
  expect(highest[0] < highest[1] && highest[1] < highest[2]).toBe(true);
  const direct = hallJson(`phonon bands stiff.xml --scph --scph-mesh 4 --temperature 300 ${point}`);
  expect(maxDifference(direct.frequencies.value, frequencies.value[1])).toBeLessThan(1e-3);
  expect(hall('phonon scph stiff.xml --plot scph.svg').stdout).toMatch(/converged/);
  expect(read('scph.svg')).toContain('300 K');
});

test('hall phonon curvature gives the Chern numbers that its map integrates to', () => {
  const { chern, curvature } = hallJson(
    'phonon curvature sheet.json --coupling coupling.json --eta 0 --chern --plot map.svg',
  );
  const total = (branch: number) => curvature.value.reduce((sum, modes) => sum + modes[branch][2], 0);
  const integrals = [0, 1, 2, 3].map((branch) => (2 * Math.PI * total(branch)) / (1e4 * 1.5 * Math.sqrt(3)));
  expect(chern.chern).toEqual([1, 0, 0, -1]);
  expect(maxDifference(integrals, chern.chern)).toBeLessThan(1e-3);
  expect(read('map.svg')).not.toContain('<b>');
});

test.for([
  ['hall soft.xml --coupling one.json', /imaginary frequency .* at q = .*--scph/],
  ['hall sheet.json --field 1', /no Born charges/],
  ['hall sheet.json', /no field was given/],
  ['hall --field 1,2', /repeat --field/],
  ['hall --field 0,0,1 --direction x', /--direction has no use/],
  ['hall --scph-mesh 4', /--scph-mesh has no use without --scph/],
  ['hall --masses K=39', /"K", but no atom/],
  ['hall --components xx', /no Hall component/],
  ['bands --temperature 300', /without --scph/],
  ['bands coupling.json', /coupling\.json: /],
  ['bands null.json', /no spring model/],
  ['bands salt.fc.gz --no-born', /--nac none/],
  ['hall salt.fc.gz --scph --field 1', /no quartic.*ALAMODE/],
  ['scph', /no quartic force constants/],
  ['scph soft.xml --max-iterations 1', /do not converge/],
] as const)('hall phonon %s is refused', ([line, message]) => {
  write(
    'one.json',
    JSON.stringify([
      [
        [0, 1, 0],
        [-1, 0, 0],
        [0, 0, 0],
      ],
    ]),
  );
  expectRefusal(hall(`phonon ${line}`), message);
});
