export { chernNumbers } from './chern/chern-numbers.js';
export type * from './chern/types.js';
export { curvatureAlongPath, curvatureOnGrid, curvatureOnPlane } from './maps/curvature.js';
export type * from './maps/types.js';
export { availableResponses } from './request.js';
export { hallConductivity } from './responses/conductivity.js';
export {
  densityOfStates,
  type DensityOfStates,
  type DensityOptions,
  type DensitySettings,
  type SmearingOptions,
} from './responses/density-of-states.js';
export { fermiLevel, type FermiLevel, type FermiLevelOptions } from './responses/fermi-level.js';
export {
  opticalConductivity,
  type ComplexResponse,
  type OpticalConductivity,
  type OpticalOptions,
} from './responses/optical.js';
export {
  thermoelectricHall,
  type ThermoelectricHall,
  type ThermoelectricOptions,
} from './responses/thermoelectric.js';
export { joinTemperatures } from './responses/temperature-sweep.js';
export { transportCoefficients, type Transport, type TransportOptions } from './responses/transport.js';
export type * from './types.js';
