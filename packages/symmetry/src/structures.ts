// The entry `@hall/symmetry/structures`: for packages that check, read or write atoms and moments. It needs no moyo.
export { checkOverlap, checkStructure } from './check-structure.js';
export { encodePwInput, type PwSettings, usualKMesh } from './files/encode-pw.js';
export { fromSpinFrame, incarTags, parseMagmom } from './files/magmom.js';
export { compositionOf, occupancyOf, occupantsOf, requireOrdered } from './occupancy.js';
export { SiteFinder } from './site-finder.js';
