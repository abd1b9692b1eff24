// Run folders and the processes that share them. For hall's own packages: nothing here is a public interface.
export { cgroupLimits } from '../cgroups.js';
export { explained } from '../files.js';
export * from '../guard.js';
export { coresOf, memoryOf } from '../resources.js';
export { draftName, isDraftName, writeFileOnce } from '../write-files.js';
export * from './fingerprint.js';
export * from './folder.js';
export { leads, leaveUnlessLeading } from './role.js';
export * from './team.js';
export * from './point-folder.js';
