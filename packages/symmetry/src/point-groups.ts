// The entry `@hall/symmetry/point-groups`: the group algebra alone, which loads at once and needs no moyo.
export { latticeGroup, shortestBasis } from './lattice-group.js';
export {
  applyOperation,
  cartesianRotation,
  compose,
  generateGroup,
  isProper,
  operationKey,
  reciprocalRotation,
  type PointOperation,
  type SpaceOperation,
  type SymmetryGroup,
} from './operation.js';
export { magneticPointGroupSymbol } from './point-group-symbol.js';
export { MOMENT, tensorAction, type TensorKind } from './tensor-action.js';
export { standardPath, type StandardPath, type StandardPathOptions } from './paths/standard-path.js';
export { irreducibleMesh, type IrreducibleMesh, type MeshOptions } from './irreducible-mesh.js';
export { type AtomImage, atomImages, POSITION_TOLERANCE } from './atom-images.js';
export { symmetricLattice } from './symmetric-lattice.js';
export { hasVacuum, symmetricMesh } from './symmetric-mesh.js';
