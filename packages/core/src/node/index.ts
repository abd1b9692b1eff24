export { availableMemory } from './memory.js';
