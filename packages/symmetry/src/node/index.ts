export { readStructure } from './read-structure.js';
