import { kernelSet } from '../codegen/kernel-set.js';
import { applySweeps, multiplyPanels, packPanels, updateAndMultiply } from './blocked.js';
import * as bundles from './bundles.js';
import { transformLines } from './fft.js';
import { sumAxis, sumLines } from './fourier.js';
import { diagonaliseTridiagonal, sortEigenpairs } from './implicit-ql.js';
import * as products from './product.js';
import { applyReflectors, tridiagonalise } from './tridiagonal.js';

export const KERNELS = kernelSet(
  {
    ...products,
    ...bundles,
    ...{ tridiagonalise, diagonaliseTridiagonal, sortEigenpairs, applyReflectors },
    ...{ packPanels, multiplyPanels, updateAndMultiply, applySweeps },
    ...{ transformLines, sumAxis },
  },
  { sumLines },
);
