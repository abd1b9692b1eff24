import { parseDftInput, parseUpf, runDft } from '@hall/cdft';
import { EXAMPLE_INPUT, readDftInput } from '@hall/cdft/node';
import { BOHR, RYDBERG } from '@hall/core';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { example, fixture, scratchFolder, textSource } from './support.js';

const INPUT = readFileSync(EXAMPLE_INPUT, 'utf8');
const UPF = gunzipSync(readFileSync(fixture('../../models/Fe.lda-tm.UPF.gz'))).toString();
const parse = (text) => parseDftInput(textSource('Fe.in', text), (name) => textSource(name, UPF));
const added = (keywords) => INPUT.replace('nat = 2', `nat = 2, ${keywords}`);

test('reads the settings in eV and Å', () => {
  expect(example).toMatchObject({
    name: 'bcc Fe',
    cutoff: 50 * RYDBERG,
    smearing: { kind: 'gaussian', width: 0.02 * RYDBERG },
    kPoints: { mesh: [4, 4, 4], shift: [1, 1, 1] },
    spin: 'noncollinear',
  });
  expect(example.lattice[0][0]).toBeCloseTo(5.42 * BOHR, 12);
  expect(example.moments[1][2]).toBeCloseTo(0.3 * 8, 12);
});

test('reads listed k-points in units of 2π/a', async () => {
  const text = INPUT.replace('ibrav = 1', 'ibrav = 6, celldm(3) = 2').replace(
    /K_POINTS.*/s,
    'K_POINTS\n2\n0 0 0 1\n0.5 0 0.25 3\n',
  );
  expect((await parse(text)).kPoints).toEqual({
    points: [
      [0, 0, 0],
      [0.5, 0, 0.5],
    ],
    weights: [1, 3],
  });
});

test('accepts switches that are off, and an input from Windows', async () => {
  const text = `\uFEFF${added("lda_plus_u = .false., vdw_corr = 'none'").replaceAll('\n', '\r\n').replace('ecutwfc = 50', 'ECUTWFC = 5.D1')}`;
  expect(await parse(text)).toEqual(await parse(INPUT));
});

test.for([
  [added('lda_plus_u = .true.'), /Fe.in:5: the keyword lda_plus_u is not supported/],
  [added("vdw_corr = 'dft-d3'"), /vdw_corr is not supported/],
  [added("constrained_magnetization = 'atomic'"), /`constraint/],
  [added("input_dft = 'hse'"), /Fe.in:5:.*hse/i],
  [added('ecutrho = 100'), /Fe.in:5: ecutrho is 100/],
  [added('conv_thr = 1e-6'), /Move it to &electrons/],
  [added('nspin = 2'), /not both/],
  [INPUT.replace("'scf'", "'vc-relax'"), /Fe.in:2: calculation = "vc-relax"/],
  [INPUT.replace("'smearing'", "'tetrahedra'"), /tetrahedra/],
  [INPUT.replace('0.5 0.5 0.5', '1 0 0'), /Fe.in:17/],
  [`${INPUT}HUBBARD ortho-atomic\nU Fe1-3d 4\n`, /card HUBBARD is not supported/],
])('refuses input %#, by name', async ([text, message]) => {
  await expect(parse(text)).rejects.toThrow(message);
});

const COLLINEAR = INPUT.replace('noncolin = .true.', 'nspin = 2');

test.for([
  [INPUT.replace('5.42', '5,42'), /Fe.in:5: celldm\(1\) .* decimal comma, in "5,42"/],
  [INPUT.replaceAll('0.3', '0,3'), /Fe.in:7: .* decimal comma, in "0,3"/],
  [added('angle1 = 22,5'), /decimal comma/],
  [INPUT.replace('1e-10', '1,5d-10'), /Fe.in:10: .* decimal comma/],
  [`${INPUT}&ions upscale = 0,5 /`, /decimal comma/],
  [INPUT.replace('0.5 0.5 0.5', '0,5 0,5 0,5'), /Fe.in:17: "0,5" has a decimal comma/],
  [INPUT.replace('0.5 0.5 0.5', '0,1 0,1 0,1'), /decimal comma/],
  [INPUT.replace('55.845', '55,845'), /Fe.in:13: "55,845" has a decimal comma/],
  [INPUT.replace('0.5 0.5 0.5', '0,5,0,5,0,5'), /Fe.in:17: the position/],
  [INPUT.replace('5.42', '5, 42'), /celldm\(2\) = 42 has no effect/],
  [added('celldm(3) = 1.6'), /celldm\(3\) = 1.6 has no effect/],
  [added('c = 4'), /c = 4 has no effect/],
  [
    INPUT.replace('ibrav = 1, celldm(1) = 5.42', 'ibrav = 6, celldm = 5.42, , 1.6'),
    /a value of celldm is left out/,
  ],
  [INPUT.replace('(1) = 0.3', '(1) = 0, 3'), /starting_magnetization\(2\) is set twice/],
  [added('ecutwfc = 40'), /ecutwfc is set twice/],
  [added('starting_magnetization(3) = 0.5'), /not that of a species/],
  [added('nbnd(3) = 30'), /nbnd has several values/],
  [added('tot_charge = '), /tot_charge has no value/],
  [INPUT.replace('&electrons', 'tot_charge = 1\n&electrons'), /Fe.in:9: .* outside the namelists/],
  [INPUT.replace('automatic', 'gamma'), /takes no rows/],
  [INPUT.replace('UPF', 'UPF 0.3'), /Fe.in:13: the species is/],
  [INPUT.replace('noncolin = .true.,', ''), /starting_magnetization\(1\) has no effect without spin/],
  [COLLINEAR.replace('nat = 2', 'nat = 2, angle1(2) = 180'), /angle1\(2\) has no effect with nspin = 2/],
  [added('starting_charge(1) = 0.5'), /starting_charge cannot tell apart/],
  [COLLINEAR.replace('nat = 2', 'nat = 2, tot_magnetization = -1'), /Remove it for a free moment/],
])('refuses a value that would be misread or dropped: %#', async ([text, message]) => {
  await expect(parse(text)).rejects.toThrow(message);
});

test('accepts lists with commas, and values that only repeat the cell or themselves', async () => {
  const text = added(
    'celldm(2) = 1, celldm(4) = 0, nat=2,starting_magnetization(3) = 0, tot_magnetization = -1',
  )
    .replace('0.5 0.5 0.5', '0.5,0.5,0.5 0 0 1')
    .replace('4 4 4 1 1 1', '4,4,4 1,1,1');
  expect(await parse(text)).toEqual(await parse(INPUT));
});

test('holds tot_magnetization = -1 where the starting moments agree', async () => {
  const text = COLLINEAR.replaceAll('0.3', '-0.3').replace('nat = 2', 'nat = 2, tot_magnetization = -1');
  expect((await parse(text)).totalMoment).toBe(-1);
});

test('two spins need a starting moment', async () => {
  const system = await parse(COLLINEAR.replace(/, starting_mag.*/, ''));
  await expect(runDft(system)).rejects.toThrow(/no starting moments.*starting_magnetization/);
});

test.for([
  [UPF.replace(/is_ultrasoft="\w+"/, 'is_ultrasoft="T"'), /ultrasoft.*PseudoDojo/],
  [UPF.replace(/is_paw="\w+"/, 'is_paw="true"'), /PAW.*norm-conserving/],
  [UPF.slice(0, UPF.length / 2), /Fe.UPF/],
  [UPF.replace(/(<PP_LOCAL[^>]*>\s*)\S+/, '$1********'), /Fe.UPF:\d+/],
  ['<html>Not found</html>', /Fe.UPF/],
])('refuses pseudopotential %#', async ([text, message]) => {
  await expect(parseUpf(textSource('Fe.UPF', text))).rejects.toThrow(message);
});

const folder = scratchFolder();

test("looks in pseudo_dir from the input's folder, then beside it, and says where", async () => {
  const path = join(folder, 'Fe.in');
  writeFileSync(path, INPUT.replace("'scf'", "'scf', pseudo_dir = 'pseudo'"));
  await expect(readDftInput(path)).rejects.toThrow(/Fe.in:13: "Fe.lda-tm.UPF" is not in .*pseudo/);
  mkdirSync(join(folder, 'pseudo'));
  for (const place of ['.', 'pseudo']) {
    const file = join(folder, place, 'Fe.lda-tm.UPF');
    writeFileSync(file, UPF);
    expect((await readDftInput(path)).pseudopotentials.Fe1.file).toBe(file);
  }
});
