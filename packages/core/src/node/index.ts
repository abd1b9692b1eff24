export { addressLimit, freeAddresses } from './address-space.js';
export { DiskFullError, explained, fileSource } from './files.js';
export {
  declareInput,
  declareOutput,
  declareRunFolder,
  filesRead,
  guardFiles,
  physicalPath,
} from './guard.js';
export { readHdf5File } from './hdf5.js';
export { launchedRole } from './launcher.js';
export { procFile } from './proc.js';
export { availableCores, availableMemory } from './resources.js';
export { type RunRole, type Shard, UnfinishedRun } from './role.js';
export {
  draftName,
  isDraftName,
  writeFileAtomically,
  writeFileOnce,
  writeFilesAtomically,
} from './write-files.js';
