export {
  allowedTensor,
  hallVectors,
  type IndexSymmetry,
  type TensorForm,
  type TensorOptions,
} from './allowed-tensor.js';
export { encodeStructure, type StructureFile, type StructureFormat } from './files/encode.js';
export { parseStructure, type StructureOptions } from './files/parse-structure.js';
export { findSymmetry } from './groups/find-symmetry.js';
export type * from './groups/types.js';
export { type IdealizedStructure, idealizeStructure } from './idealize.js';
export * from './point-groups.js';
export { spinHallForm, type SpinHallForm } from './spin-hall-form.js';
export { primitiveStructure } from './primitive.js';
