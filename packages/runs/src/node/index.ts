export { makeFolder, namesIn, RunFolder } from './folder.js';
export { digestOf, keyMaker, keyOf } from './keys.js';
export { hasPoints, pointFolder, removePoints } from './point-folder.js';
export { leads, leaveUnlessLeading } from './role.js';
export type { SharedWork } from './team.js';
export { startWorker, threadsWithAddresses } from './threads.js';
