import { kernelSet } from '@hall/linalg/kernels';
import { addBoseWeighted } from './bose.js';
import * as dipoles from './dipoles.js';
import { addElementProducts } from './elementwise.js';
import { addModeCurvature, gyroscopicMatrix, lowerHalves } from './gyroscopic.js';

export const KERNELS = kernelSet(
  { addBoseWeighted },
  { ...dipoles, addElementProducts, gyroscopicMatrix, lowerHalves, addModeCurvature },
);
