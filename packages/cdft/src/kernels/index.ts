import { kernelSet } from '@hall/linalg/kernels';
import * as planeWaves from './plane-waves.js';

export const KERNELS = kernelSet({ ...planeWaves });
