// Damaged files give a clear error, or a result that is whole.
import {
  blochStates,
  checkConstraint,
  encodeDftState,
  parseCutoffHints,
  parseDftInput,
  parseDftState,
  parseUpf,
} from '@hall/cdft';
import { EXAMPLE_INPUT, readDftOrbitals, readEspressoOrbitals, writeDftOrbitals } from '@hall/cdft/node';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fuzz } from '../../../tools/testing/fuzz.js';
import { wfcAsHdf5 } from '../../../tools/testing/wfc-hdf5.js';
import { PSEUDOPOTENTIAL, SAVE_FOLDER, UPF_1, UPF_2 } from './file-samples.js';
import { VARIANTS } from './pw-variants.js';
import { example, scratchFolder, textSource } from './support.js';

const INPUT = readFileSync(EXAMPLE_INPUT, 'utf8');
const LISTED = INPUT.replace(
  'ibrav = 1',
  'ibrav = 0, nbnd = 24, tot_charge = 0.1, nr1 = 24, nr2 = 24, nr3 = 24',
)
  .replace('crystal', 'bohr')
  .replace(/K_POINTS.*/s, 'CELL_PARAMETERS alat\n1 0 0\n0 1 0\n0 0 1\nK_POINTS\n2\n0 0 0 1\n0.5 0 0.25 3\n');

test.for([INPUT, LISTED, VARIANTS.expressions, VARIANTS['the output of a relaxation']])(
  'an input of pw.x (%#)',
  (input) =>
    fuzz(input, (text) => parseDftInput(textSource('Fe.in', text), (name) => textSource(name, UPF_2))),
);

test.for([UPF_1, UPF_2])('a pseudopotential (%#)', (upf) =>
  fuzz(upf, (text) => parseUpf(textSource('Si.UPF', text)), {
    check({ radii, projectors, coupling }) {
      expect(radii).toHaveLength(PSEUDOPOTENTIAL.radii.length);
      expect([projectors.length, coupling.flat().length]).toEqual([2, 4]);
    },
  }),
);

test('the index of a table', () => {
  const hints = { low: { ecut: 15 }, normal: { ecut: 20.5 } };
  const index = JSON.stringify(
    { pseudos_metadata: { Si: { Z_val: 4, hints }, C: { Z_val: 4, hints } } },
    null,
    1,
  );
  return fuzz(index, async (text) => [...(await parseCutoffHints(textSource('a.djson', text))).values()], {
    check: (entries) => entries.forEach(({ cutoff }) => expect(cutoff).toBeGreaterThan(50)),
  });
});

test('a state', () => {
  const vectors = example.atoms.map(() => [0, 0, 1]);
  const state = encodeDftState({
    ...{ lattice: example.lattice, atoms: example.atoms, lambda: vectors, startingMoments: vectors },
    waves: Int32Array.of(-1, 0, 0, 0, 0, 0, 1, 0, 0),
    density: [Float64Array.of(0.1, 0.2, 1, 0, 0.1, -0.2)],
  });
  return fuzz(state, (text) => parseDftState(textSource('Fe.state', text)), {
    check: ({ atoms }) => atoms.forEach(({ species }) => expect(species).toBeTypeOf('string')),
  });
});

test('targets', () => {
  const targets = JSON.stringify({ moments: [[0, null, 2.5], { direction: [1, 0, 0] }], penalty: 10 });
  return fuzz(targets, (text) => {
    let constraint;
    try {
      constraint = JSON.parse(text);
    } catch {
      return undefined;
    }
    checkConstraint(example, constraint);
    return constraint;
  });
});

test.for([1e300, {}])('the penalty %j is refused', (penalty) => {
  expect(() => checkConstraint(example, { moments: [null, null], penalty })).toThrow(
    /the penalty is (1e\+300|\{\})\./,
  );
});

const folder = scratchFolder();

function savedOrbitals(files) {
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return readEspressoOrbitals(folder);
}

/** With the coefficients of every point, which are only read when they are asked for. */
async function wholeMesh(orbitals) {
  const states = blochStates(orbitals);
  const read = [];
  for (const point of states.kPoints.keys()) read.push(await states.read(point));
  return { orbitals, states, read };
}

function checkStates({ states: { grid, atoms, species }, read }) {
  expect(atoms.length).toBeGreaterThan(0);
  for (const atom of atoms) expect(species[atom.species].valence).toBeGreaterThan(0);
  expect(grid.every((count) => Number.isInteger(count) && count > 0)).toBe(true);
  for (const { waves, coefficients } of read) {
    expect(Math.max(...waves.map(Math.abs))).toBeLessThanOrEqual(Math.max(...grid));
    expect(Math.hypot(...coefficients) ** 2).toBeCloseTo(2, 3);
  }
}

test.for(['data-file-schema.xml', 'wfc2.dat'])('%s of a save folder', (name) =>
  fuzz(SAVE_FOLDER, async (files) => wholeMesh(await savedOrbitals(files)), {
    only: [name],
    check: checkStates,
  }),
);

const hdf5Folder = scratchFolder();

test('wfc2.hdf5 of a save folder', async () => {
  const { 'wfc1.dat': first, 'wfc2.dat': second, ...others } = SAVE_FOLDER;
  for (const [name, content] of Object.entries({ ...others, 'wfc1.hdf5': await wfcAsHdf5(first) }))
    writeFileSync(join(hdf5Folder, name), content);
  const file = join(hdf5Folder, 'wfc2.hdf5');
  const orbitals = () => readEspressoOrbitals(hdf5Folder);
  const read = async (bytes) => (writeFileSync(file, bytes), wholeMesh(await orbitals()));
  await fuzz(await wfcAsHdf5(second), read, { cases: 60, check: checkStates });
});

test('stored orbitals, and their header alone', async () => {
  const path = join(folder, 'Si.orbitals');
  await writeDftOrbitals(path, await savedOrbitals(SAVE_FOLDER));
  const stored = readFileSync(path);
  const read = async (bytes) => (writeFileSync(path, bytes), wholeMesh(await readDftOrbitals(path)));
  await fuzz(stored, read, { check: checkStates });

  const end = 16 + stored.readUint32LE(12);
  const withHeader = (header) =>
    Buffer.concat([
      stored.subarray(0, 12),
      Buffer.from(Uint32Array.of(header.length).buffer),
      header,
      stored.subarray(end),
    ]);
  await fuzz(stored.subarray(16, end), (header) => read(withHeader(header)), { check: checkStates });
});
