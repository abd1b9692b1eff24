export { findMetal } from './find.js';
export { type Metal, METALS, type PublishedValues, type ReadyMetal } from './rows.js';
