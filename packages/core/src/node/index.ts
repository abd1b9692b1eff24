export { DiskFullError, fileSource } from './files.js';
export { launchedRole } from './launcher.js';
export { availableCores, availableMemory } from './resources.js';
export { type RunRole, type Share, UnfinishedRun } from './runs/role.js';
export { writeFileAtomically, writeFilesAtomically } from './write-files.js';
