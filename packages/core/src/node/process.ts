// The limits of this process. For hall's own packages: nothing here is a public interface.
export * from './address-space.js';
export { procFile } from './proc.js';
