// Results taken apart into named series of numbers, which plots and tables share.
export { densitiesShown, smearingText, densityScan } from './density.js';
export { conductivityScan } from './hall.js';
export { type KappaView, isMet, kappaScan } from './kappa.js';
export {
  type AnyCurvature,
  type MapSeries,
  allSeries,
  kPointOf,
  short,
  tuple,
  planeName,
  conditions,
  groupName,
  chernSubject,
} from './maps.js';
export { opticalScan } from './optical.js';
export { vectorName, fieldName, NAC_NAMES, planeConditions, branchCurvature } from './phonon-names.js';
export {
  AXES,
  PAIRS,
  TRIPLES,
  type Shown,
  type Curves,
  type Scan,
  type Series,
  ALL,
  checkComponents,
  seriesOf,
  errorsOf,
  chosenSeries,
  largest,
  conditionsLine,
} from './scan.js';
export {
  type Input,
  type ResultDocument,
  approximationsLine,
  pairsOf,
  decidingSettings,
} from './settings.js';
export { skyrmionScan } from './skyrmion.js';
export { thermoelectricScan } from './thermoelectric.js';
export { transportScan } from './transport.js';
