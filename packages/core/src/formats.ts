// For readers and writers of files: text, JSON, HDF5, and the syntax of pw.x, of .win files and of cube files.
export * from './espresso/crystal.js';
export * from './espresso/namelist.js';
export * from './espresso/syntax.js';
export { type Hdf5File, isHdf5, readHdf5 } from './hdf5/read.js';
export * from './text/bounds.js';
export { asciiCompatible } from './text/encoding.js';
export * from './text/grid-text.js';
export * from './text/json.js';
export { RESTORE_FILE } from './text/line-reader.js';
export * from './text/lines.js';
export * from './text/packed-names.js';
export { PairReader } from './text/pair-reader.js';
export * from './win/crystal.js';
export * from './win/syntax.js';
export * from './win/values.js';
export { findRecordLayout, type RecordLayout, RecordReader } from './text/records.js';
