export {
  allowedTensor,
  hallVectors,
  type IndexSymmetry,
  type TensorForm,
  type TensorOptions,
} from './allowed-tensor.js';
export { encodeStructure, type StructureFile, type StructureFormat } from './files/encode.js';
export { parseStructure, STRUCTURE_OPTIONS, type StructureOptions } from './files/parse-structure.js';
export {
  findSymmetry,
  largerGroupNotes,
  SYMMETRY_OPTIONS,
  type SymmetryOptions,
} from './groups/find-symmetry.js';
export type * from './groups/types.js';
export { findIdealSymmetry, type IdealizedStructure, idealizeStructure } from './idealize.js';
export * from './point-groups.js';
export { spinHallForm, type SpinHallForm } from './spin-hall-form.js';
export { primitiveStructure } from './primitive.js';
export { sameSiteRadius } from './groups/average.js';
export { cellOfTranslations, reducedCell } from './groups/cells.js';
export { identifyMagneticGroup, keepsSetting } from './groups/identify.js';
export { requireDirection, withoutDoubtsOnMoments } from './groups/unsettled-moments.js';
export { type MeshCounts, symmetryDocument, type SymmetryDocument } from './document.js';
