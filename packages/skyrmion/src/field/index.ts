export { evaluateField, type FieldValues } from './evaluate.js';
export { fitExchangeField } from './fit/index.js';
export { readGrid } from './grid/read.js';
export {
  type RandomSpinInputs,
  randomSpinInputs,
  RANDOM_SPIN_OPTIONS,
  type RandomSpinOptions,
} from './inputs/index.js';
export { randomSpins } from './inputs/random-spins.js';
export { type LocalSpinOptions, type LocalSpins, localSpins } from './local-spins.js';
export { supercellForFit } from './supercell.js';
export type * from './types.js';
export { FIT_OPTIONS, type FitOptions } from './fit/options.js';
