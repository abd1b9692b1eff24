export {
  parseAlamode,
  parseAnharmonicModel,
  type AlamodeOptions,
  type AnharmonicFileOptions,
} from '../alamode/parse.js';
export type { AnharmonicModel, QuarticConstants } from './quartic.js';
