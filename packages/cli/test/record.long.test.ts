// Every command that writes CSV or SVG records there, and in its JSON, the settings that decide the result.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { needReferenceData, referencePath } from '../../../tools/testing/index.js';
import { alamodeXml, DOUBLED, SIMPLE } from '../../phonon/test/alamode-support.js';
import { createProgram } from '../dist/program.js';
import { chernFiles, folder, hallJson } from './hall.js';

const read = (name: string) => readFileSync(join(folder, name), 'utf8');

const IRON = `&control /
&system ibrav=3 a=2.87 nat=1 ntyp=1 ecutwfc=30 occupations='smearing' degauss=0.04 nspin=2 starting_magnetization(1)=0.4 /
&electrons conv_thr=1e-5 /
ATOMIC_SPECIES
Fe 55.8 Fe.UPF
ATOMIC_POSITIONS crystal
Fe 0 0 0
K_POINTS automatic
2 2 2 1 1 1
`;
const PAIR = IRON.replace('ibrav=3 a=2.87 nat=1', 'ibrav=1 a=2.87 nat=2')
  .replace('nspin=2', 'noncolin=.true.')
  .replace('Fe 0 0 0', 'Fe 0 0 0\nFe 0.5 0.5 0.5')
  .replace('2 2 2', '1 1 1')
  .replace('ecutwfc=30', 'ecutwfc=20');
const job = {
  source: { kind: 'double-exchange', lattice: 'square', coupling: 4.375 },
  cell: 3,
  texture: { kind: 'double-q', m0: 0.625 },
};
copyFileSync(join(import.meta.dirname, '../../cdft/models/Fe.lda-tm.UPF.gz'), join(folder, 'Fe.UPF.gz'));
for (const [name, text] of Object.entries({
  ...chernFiles('chern'),
  ...chernFiles('=<b>&,"é#'),
  'fe.in': IRON,
  'pair.in': PAIR,
  'canted.json': '{ "moments": [[0, 0, 2], [0.5, 0, 2]] }',
  'stiff.xml': alamodeXml(SIMPLE, DOUBLED, 0.05, 20),
  'job.json': JSON.stringify(job),
  POSCAR: 'Fe\n3\n1 0 0\n0 1 0\n0 0 1\nFe\n1\nDirect\n0 0 0\n',
}))
  writeFileSync(join(folder, name), text);

const SUM = 'chern --fermi 0 --mesh 6,6,1';

/** The first flag of each decides its result. */
const CALLS = {
  conductivity: `--broadening 0.125 ${SUM}`,
  thermoelectric: `--temperature 125 ${SUM}`,
  transport: `--broadening 0.125 ${SUM}`,
  optical: `--broadening 0.125 ${SUM}`,
  dos: `--smearing 0.125 ${SUM}`,
  fermi: '--electrons 1.25 chern --mesh 6,6,1',
  bands: '--spin-degeneracy 2 chern --points 20',
  'curvature path': '--broadening 0.125 chern --fermi 0 --points 20',
  'curvature plane': '--broadening 0.125 chern --fermi 0 --mesh 6',
  'curvature grid': `--broadening 0.125 ${SUM}`,
  chern: '--bands 1 chern',
  skyrmion: '--broadening 0.125 job.json --fermi -5 --mesh 2,2,1',
  'phonon bands': '--nac none --points 20',
  'phonon scph': '--temperature 125 stiff.xml --mesh 2',
  'phonon hall': '--field 125 --mesh 4',
  'phonon curvature': '--field 125 --mesh 6',
  symmetry: '--mesh 2 POSCAR',
  multipole: '--magnetic Fe POSCAR',
  dft: '--radius 1.125 fe.in',
  'dft surface': '--angles 0 pair.in --sizes 2',
  'dft exchange': '--size 2 pair.in',
  'dft spiral': '--radius 1.125 fe.in --q 0,0,0',
  'dft compare': '--penalties 1 pair.in --constrain canted.json',
  'dft bands': '--points 12 fe.in',
  'dft fluctuations': '--count 1 pair.in --size 2',
  'dft forces': '--displacement 0.0125 fe.in --supercell 1',
  'dft dataset': '--count 1 pair.in --size 2 --output frames.xyz',
  run: '--wannier-mesh 3 fe.in --responses charge --mesh 4',
  rank: '--select 1 fe.in',
  wannierise: '--fermi 17.5',
};

const writers = (command, name = ''): [string, string[]][] => [
  [name, command.options.map(({ long }) => long).filter((flag) => /^--(csv|(\w+-)?plot)$/.test(flag))],
  ...command.commands.flatMap((inner) => writers(inner, `${name} ${inner.name()}`.trim())),
];
const WRITERS = Object.fromEntries(writers(await createProgram()).filter(([, flags]) => flags.length > 0));

const captionOf = (svg: string) =>
  [...svg.split('<g id="settings"')[1].matchAll(/<text[^>]*>([^<]*)/g)].map(([, line]) => line).join(' ');
const metadataOf = (svg: string) => JSON.parse(/<metadata>(.*?)<\/metadata>/.exec(svg)[1]);

test('no command that writes CSV or SVG is left out here', () =>
  expect(Object.keys(CALLS).sort()).toEqual(Object.keys(WRITERS).sort()));

test.for(Object.entries(CALLS))('hall %s', ([name, line], context) => {
  if (name === 'wannierise') needReferenceData(context);
  const seed = name === 'wannierise' ? [referencePath('wannier/Fe-small/Fe')] : [];
  // Force sets are drawn by hall phonon bands.
  const flags = WRITERS[name].filter((flag) => name !== 'dft forces' || flag !== '--plot');
  const fileOf = (flag) => `${name.replace(' ', '-')}${flag}.${flag === '--csv' ? 'csv' : 'svg'}`;
  const { settings } = hallJson(`${name} ${line}`, ...seed, ...flags.flatMap((flag) => [flag, fileOf(flag)]));
  const deciding = line.split(' ', 2).join(' ');
  expect(settings.input.command).toMatch(new RegExp(`^hall ${name} .*${deciding}`));

  const [header, ...rows] = read(fileOf('--csv')).trimEnd().split('\n');
  const record = header.split(',').at(-1);
  const named = Object.keys(settings).filter((key) => !/^(input|backend|lanes|lapack|threads)$/.test(key));
  for (const text of [deciding, ...named.map((key) => ` ${key}=`)]) expect(record).toContain(text);
  expect(rows.filter((row) => !row.endsWith(',0'))).toEqual([]);

  for (const flag of flags.filter((flag) => flag !== '--csv')) {
    const svg = read(fileOf(flag));
    expect(captionOf(svg)).toContain(deciding);
    expect(metadataOf(svg).settings).toMatchObject(flag === '--plot' ? settings : { input: settings.input });
  }
  // These stand in the job file alone.
  if (name === 'skyrmion')
    for (const text of [
      JSON.stringify(settings),
      record,
      ...flags.slice(1).map((flag) => captionOf(read(fileOf(flag)))),
    ])
      for (const value of ['4.375', '0.625']) expect(text).toContain(value);
});

test('the two signs of Cu differ in their headings, and a reader of plain numbers still takes the CSV', () => {
  const [own, without] = ['', ' --no-position'].map((flag) => {
    const { orbital } = hallJson(
      `conductivity --example Cu --responses orbital --fermi 0 --relative --mesh 16 --temperature 300 --csv cu.csv --plot cu.svg${flag}`,
    );
    const [header, row] = read('cu.csv')
      .trimEnd()
      .split('\n')
      .map((line) => line.split(','));
    expect(row.map(parseFloat).filter(Number.isFinite)).toHaveLength(header.length);
    expect(Number(row[header.indexOf('orbital_z_xy [(hbar/e) S/cm]')])).toBe(orbital.value[0][2][0][1]);
    return { record: header.at(-1), svg: read('cu.svg') };
  });
  expect(own.record).toContain('position=true');
  expect(without.record).toContain('position=false');
  expect(own.svg).toMatch(/>Approximations: no spin-orbit coupling, L in atomic spheres</);
  expect(without.svg).toMatch(
    />Approximations: no spin-orbit coupling, L in atomic spheres, no anomalous position</,
  );
});

test('the name of a file stays text', () => {
  const { settings } = hallJson('bands --points 20 --csv name.csv --plot name.svg', '=<b>&,"é#');
  expect(settings.input.files).toContain('=<b>&,"é#.win');
  expect(read('name.csv').split('\n')[0].split(',').at(-1)).toMatch(/^settings: [ !$-~]*$/);
  expect(read('name.svg')).not.toContain('<b>');
  expect(metadataOf(read('name.svg')).settings).toEqual(settings);
});
