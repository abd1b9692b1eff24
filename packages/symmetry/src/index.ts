export * from './point-groups.js';
