import { kernelSet } from '@hall/linalg/kernels';
import * as bandPairs from './band-pairs.js';
import * as elementwise from './elementwise.js';
import { addOccupied, addWeighted } from './occupation.js';
import { addGaussianLines, addLorentzianLines } from './transitions.js';

export const KERNELS = kernelSet(
  { addOccupied, addWeighted, addLorentzianLines, addGaussianLines },
  { ...bandPairs, ...elementwise },
);
