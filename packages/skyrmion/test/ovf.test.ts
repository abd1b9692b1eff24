import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { InputError, type Mat3, toCartesian, type Vec3, vec3 } from '@hall/core';
import {
  type MagneticCrystal,
  parseOvf,
  type SamplingOptions,
  spinAt,
  spinTexture,
  topologicalCharge,
} from '@hall/skyrmion';
import { readTexture } from '@hall/skyrmion/node';
import { describe, expect, test } from 'vitest';
import { gridSegment, nodesOf, ovfBytes, type Segment, sourceOf, xyz } from './ovf-files.js';
import {
  expectClose,
  honeycomb,
  leftHanded,
  normalised,
  planar,
  sheet,
  SIN60,
  square,
  triangular,
} from './texture-crystals.js';

/** A square lattice of skyrmions of charge −1, with no mirror that would hide swapped axes. */
const waves =
  (period: number) =>
  ([x, y]: Vec3) => {
    const [u, v] = [(2 * Math.PI * x) / period + 0.3, (2 * Math.PI * y) / period];
    return normalised([Math.sin(u), 1.3 * Math.sin(v), 0.8 - Math.cos(u) - Math.cos(v)]);
  };
const grid = gridSegment([48, 40, 1], [8, 8, 5], waves(8));
const exact = spinTexture(square, 8, waves(8)).spins;

/** Linear interpolation errs by about step² |s″| / 8. */
const INTERPOLATION = 0.01;

async function sample(
  crystal: MagneticCrystal,
  cell: number | Vec3 | Mat3,
  file: Segment | Buffer,
  options: SamplingOptions = {},
) {
  const samples = await parseOvf(sourceOf('rows' in file ? ovfBytes([file]) : file));
  return spinTexture(crystal, cell, { kind: 'sampled', samples, ...options });
}

describe('a micromagnetic grid', () => {
  test.each(['Text', 'CSV', 'Binary 4', 'Binary 8'] as const)(
    'in %s gives the field at the atoms',
    async (format) => {
      expectClose((await sample(square, 8, ovfBytes([grid], format))).spins, exact, INTERPOLATION);
    },
  );

  test('may come from Windows, with a byte-order mark', async () => {
    const text = `\uFEFF${ovfBytes([grid]).toString().replaceAll('\n', '\r\n').trimEnd()}`;
    expectClose((await sample(square, 8, Buffer.from(text))).spins, exact, INTERPOLATION);
  });

  test('keeps its charge when stretched to a cell of either hand, and loses its sign when reversed', async () => {
    expectClose(
      (await sample(sheet(planar(3, 0, 0, 3)), 8, grid, { fit: 'stretch' })).spins,
      exact,
      INTERPOLATION,
    );
    for (const crystal of [triangular, leftHanded]) {
      expect(topologicalCharge(await sample(crystal, 9, grid, { fit: 'stretch' })).charge).toBe(-1);
    }
    expect(topologicalCharge(await sample(square, 8, grid, { reverse: true })).charge).toBe(1);
  });

  test('may hold two hexagonal cells, or be repeated in the cell', async () => {
    const wave = ([x, y]: Vec3) => normalised([1, Math.sin(((x + y / (2 * SIN60)) * Math.PI) / 3), 0]);
    const hexagonal = await sample(triangular, 6, gridSegment([40, 60, 1], [6, 12 * SIN60, 1], wave));
    expectClose(hexagonal.spins, spinTexture(triangular, 6, wave).spins, INTERPOLATION);
    expect(topologicalCharge(await sample(square, [16, 8, 1], grid)).charge).toBe(-2);
  });

  test('is interpolated along z, or gives one layer', async () => {
    const helix = ([, , z]: Vec3): Vec3 => [Math.cos((Math.PI * z) / 2), Math.sin((Math.PI * z) / 2), 0];
    const [cubic, column] = [{ ...square, dimensions: 3 } as const, gridSegment([1, 1, 8], [1, 1, 4], helix)];
    expectClose((await sample(cubic, [1, 1, 4], column)).spins, spinTexture(cubic, [1, 1, 4], helix).spins);
    expectClose((await sample(square, 1, column, { layer: 3 })).spins, helix([0, 0, 1.25]));
    await expect(sample(square, 1, column)).rejects.toThrow(/8 layers.*"layer"/);
  });

  test('is read from a gzipped file, by segment', async () => {
    const directory = await mkdtemp(join(tmpdir(), 'hall-ovf-'));
    const uniform = gridSegment([2, 2, 1], [8, 8, 1], () => [0, 1, 0]);
    await writeFile(join(directory, 'm.ovf.gz'), gzipSync(ovfBytes([uniform, grid], 'Binary 8')));
    const read = (segment?: number) =>
      readTexture(square, 8, { kind: 'ovf', file: 'm.ovf.gz', segment }, { directory });
    try {
      for (const segment of [2, -1]) expectClose((await read(segment)).spins, exact, INTERPOLATION);
      for (const segment of [1, -2]) expectClose((await read(segment)).spins[5], [0, 1, 0]);
      await expect(read()).rejects.toThrow(/has 2 segments/);
      await expect(read(3)).rejects.toThrow(/no segment 3/);
    } finally {
      await rm(directory, { recursive: true });
    }
  });
});

describe('atoms', () => {
  const cell: Vec3 = [6, 5, 1];
  const texture = spinTexture(honeycomb, cell, { kind: 'skyrmion', radius: 1.5, centre: [1, 2, 0] });
  const atoms = nodesOf(cell).flatMap((cell) => [0, 1].map((site) => ({ cell, site })));
  const rows = atoms.map((atom) => spinAt(texture, atom));
  const nanometres = atoms.map(({ cell, site }) =>
    toCartesian(
      vec3((i) => (cell[i] + honeycomb.sites[site][i]) / 10),
      honeycomb.lattice,
    ),
  );
  const bound = (end: typeof Math.min) =>
    vec3((axis) => end(...nanometres.map((position) => position[axis])));
  const spirit = [
    '# Title: SPIRIT Version 2.2.0',
    '# meshunit: nm',
    '# meshtype: rectangular',
    ...xyz('min', bound(Math.min)),
    ...xyz('max', bound(Math.max)),
    ...xyz('base', [0, 0, 0]),
    ...xyz('stepsize', [0.1, 0.1 * SIN60, 0.1]),
    ...xyz('nodes', [12, 5, 1]),
  ];
  const lattice = (prefix: string) =>
    [
      'meshtype: lattice',
      'anodes: 6',
      'bnodes: 5',
      'cnodes: 1',
      'ncellpoints: 2',
      'basis:',
      ...honeycomb.sites.map((site) => site.join(' ')),
      ...honeycomb.lattice.map((row, i) => `bravais${'abc'[i]}: ${row.map((x) => x / 10).join(' ')}`),
    ].map((line) => `${prefix} ${line}`);
  const points: Segment = {
    header: ['# meshunit: nm', '# meshtype: irregular', '# pointcount: 60'],
    rows: rows
      .map((spin, i) => [
        ...nanometres[i].map((x, axis) => x + [0.02, 0, 0.73][axis]),
        ...spin.map((x) => x * 1e-23),
      ])
      .reverse(),
  };

  test.each(
    Object.entries({
      "Spirit's order": { header: spirit, rows },
      'a lattice mesh': { header: ['# meshunit: nm', ...lattice('#')], rows },
      'a lattice mesh in comments': { header: [...spirit, ...lattice('##%')], rows },
      'an irregular mesh, shifted and in another order': points,
    }),
  )('in %s are taken one for one', async (_, segment) => {
    const read = await sample(honeycomb, cell, segment);
    expectClose(read.spins, texture.spins);
    expect(read.notes).toMatchObject([{ code: 'sampled-texture' }]);
  });

  test('of another lattice or cell are refused, unless stretched', async () => {
    const [larger, acute] = [planar(2, 0, -1, 2 * SIN60), triangular.lattice].map((lattice) => ({
      ...honeycomb,
      lattice,
    }));
    for (const header of [spirit, [...spirit, ...lattice('##%')]]) {
      await expect(sample(larger, cell, { header, rows })).rejects.toThrow(/stretch/);
      expectClose((await sample(larger, cell, { header, rows }, { fit: 'stretch' })).spins, texture.spins);
    }
    await expect(sample(acute, cell, { header: spirit, rows })).rejects.toThrow(/lattice vectors/);
    await expect(sample(acute, cell, { header: spirit, rows }, { fit: 'stretch' })).rejects.toThrow(/mirror/);
    await expect(sample(honeycomb, 6, { header: spirit, rows })).rejects.toThrow('[6, 5, 1]');
    await expect(sample(honeycomb, 6, points)).rejects.toThrow(/cover 60 of the 72/);
    await expect(sample(honeycomb, [3, 5, 1], points)).rejects.toThrow(/not periodic/);
  });
});

const small = gridSegment([8, 8, 1], [8, 8, 1], waves(8));
const edited = (from: string | RegExp, to: string, format?: 'Binary 4') =>
  Buffer.from(ovfBytes([small], format).toString('latin1').replace(from, to), 'latin1');

test.each<[Segment | Buffer, RegExp]>([
  [gridSegment([8, 8, 1], [9, 9, 1], waves(9)), /box of 9 × 9 Å does not fit.*8 × 8 Å.*stretch/],
  [gridSegment([16, 16, 1], [16, 16, 1], waves(16)), /not periodic in the magnetic cell/],
  [gridSegment([16, 16, 1], [8, 8, 1], waves(16)), /not periodic along x/],
  [gridSegment([8, 8, 1], [8, 8, 1], ([x]) => [0, 0, Number(x > 2)]), /is zero.*empty/],
  [ovfBytes([small], 'Binary 4').subarray(0, -100), /ends within the data/],
  [ovfBytes([small]).subarray(0, 200), /ends before its data/],
  [edited('Data Binary 4\n', 'Data Binary 4\n\r', 'Binary 4'), /check value/],
  [{ ...small, rows: small.rows.slice(1) }, /189 numbers.*192/],
  [edited('Data Text\n', 'Data Text\nnan '), /m\.ovf:\d+: "nan"/],
  [edited('valuedim: 3', 'valuedim: 1'), /not spins/],
  [edited('meshunit: m', 'meshunit: unspecified'), /no size in a known unit/],
  [edited(/stepsize: .*/g, 'stepsize: 0'), /no size.*stretch/],
  [edited('xnodes: 8', 'xnodes: 4'), /do not make the box/],
  [edited('xnodes: 8', 'xnodes: 8e9'), /at most/],
  [edited('000001', '2'), /1 of its 2 segments/],
  [Buffer.from('1 0 0\n'), /not an OVF file/],
])('bad file %# is refused with its cause', async (file, message) => {
  const error = await sample(square, 8, file).catch((reason: unknown) => reason);
  expect(error).toBeInstanceOf(InputError);
  expect((error as Error).message).toMatch(message);
});
