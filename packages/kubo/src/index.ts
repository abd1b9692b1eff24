export { hallConductivity } from './conductivity.js';
export { availableResponses } from './request.js';
export type * from './types.js';
export * from './maps/index.js';
