// Inside this package energies are in Ry and lengths in bohr, so ħ²/2m = 1 and e² = 2. Its interface has eV and Å.
export { DFT_BAND_OPTIONS, type DftBandOptions, type DftBands, dftBands } from './bands.js';
export { checkConstraint } from './constraint/targets.js';
export { type DftFields, dftFields, encodeCubes } from './fields.js';
export { type DftFrame, encodeExtendedXyz } from './files/extended-xyz.js';
export { encodeForceSets } from './files/phonopy.js';
export { encodeDftState, parseDftState } from './files/state.js';
export { parseDftInput, type PseudopotentialFinder } from './input/pw.js';
export { type DftRunner, localRunner } from './orbitals/pool.js';
export type * from './pseudo/types.js';
export { parseUpf } from './pseudo/upf.js';
export { ConvergenceError, type DftOptions, runDft } from './run.js';
export type { FailureReason } from './scf/outcome.js';
export { idealizeSystem } from './setup/idealize.js';
export { isCurrentRun } from './stored-run.js';
export type { CantedOrder } from './studies/canted-orders.js';
export { compareConstraints, type ConstraintComparison } from './studies/comparison.js';
export { spinLatticeFrames } from './studies/data-set.js';
export { type ExchangeFit, type LocalExchange, localExchange } from './studies/exchange.js';
export { type FluctuatingBands, fluctuatingBands } from './studies/fluctuations.js';
export { type ForceSets, forceSets } from './studies/force-sets.js';
export { type DftSupercell, dftSupercell } from './studies/magnets.js';
export type * from './studies/options.js';
export {
  COMPARISON_OPTIONS,
  DATA_SET_OPTIONS,
  EXCHANGE_OPTIONS,
  FLUCTUATION_OPTIONS,
  FORCE_SET_OPTIONS,
  SPIRAL_OPTIONS,
  SURFACE_OPTIONS,
} from './studies/options.js';
export type { ScanStore } from './studies/store.js';
export type { DftControl } from './control.js';
export { runDftScan, type ScanPoint } from './studies/scan.js';
export { type SpinSpirals, spinSpirals } from './studies/spiral.js';
export { type EnergySurface, energySurface } from './studies/surface.js';
export type * from './types.js';
export { RYDBERG } from '@hall/core';
export { blochStates } from './states/bloch-states.js';
export { withHamiltonian } from './states/point-hamiltonian.js';
export { dftOrbitals, type DftOrbitalOptions } from './states/solve.js';
export type * from './states/types.js';
export { CRYSTAL_OPTIONS, type CrystalOptions, dftCrystal } from './plan/crystal.js';
export {
  checkPotentials,
  type DftChoices,
  type DftPlan,
  DFT_PLAN_OPTIONS,
  type DftPlanOptions,
  planDft,
} from './plan/plan.js';
export {
  type Cutoff,
  type CutoffHints,
  type ElementPotential,
  type ElementPotentials,
  parseCutoffHints,
  parseElementPotential,
} from './plan/potentials.js';
