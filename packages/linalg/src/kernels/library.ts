// The list of all kernels, which both back ends compile as one unit.
import type { Kernel } from '../codegen/builder.js';
import type { Program, Target } from '../codegen/program.js';
import * as bandPairs from './band-pairs.js';
import { applySweeps, multiplyPanels, packPanels, updateAndMultiply } from './blocked.js';
import { addBoseWeighted } from './bose.js';
import * as bundles from './bundles.js';
import * as dipoles from './dipoles.js';
import * as elementwise from './elementwise.js';
import { transformLines } from './fft.js';
import { sumAxis, sumLines } from './fourier.js';
import { addModeCurvature, gyroscopicMatrix, lowerHalves } from './gyroscopic.js';
import { diagonaliseTridiagonal, sortEigenpairs } from './implicit-ql.js';
import { addOccupied, addWeighted } from './occupation.js';
import * as planeWaves from './plane-waves.js';
import * as products from './product.js';
import { addGaussianLines, addLorentzianLines } from './transitions.js';
import { applyReflectors, tridiagonalise } from './tridiagonal.js';

/** Compiled twice: with a k-point in each lane, and with one lane for a single large matrix. */
const anyLayout = {
  ...bandPairs,
  ...elementwise,
  ...dipoles,
  gyroscopicMatrix,
  lowerHalves,
  addModeCurvature,
  sumLines,
};

const fullWidth = {
  ...anyLayout,
  ...products,
  ...bundles,
  ...planeWaves,
  transformLines,
  tridiagonalise,
  diagonaliseTridiagonal,
  sortEigenpairs,
  applyReflectors,
  sumAxis,
  addOccupied,
  addWeighted,
  addLorentzianLines,
  addGaussianLines,
  addBoseWeighted,
  packPanels,
  multiplyPanels,
  updateAndMultiply,
  applySweeps,
};

type Compiled<Set> = {
  readonly [Name in keyof Set]: Set[Name] extends Kernel<infer Arguments>
    ? (...args: Arguments) => void
    : never;
};

export type LayoutKernels = Compiled<typeof anyLayout>;
export type Kernels = Compiled<typeof fullWidth> & { readonly single: LayoutKernels };

export function stageKernels(target: Target): Program[] {
  return [
    ...Object.entries(fullWidth).map(([name, kernel]) => kernel.stage(name, target)),
    ...Object.entries(anyLayout).map(([name, kernel]) =>
      kernel.stage(`single_${name}`, { ...target, lanes: 1 }),
    ),
  ];
}

/** Collects the compiled functions, which `find` looks up by the names that `stageKernels` gave. */
export function bindKernels(find: (name: string) => unknown): Kernels {
  const bind = (set: object, prefix: string) =>
    Object.fromEntries(Object.keys(set).map((name) => [name, find(prefix + name)]));
  return { ...bind(fullWidth, ''), single: bind(anyLayout, 'single_') } as Kernels;
}
