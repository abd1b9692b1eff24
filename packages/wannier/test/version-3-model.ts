import type { BlochModel } from '@hall/core';
import { VERSION_1_MODEL } from './version-1-model.js';
import { VERSION_2_MODEL } from './version-2-model.js';

/** What fixtures/version-3.hall holds. That file must never be written again. */
export const VERSION_3_MODEL: BlochModel = {
  ...VERSION_2_MODEL,
  frozenMaximum: 4.5,
  opticalMaximum: 6,
  bandError: 0.002,
  positionError: VERSION_1_MODEL.orbital!.components,
  unsymmetrized: { ...VERSION_1_MODEL, fermiEnergy: 1 },
};
