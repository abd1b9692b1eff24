export { availableMemory } from './memory.js';
export { fileSource, writeFileAtomically } from './files.js';
