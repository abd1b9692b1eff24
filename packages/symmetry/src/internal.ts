// For hall's own packages, which pin the exact version. Nothing here is a public interface, or loads moyo.
export { checkOverlap, checkStructure } from './check-structure.js';
export { fromSpinFrame, incarTags, parseMagmom } from './files/magmom.js';
export { compositionOf, requireOrdered } from './occupancy.js';
export { isProper, matrixProduct, wrapped } from './operation.js';
export { SiteFinder } from './site-finder.js';
export { symmetricLattice } from './symmetric-lattice.js';
export { MOMENT } from './tensor-action.js';
export { hasVacuum, symmetricMesh } from './symmetric-mesh.js';
export { encodePwInput, type PwSettings, usualKMesh } from './files/encode-pw.js';
