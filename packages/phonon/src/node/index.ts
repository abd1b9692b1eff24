export * from './alamode.js';
export * from './files.js';
