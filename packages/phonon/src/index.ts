export {
  dynamicalMatrices,
  phononFrequencies,
  DYNAMICS_OPTIONS,
  type DynamicsOptions,
  type Frequencies,
} from './dynamics/matrices.js';
export { chooseNac, type Nac } from './dynamics/table.js';
export * from './files/index.js';
export type * from './model.js';
export * from './scph/index.js';
export { phononChernNumbers, type PhononChern, type PhononChernOptions } from './hall/chern.js';
export { spinPhononCoupling, FIELD_OPTIONS, type FieldOptions, type GapOpening } from './hall/coupling.js';
export {
  phononCurvature,
  type PhononCurvature,
  PHONON_CURVATURE_OPTIONS,
  type PhononCurvatureOptions,
} from './hall/curvature.js';
export { phononModes, type ModeOptions, type PhononModes } from './hall/modes.js';
export { PHONON_HALL_OPTIONS, type PhononHallOptions } from './hall/options.js';
export { phononHallSweep, type PhononHallSweep } from './hall/sweep.js';
export { phononHall } from './hall/phonon-hall.js';
export type { PlaneOptions } from './hall/plane.js';
export type * from './hall/types.js';
export { theta } from './kernels/bose.js';
