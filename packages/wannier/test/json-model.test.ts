import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { bands, buildModel, classifyFile, parseModel } from '@hall/wannier';
import { readModel } from '@hall/wannier/node';
import { expect, test } from 'vitest';
import { refusalOf, sourcesOf } from './support.js';
import { folderOf } from './wanniertools-files.js';

const SQUARE = `{
  "lattice": [[2, 0], [0, 2]],

  "orbitals": [{ "position": [0, 0], "energy": 0.5, "character": "s" }],
  "hoppings": [
    { "row": 0, "column": 0, "cell": [1, 0], "value": -1 },
    { "row": 0, "column": 0, "cell": [0, 1], "value": { "re": 0, "im": 0.25 } }
  ],
  "fermiEnergy": 0
}
`;
const read = (text: string, options?) => parseModel(sourcesOf({ 'm.json': text }), options);

test('a file, packed or not, gives the exact bands', async () => {
  const folder = folderOf({
    'm.json': `\ufeff${SQUARE.replaceAll('\n', '\r\n')}`,
    'n.JSON.gz': gzipSync(SQUARE),
  });
  for (const name of ['m.json', 'n.JSON.gz']) {
    const model = await readModel(join(folder, name));
    expect(model).toMatchObject({ name: name[0], dimensions: 2, fermiEnergy: 0, exact: true });
    expect(bands(model, [[0, 0.25, 0]]).value[0][0]).toBeCloseTo(0.5 - 2 - 0.5, 12);
    expect(classifyFile(name)).toEqual({ kind: 'json', seed: name[0] });
  }
});

test('every part of a definition arrives', async () => {
  const flip = [
    [0, { re: 0, im: -1 }],
    [{ re: 0, im: 1 }, 0],
  ];
  const elements = [{ row: 0, column: 1, cell: [0, 0, 1], value: [0.1, flip, { re: 0, im: 0.2 }] as const }];
  const definition = {
    name: 'all',
    lattice: [
      [3, 0, 0],
      [0, 3, 0],
      [0, 0, 4],
    ],
    orbitals: [
      { position: [0, 0, 0], energy: flip, character: 'px' },
      { position: [0, 0, 0], character: 'py' },
    ],
    hoppings: [{ row: 0, column: 1, value: flip }],
    positionMatrices: elements,
    spinMatrices: elements,
    orbitalMatrices: elements,
    spinful: true,
    spinDegeneracy: 1,
    fermiEnergy: 0.5,
    path: [{ from: { label: 'G', k: [0, 0, 0] }, to: { label: 'X', k: [0.5, 0, 0] } }],
  } as const;
  const built = { ...buildModel(definition), notes: expect.anything() };
  expect(await read(JSON.stringify(definition))).toMatchObject(built);
});

test.for([
  [
    '"fermiEnergy"',
    '"fermi"',
    /:9: the model has the unknown key "fermi". Give an object with the keys name, lattice/,
  ],
  ['"cell": [0, 1]', '"R": [0, 1]', /:7: hoppings\[1\] has the unknown key "R"/],
  ['"value": -1', '"value": "-1"', /:6: hoppings\[0\].value is "-1". Give a number, /],
  ['"position": [0, 0], ', '', /:4: orbitals\[0\].position is missing. Give two or three numbers/],
  ['"cell": [0, 1]', '"cell": [-1, 0]', /:7: hoppings\[1\] repeats hoppings\[0\]/],
  ['"row": 0', '"row": 1', /:6: hoppings\[0\] has row 1/],
  ['"s"', '"q"', /:4: "q" in orbitals\[0\]/],
  ['[0, 2]]', '[4, 0]]', /:2: /],
  ['0.5', '1e999', /:4: orbitals\[0\].energy is Infinity/],
  ['"fermiEnergy": 0', '"fermiEnergy": 0,\n"fermiEnergy": 1', /:10: "fermiEnergy" comes twice/],
  ['-1 },', '-1 }', /:7: this is not JSON: comma expected/],
  ['0.25', '\u00a00.25', /:7: this is not JSON: .* U\+00A0/],
  ['0.25', '1/4', /:7: this is not JSON/],
  ['0.25', '['.repeat(1e5), /:7: the brackets nest too deeply/],
] as const)('fault %# is refused with its line', async ([from, to, message]) => {
  expect((await refusalOf(read(SQUARE.replace(from, to)))).message).toMatch(message);
});

test('options and files that would be ignored are refused', async () => {
  expect((await read(SQUARE, { spinDegeneracy: 2, spinOrder: 'none' })).spinDegeneracy).toBe(2);
  for (const options of [{ projections: 'f=0,0,0: s' }, { spinOrder: 'blocked' }, { memoryLimit: 100 }])
    expect((await refusalOf(read(SQUARE, options))).file).toBe('m.json');
  expect((await refusalOf(parseModel(sourcesOf({ 'm.json': SQUARE, 'm.win': '' })))).message).toMatch(
    /Leave out m.win/,
  );
});
