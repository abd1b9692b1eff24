// Damaged files give a clear error, or a result that is whole.
import { parsePwInput, pwCrystal, readLines } from '@hall/core/formats';
import {
  decodeExchangeModel,
  doubleExchangeModel,
  encodeExchangeModel,
  magneticSupercell,
  parseOvf,
  randomSpinInputs,
  readGrid,
  spinTexture,
} from '@hall/skyrmion';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { fuzz } from '../../../tools/testing/fuzz.js';
import { cubeText, sourceOf, TRICLINIC, xsfText } from './field-synthetic.js';
import { gridSegment, nodesOf, ovfBytes, xyz } from './ovf-files.js';
import { square } from './texture-crystals.js';

const GRID = gridSegment([2, 2, 1], [2, 2, 1], () => [0, 0.6, 0.8]);
const POINTS = {
  header: ['# meshunit: nm', '# meshtype: irregular', '# pointcount: 4'],
  rows: nodesOf([2, 2, 1]).map((node) => [...node.map((index) => index / 10), 0, 0.6, 0.8]),
};
const LATTICE = {
  header: [
    ...['meshunit: nm', 'meshtype: lattice', 'anodes: 2', 'bnodes: 2', 'cnodes: 1', 'ncellpoints: 1'],
    ...['basis:', '0 0 0', 'bravaisa: 0.1 0 0', 'bravaisb: 0 0.1 0', 'bravaisc: 0 0 0.1'],
  ].map((line) => `# ${line}`),
  rows: GRID.rows,
};
const SPIRIT = {
  ...GRID,
  header: [
    ...GRID.header.with(0, '# Title: SPIRIT Version 2.2.0').filter((line) => !/min|max/.test(line)),
    ...xyz('min', [0, 0, 0]),
    ...xyz('max', [3e-10, 3e-10, 0]),
  ],
};

test.for([
  ['a grid as text', [GRID], 'Text'],
  ['two grids in binary', [GRID, GRID], 'Binary 8'],
  ['points', [POINTS], 'CSV'],
  ['a lattice', [LATTICE], 'Text'],
  ["Spirit's order", [SPIRIT], 'Text'],
])('an OVF file with %s', ([, segments, format]) =>
  fuzz(ovfBytes(segments, format), async (bytes) => {
    const samples = await parseOvf({ name: 'm.ovf', bytes }, { segment: -1 });
    const fit = segments[0] === SPIRIT ? 'stretch' : 'true-size';
    return [samples, spinTexture(square, 2, { kind: 'sampled', samples, fit })];
  }),
);

const SCALARS = {
  ...{ lattice: TRICLINIC.lattice, origin: [0, 0, 0], atoms: [[0.1, 0.2, 0.3]], shape: [2, 2, 3] },
  values: Float64Array.from({ length: 12 }, (_, at) => Math.sin(at)),
};

test.for([cubeText, xsfText])('a cube or an XSF file (%#)', (write) =>
  fuzz(write(SCALARS), (text) => readGrid(sourceOf(text)), {
    check: ({ shape: [a, b, c], values }) => expect(values).toHaveLength(a * b * c),
  }),
);

test('an .exchange file, and the header within its compressed part', async () => {
  const stored = Buffer.from(
    await encodeExchangeModel({ ...doubleExchangeModel('square', { coupling: 2 }), electrons: 1 }),
  );
  async function read(bytes) {
    const exchange = await decodeExchangeModel({ name: 'm.exchange', bytes });
    return [exchange, magneticSupercell(exchange, spinTexture(exchange, 1, { kind: 'uniform' }))];
  }
  await fuzz(stored, read, { cases: 100 });

  const content = gunzipSync(stored.subarray(12));
  const end = 4 + content.readUint32LE(0);
  const withHeader = (header) =>
    Buffer.concat([
      stored.subarray(0, 12),
      gzipSync(
        Buffer.concat([Buffer.from(Uint32Array.of(header.length).buffer), header, content.subarray(end)]),
      ),
    ]);
  await fuzz(content.subarray(4, end), (header) => read(withHeader(header)));
});

const TEMPLATE = `&control title='it''s a "test"' pseudo_dir='my pseudo' /
&system ibrav=8 A=3 B=4 C=5 nat=2 ntyp=2 ecutwfc=25 ecutrho=100 nbnd=12 tot_charge=0.25 nr2=30
  starting_magnetization(1)=-0.6 starting_charge(2)=-0.2 /
&electrons conv_thr=1d-8 /
ATOMIC_SPECIES
Fe 56 Fe.UPF
O 16 O.UPF
ATOMIC_POSITIONS angstrom
Fe 0 0 0
O 1.5 0 0
K_POINTS automatic
6 4 3 1 1 0
`;

test('the input of pw.x from which runs are made gives inputs that can be read', () =>
  fuzz(
    TEMPLATE,
    (text) => randomSpinInputs(sourceOf(text), { species: ['Fe'], count: 1, supercell: [2, 1, 1] }),
    {
      cases: 400,
      async check({ files }) {
        const input = parsePwInput(await readLines(sourceOf(files['run-001/pw.in'])));
        expect(pwCrystal(input).atoms).toHaveLength(4);
        for (const key of ['nr1', 'nr2', 'nr3', 'ecutwfc'])
          expect(input.namelists.get('system').number(key)).toBeGreaterThan(0);
        expect(input.cards.get('K_POINTS').rows[0].text).toMatch(/^(\d+ ){3}[01] [01] [01]$/);
      },
    },
  ));
