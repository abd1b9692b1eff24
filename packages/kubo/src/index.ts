export { chernNumbers } from './chern/chern-numbers.js';
export { CHERN_OPTIONS, type ChernOptions } from './chern/options.js';
export type * from './chern/types.js';
export { curvatureAlongPath, curvatureOnGrid, curvatureOnPlane } from './maps/curvature.js';
export { CURVATURE_GRID_OPTIONS, CURVATURE_OPTIONS, CURVATURE_PLANE_OPTIONS } from './maps/options.js';
export type { CurvatureGridOptions, CurvatureOptions, CurvaturePlaneOptions } from './maps/options.js';
export type * from './maps/types.js';
export {
  CONDUCTIVITY_OPTIONS,
  DENSITY_OPTIONS,
  FERMI_LEVEL_OPTIONS,
  OPTICAL_OPTIONS,
  THERMOELECTRIC_OPTIONS,
  TRANSPORT_OPTIONS,
  ZONE_OPTIONS,
} from './options.js';
export type * from './options.js';
export { availableResponses } from './request.js';
export { hallConductivity } from './responses/conductivity.js';
export type { DensityOfStates, DensitySettings } from './responses/density-of-states.js';
export { fermiLevel, type FermiLevel } from './responses/fermi-level.js';
export { densityOfStates } from './responses/fixed-count.js';
export { type ComplexResponse, opticalConductivity, type OpticalConductivity } from './responses/optical.js';
export type { ThermoelectricHall } from './responses/temperature-sweep.js';
export { thermoelectricHall } from './responses/thermoelectric.js';
export { type Transport, transportCoefficients } from './responses/transport.js';
export type * from './types.js';
