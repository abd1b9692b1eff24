export {
  parseAlamode,
  parseAnharmonicModel,
  type AlamodeOptions,
  type AnharmonicFileOptions,
} from '../alamode/parse.js';
export type { AnharmonicModel, QuarticConstants } from './quartic.js';
export { SCPH_OPTIONS, type ScphOptions, type ScphSettings } from './options.js';
export {
  selfConsistentPhonons,
  type ScphConvergence,
  type SelfConsistentPhonons,
} from './self-consistent.js';
