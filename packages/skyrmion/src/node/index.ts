export * from './field.js';
export * from './texture.js';
export * from './exchange.js';
