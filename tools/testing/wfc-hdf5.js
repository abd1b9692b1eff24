// A wfc file of Quantum ESPRESSO in the layout that its builds with HDF5 write (seen with version 7.5).
import { hdf5Bytes } from './hdf5.js';

/** From the Fortran records of a wfc*.dat file. */
export function wfcAsHdf5(bytes) {
  const records = [];
  for (let at = 0; at < bytes.length; at += records.at(-1).length + 8)
    records.push(Buffer.from(bytes.subarray(at + 4, at + 4 + bytes.readInt32LE(at))));
  const arrayOf = (Kind, record) => new Kind(Uint8Array.from(record).buffer);
  const [head, counts, , indices, ...bands] = records;
  const [ngw, igwx, npol, nbnd] = arrayOf(Int32Array, counts);
  return hdf5Bytes((file) => {
    const integers = { ik: head.readInt32LE(0), ispin: head.readInt32LE(28), ngw, igwx, npol, nbnd };
    for (const [name, value] of Object.entries(integers)) file.create_attribute(name, value, [], '<i');
    file.create_attribute('xk', arrayOf(Float64Array, head.subarray(4, 28)));
    file.create_attribute('gamma_only', head.readInt32LE(32) ? '.TRUE.' : '.FALSE.', [], 'S7');
    file.create_attribute('scale_factor', head.readDoubleLE(36), [], '<d');
    file.create_dataset({ name: 'MillerIndices', data: arrayOf(Int32Array, indices), shape: [igwx, 3] });
    const data = arrayOf(Float64Array, Buffer.concat(bands));
    file.create_dataset({ name: 'evc', data, shape: [nbnd, 2 * npol * igwx] });
  });
}
