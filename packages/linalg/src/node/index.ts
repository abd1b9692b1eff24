export { loadBackend, type BackendChoice, type BackendOptions } from './load-backend.js';
