import { readHdf5 } from '@hall/core/formats';
import { readHdf5File } from '@hall/core/node';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, expect, test, vi } from 'vitest';
import { fuzz } from '../../../tools/testing/fuzz.js';
import { hdf5Bytes } from '../../../tools/testing/hdf5.js';

const folder = mkdtempSync(join(tmpdir(), 'hall-hdf5-'));
afterAll(() => rmSync(folder, { recursive: true }));

const TABLE = Float64Array.from({ length: 12 }, (_, at) => Math.sin(at));

const sample = await hdf5Bytes((file) => {
  file.create_attribute('bands', 4, [], '<i');
  file.create_attribute('flag', '.FALSE.', [], 'S8');
  file.create_dataset({ name: 'plain', data: TABLE, shape: [4, 3] }).create_attribute('axis', [1, 2, 3.5]);
  file.create_dataset({ name: 'packed', data: TABLE, shape: [4, 3], chunks: [2, 3], compression: 'gzip' });
  file.create_dataset({ name: 'map', data: BigInt64Array.of(0n, 32n) });
  file.create_dataset({ name: 'unit', data: ['eV'] });
});

const everything = (file) => ({
  bands: [...file.attributeNumbers('bands')],
  flag: file.attributeText('flag'),
  axis: [...file.attributeNumbers('axis', 'plain')],
  shape: file.shape('plain'),
  plain: file.numbers('plain'),
  rows: file.numbers('packed', [1, 3]),
  map: [...file.numbers('map')],
  unit: file.text('unit'),
  hasOther: file.has('other'),
});

const EXPECTED = {
  bands: [4],
  flag: '.FALSE.',
  axis: [1, 2, 3.5],
  shape: [4, 3],
  plain: TABLE,
  rows: TABLE.slice(3, 9),
  map: [0, 32],
  unit: 'eV',
  hasOther: false,
};

const read = (bytes, take = everything) => readHdf5({ name: 'in.hdf5', bytes }, take);

test.for([
  ['plain', sample],
  ['gzipped', gzipSync(sample)],
])('a %s file is read from memory and from the disk', async ([name, bytes]) => {
  const path = join(folder, name);
  writeFileSync(path, bytes);
  expect(await read(bytes)).toEqual(EXPECTED);
  expect(await readHdf5File(path, everything)).toEqual(EXPECTED);
});

test('what is missing or damaged is named, and nothing is printed', async () => {
  const printed = vi.spyOn(process.stderr, 'write');
  await expect(readHdf5File(join(folder, 'none'), everything)).rejects.toThrow('no such file');
  await expect(read(Buffer.from('text'))).rejects.toThrow('in.hdf5: this is no HDF5 file');
  await expect(read(sample.subarray(0, -9))).rejects.toThrow('in.hdf5: this HDF5 file is cut short');
  await expect(read(sample, (file) => file.numbers('other'))).rejects.toThrow('not among the datasets');
  await expect(read(sample, (file) => file.numbers('unit'))).rejects.toThrow('holds no numbers');
  await expect(read(sample, (file) => file.numbers('plain', [3, 5]))).rejects.toThrow('has no row 5');
  const heap = sample.indexOf('GCOL');
  await expect(read(Buffer.from(sample).fill(0, heap + 16, heap + 64))).rejects.toThrow('"unit" is damaged');
  const nan = await hdf5Bytes((file) => file.create_dataset({ name: 'x', data: [1, NaN] }));
  await expect(read(nan, (file) => file.numbers('x'))).rejects.toThrow('"x" holds NaN');
  expect(printed).not.toHaveBeenCalled();
  printed.mockRestore();
});

test('a dataset that declares more than its file can hold is refused', async () => {
  const bytes = await hdf5Bytes((file) =>
    file
      .create_dataset({
        name: 'x',
        data: Float64Array.of(1),
        maxshape: [null],
        chunks: [1],
        compression: 'gzip',
      })
      .resize([2 ** 30]),
  );
  await expect(read(bytes, (file) => file.numbers('x', [0, 1]))).rejects.toThrow('declares 8590 MB');
});

const H5PY = `
import h5py, numpy, sys, zlib
with h5py.File(sys.argv[1], 'w') as file:
    file.attrs.create('xk', numpy.array([.5, 0, .25]), dtype=numpy.dtype(('f8', (3,))))
    file.create_dataset('big-endian', data=numpy.array([1.5, -2], '>f4'))
    file.create_dataset('lzf', data=numpy.zeros(99), compression='lzf')
    packer = zlib.compressobj()
    start, more = [packer.compress(bytes(1 << 20)) + packer.flush(zlib.Z_FULL_FLUSH) for _ in range(2)]
    endless = file.create_dataset('endless', (100,), 'f8', compression='gzip')
    endless.id.write_direct_chunk((0,), start + 3000 * more)
    # The file is sparse, so its 5 GB take no room.
    file.create_dataset('large', (625000, 1000), 'f8')[-1] = numpy.arange(1000)
`;

test("h5py's types, and the last row of a file of 5 GB", async ({ skip }) => {
  const path = join(folder, 'h5py.hdf5');
  const { error, stderr } = spawnSync(process.env.PYTHON || 'python3', ['-c', H5PY, path], {
    encoding: 'utf8',
  });
  if (error || /No module named/.test(stderr)) skip('h5py is absent');
  expect(stderr).toBe('');
  await readHdf5File(path, (file) => {
    expect([...file.attributeNumbers('xk')]).toEqual([0.5, 0, 0.25]);
    expect([...file.numbers('big-endian')]).toEqual([1.5, -2]);
    expect([...file.numbers('large', [624999, 625000])]).toEqual([...Array(1000).keys()]);
    expect(() => file.numbers('large')).toThrow('would take 5000 MB');
    expect(() => file.numbers('lzf')).toThrow('the filter "lzf"');
    // A chunk of 800 bytes that expands to 3 GB.
    const before = process.memoryUsage().rss;
    expect(() => file.numbers('endless')).toThrow('damaged');
    expect(process.memoryUsage().rss - before).toBeLessThan(1e8);
  });
});

test('a damaged file gives numbers or a clear error, and leaves the reader whole', async () => {
  await fuzz(sample, (bytes) => read(bytes), { cases: 200 });
  expect(await read(sample)).toEqual(EXPECTED);
});
