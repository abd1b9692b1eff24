export * from './alamode.js';
export * from './files.js';
export * from './hall.js';
