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
import { CONSTANTS, FILES, q2rText, WHOLE_YAML, YAML } from './file-samples.js';
import { sourceOf } from './files-support.js';

const Q = [0.1, 0.2, 0.3];
const XML = alamodeXml(SIMPLE, DOUBLED, 1.5, 20);
const BORNINFO = '2 0 0\n0 2 0\n0 0 2\n0 0 0\n0 0 0\n0 0 0\n';

const sourcesOf = (files) => Object.entries(files).map(([name, text]) => sourceOf(name, text));
const withFrequencies = (model) => [model, phononFrequencies(model, [Q], { nac: 'none' })];

test.for([
  ['a yaml with FORCE_SETS and BORN', FILES],
  ['FORCE_CONSTANTS', { 'phonopy.yaml': YAML, FORCE_CONSTANTS: CONSTANTS }, {}, ['FORCE_CONSTANTS']],
  ['a yaml that holds everything', { 'phonopy.yaml': WHOLE_YAML }],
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
