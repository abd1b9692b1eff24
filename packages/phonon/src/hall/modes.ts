import { given, type Note, type Quantity, vec3, type Vec3 } from '@hall/core';
import { isWhole } from '@hall/core/math';
import { option, parseOptions } from '@hall/core/options';
import { ComplexMatrix, multiply, wasmBackend } from '@hall/linalg';
import { readLane } from '@hall/linalg/kernels';
import { z } from 'zod';
import { WAVENUMBERS } from '../constants.js';
import { checkModel } from '../dynamics/check-model.js';
import { DYNAMICS_OPTIONS, flatPoints, type Frequencies, phononFrequencies } from '../dynamics/matrices.js';
import { chooseNac, dynamicsTable } from '../dynamics/table.js';
import { BROADENINGS } from '../kernels/gyroscopic.js';
import type { PhononModel } from '../model.js';
import { couplingOf, DEFAULT_ETA, FIELD_OPTIONS, gapNotes } from './coupling.js';
import { ModeStates } from './mode-states.js';

export const MODE_OPTIONS = FIELD_OPTIONS.extend({
  ...DYNAMICS_OPTIONS.shape,
  vectors: option.flag('also give the eigenvectors'),
});

export type ModeOptions = z.input<typeof MODE_OPTIONS>;

/** The modes of positive frequency. Those of negative frequency at q are these at −q, with −ω and −Ω. */
export interface PhononModes {
  /** `value[point][branch]`, ascending. */
  readonly frequencies: Frequencies;
  /** `value[point][branch][axis]`, by [Sun] Eq. 18. It is NaN where it has no limit: at Γ, and where `gap` lifts one of two equal branches. */
  readonly curvature: Quantity<Vec3[][]>;
  /** The broadening of that curvature. */
  readonly eta: Quantity<number>;
  /** For each point, the unit columns (√D u, v), with the phases of the cells alone. The displacement u is i v/ω. */
  readonly vectors?: ComplexMatrix[];
  readonly notes: readonly Note[];
}

/** Turns both halves of the positive modes from the eigenbasis of D back to the atoms. */
export function vectorsOf({ batch, basis, vectors }: ModeStates, lane: number): ComplexMatrix {
  const { order } = batch;
  const own = readLane(batch, vectors, lane).subarray(4 * order * order);
  const { data } = multiply(
    new ComplexMatrix(order, order, readLane(batch, basis, lane)),
    new ComplexMatrix(order, 2 * order, own),
  );
  return new ComplexMatrix(2 * order, order, data);
}

export function modeStates(model: PhononModel, options: ModeOptions): ModeStates {
  checkModel(model);
  const { backend = wasmBackend, eta = DEFAULT_ETA } = options;
  const coupling = couplingOf(model, options);
  const states = new ModeStates(
    backend,
    dynamicsTable(model, chooseNac(model, options.nac), true, backend),
    coupling,
  );
  states.broaden(Array(BROADENINGS).fill(eta / WAVENUMBERS));
  return states;
}

function modesOf(model: PhononModel, qPoints: readonly Vec3[], options: ModeOptions): PhononModes {
  parseOptions(MODE_OPTIONS, options);
  const states = modeStates(model, options ?? {});
  const [points, images] = flatPoints(model, qPoints, options);
  const { order, lanes } = states.batch;
  const positive = Array.from({ length: order }, (_, branch) => order + branch);
  const [frequencies, curvature, vectors]: [number[][], Vec3[][], ComplexMatrix[]] = [[], [], []];
  for (let first = 0; first < qPoints.length; first += lanes) {
    const count = Math.min(lanes, qPoints.length - first);
    states.solveAt(points, first, count, images, true);
    states.addCurvatures();
    for (let lane = 0; lane < count; lane++) {
      const isSingular = isWhole(qPoints[first + lane], 1e-12) || states.isAmbiguous[lane];
      frequencies.push(
        positive.map((mode) => WAVENUMBERS * Math.abs(states.frequencies.reals[mode * lanes + lane])),
      );
      curvature.push(
        positive.map((mode) =>
          vec3((axis) =>
            isSingular ? NaN : states.curvatures.reals[(3 * BROADENINGS * mode + axis) * lanes + lane],
          ),
        ),
      );
      if (options.vectors) vectors.push(vectorsOf(states, lane));
    }
  }
  return {
    frequencies: { unit: 'cm⁻¹', value: frequencies },
    curvature: { unit: 'Å²', value: curvature },
    eta: { unit: 'cm⁻¹', value: options.eta ?? DEFAULT_ETA },
    ...(options.vectors && { vectors }),
    notes: gapNotes(options.gap),
  };
}

/** The modes in a field at reduced points. */
export function phononModes(model: PhononModel, qPoints: readonly Vec3[], options: ModeOptions): PhononModes {
  const modes = modesOf(model, qPoints, options);
  // The field shifts a model and its variants alike, and without it they may be unstable.
  const { modelError } = model.variants
    ? phononFrequencies(model, qPoints, given(options, ['nac', 'direction', 'backend']))
    : {};
  return modelError ? { ...modes, frequencies: { ...modes.frequencies, modelError } } : modes;
}
