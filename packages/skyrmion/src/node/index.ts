export * from './field.js';
export * from './texture.js';
