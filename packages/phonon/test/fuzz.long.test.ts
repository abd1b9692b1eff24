// Damaged files give a clear error, or a model whose frequencies are numbers.
import {
  buildPhononModel,
  parseAnharmonicModel,
  parsePhononModel,
  phononFrequencies,
  phononModes,
} from '@hall/phonon';
import { test } from 'vitest';
import { fuzz } from '../../../tools/testing/fuzz.js';
import { alamodeXml, correctionText, DOUBLED, SIMPLE } from './alamode-support.js';
import {
  chainHdf5,
  CONSTANTS,
  DISP_YAML,
  FILES,
  POSCAR,
  q2rText,
  RANDOM_SETS,
  RANDOM_YAML,
  SPOSCAR,
  WHOLE_YAML,
  YAML,
} from './file-samples.js';
import { sourceOf } from './files-support.js';

const Q = [0.1, 0.2, 0.3];
const XML = alamodeXml(SIMPLE, DOUBLED, 1.5, 20);
const BORNINFO = '2 0 0\n0 2 0\n0 0 2\n0 0 0\n0 0 0\n0 0 0\n';
const HDF5 = await chainHdf5([1, 2], { p2s_map: Int32Array.of(1, 2), physical_unit: ['eV/angstrom^2'] });

const sourcesOf = (files) => Object.entries(files).map(([name, text]) => sourceOf(name, text));
const withFrequencies = (model) => [model, phononFrequencies(model, [Q], { nac: 'none' })];

test.for([
  ['a yaml with FORCE_SETS and BORN', FILES],
  ['FORCE_CONSTANTS', { 'phonopy.yaml': YAML, FORCE_CONSTANTS: CONSTANTS }, {}, ['FORCE_CONSTANTS']],
  ['a yaml that holds everything', { 'phonopy.yaml': WHOLE_YAML }],
  ['random displacements', { 'phonopy.yaml': YAML, FORCE_SETS: RANDOM_SETS }, {}, ['FORCE_SETS']],
  ['random displacements in a yaml', { 'phonopy.yaml': RANDOM_YAML }],
  ['force_constants.hdf5', { 'phonopy.yaml': YAML, 'fc.hdf5': HDF5 }, {}, ['fc.hdf5']],
  ['POSCAR and SPOSCAR', { POSCAR, SPOSCAR, FORCE_CONSTANTS: CONSTANTS }, {}, ['POSCAR', 'SPOSCAR']],
  ['disp.yaml', { POSCAR, 'disp.yaml': DISP_YAML, FORCE_CONSTANTS: CONSTANTS }, {}, ['disp.yaml']],
  ['a polar q2r file', { 'x.fc': q2rText({ flag: 'T 1.0', mesh: [2, 2, 2] }) }],
  ['a q2r file with BORN', { 'x.fc': q2rText({ flag: 'F', mesh: [2, 1, 1] }), BORN: FILES.BORN }],
  ["ALAMODE's XML", { 'Na.xml': XML }],
  [
    "ALAMODE's charges and correction",
    { 'Na.xml': XML, BORNINFO, 'Na.scph_dfc2': correctionText([100, 300]) },
    { temperature: 300 },
    ['BORNINFO', 'Na.scph_dfc2'],
  ],
])('%s', ([, sample, options, only]) =>
  fuzz(sample, async (files) => withFrequencies(await parsePhononModel(sourcesOf(files), options)), {
    cases: 100,
    only,
  }),
);

test('quartic constants', () =>
  fuzz(XML, (text) => parseAnharmonicModel(sourceOf('Na.xml', text)), { cases: 100 }));

/** Text that is no JSON never reaches the library. */
function fuzzJson(document, read) {
  const parsed = (text) => {
    try {
      return JSON.parse(text);
    } catch {
      return undefined;
    }
  };
  const sample = JSON.stringify(document);
  return fuzz(sample, (text) => (parsed(text) === undefined ? undefined : read(parsed(text))), {
    cases: 400,
  });
}

const SPRINGS = {
  name: 'chain',
  lattice: [
    [2, 0],
    [0, 3],
  ],
  atoms: [
    { species: 'Na', position: [0, 0], charge: 1 },
    { position: [0.5, 0], mass: 2, charge: -1 },
  ],
  springs: [
    { from: 0, to: 1, stiffness: 1 },
    { from: 1, to: 0, cell: [1, 0], stiffness: { longitudinal: 1, transverse: 0.2 } },
  ],
  pinning: 0.1,
  inPlane: true,
};

test('a spring model', () => fuzzJson(SPRINGS, (springs) => withFrequencies(buildPhononModel(springs))));

test('a coupling', () => {
  const model = buildPhononModel(SPRINGS);
  const block = (a) => [
    [0, a],
    [-a, 0],
  ];
  return fuzzJson([block(1e12), block(-2e12)], (coupling) => phononModes(model, [Q], { coupling }));
});
