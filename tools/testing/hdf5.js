// Small HDF5 files for tests.
import h5wasm from 'h5wasm';

let written = 0;

/** The bytes of the file that `fill` writes, given h5wasm's File. */
export async function hdf5Bytes(fill) {
  const { FS } = await h5wasm.ready;
  const path = `/written-${written++}.h5`;
  const file = new h5wasm.File(path, 'w');
  fill(file);
  file.close();
  const bytes = Buffer.from(FS.readFile(path));
  FS.unlink(path);
  return bytes;
}
