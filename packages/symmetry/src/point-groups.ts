// The entry `@hall/symmetry/point-groups`: the group algebra alone, which loads at once and needs no moyo.
export { latticeGroup, shortestBasis } from './lattice-group.js';
export {
  cartesianRotation,
  compose,
  generateGroup,
  operationKey,
  reciprocalRotation,
  type PointOperation,
  type SpaceOperation,
} from './operation.js';
export { magneticPointGroupSymbol } from './point-group-symbol.js';
export { tensorAction, type TensorKind } from './tensor-action.js';
