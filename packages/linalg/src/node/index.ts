export { loadBackend, sameBackend, type BackendChoice, type BackendOptions } from './load-backend.js';
export { cacheFolder } from './cache.js';
