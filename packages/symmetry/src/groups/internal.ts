// For hall's own packages, which pin the exact version. findSymmetry must have started moyo.
export { occupancyOf, occupantsOf } from '../occupancy.js';
export { sameSiteRadius } from './average.js';
export { cellOfTranslations, isLarger, reducedCell } from './cells.js';
export { identifyMagneticGroup, keepsSetting } from './identify.js';
export { findSpaceGroup } from './moyo.js';
export { requireDirection, withoutDoubtsOnMoments } from './unsettled-moments.js';
export { findIdealSymmetry } from '../idealize.js';
