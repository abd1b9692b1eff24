export * from './unfolding.js';
