// The energies up to which the bands of a Wannier model can be trusted.
import type { BlochModel } from '@hall/core';
import type { Win } from '../files/win.js';

export const energyLimits = (win?: Win): Pick<BlochModel, 'frozenMaximum' | 'opticalMaximum'> => ({
  frozenMaximum: win?.entries.number('dis_froz_max'),
  opticalMaximum: win?.entries.number('kubo_eigval_max'),
});
