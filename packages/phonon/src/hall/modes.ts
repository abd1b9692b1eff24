import { InputError, vec3, type Quantity, type Vec3 } from '@hall/core';
import { checkNames, isWhole } from '@hall/core/internal';
import { ComplexMatrix, multiply, wasmBackend } from '@hall/linalg';
import { BROADENINGS, readLane } from '@hall/linalg/internal';
import { WAVENUMBERS } from '../constants.js';
import { checkModel } from '../dynamics/check-model.js';
import { DYNAMICS_OPTIONS, flatPoints, type DynamicsOptions } from '../dynamics/matrices.js';
import { chooseNac, dynamicsTable } from '../dynamics/table.js';
import type { PhononModel } from '../model.js';
import { couplingOf, FIELD_OPTIONS, type FieldOptions } from './coupling.js';
import { ModeStates } from './mode-states.js';

export interface ModeOptions extends FieldOptions, DynamicsOptions {
  /** η of Eq. 18 in cm⁻¹; 0.1 by default. */
  readonly eta?: number;
  /** Also gives the eigenvectors. */
  readonly vectors?: boolean;
}

/** The modes of positive frequency. Those of negative frequency at q are these at −q, with −ω and −Ω. */
export interface PhononModes {
  /** `value[point][branch]`, ascending. */
  readonly frequencies: Quantity<number[][]>;
  /** `value[point][branch][axis]`, by Eq. 18. It is NaN at Γ, where it has no limit. */
  readonly curvature: Quantity<Vec3[][]>;
  /** For each point, the unit columns (√D u, v), with the phases of the cells alone. The displacement u is i v/ω. */
  readonly vectors?: ComplexMatrix[];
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
  const { backend = wasmBackend, eta = 0.1 } = options;
  if (!(eta >= 0 && eta <= 1000))
    throw new InputError(`η cannot be ${eta} cm⁻¹`, 'Give a number from 0 to 1000 (--eta).');
  const coupling = couplingOf(model, options);
  const states = new ModeStates(
    backend,
    dynamicsTable(model, chooseNac(model, options.nac), true, backend),
    coupling,
  );
  states.broaden(Array(BROADENINGS).fill(eta / WAVENUMBERS));
  return states;
}

/** The modes in a field at reduced points, which are used as given. */
export function phononModes(model: PhononModel, qPoints: readonly Vec3[], options: ModeOptions): PhononModes {
  checkNames(options ?? {}, [...FIELD_OPTIONS, ...DYNAMICS_OPTIONS, 'eta', 'vectors']);
  const states = modeStates(model, options ?? {});
  const [points, images] = flatPoints(qPoints, options.direction);
  const { order, lanes } = states.batch;
  const positive = Array.from({ length: order }, (_, branch) => order + branch);
  const [frequencies, curvature, vectors]: [number[][], Vec3[][], ComplexMatrix[]] = [[], [], []];
  for (let first = 0; first < qPoints.length; first += lanes) {
    const count = Math.min(lanes, qPoints.length - first);
    states.moveTo(points, first, count, images, true);
    states.addCurvatures();
    for (let lane = 0; lane < count; lane++) {
      const isGamma = isWhole(qPoints[first + lane], 1e-12);
      frequencies.push(
        positive.map((mode) => WAVENUMBERS * Math.abs(states.frequencies.reals[mode * lanes + lane])),
      );
      curvature.push(
        positive.map((mode) =>
          vec3((axis) =>
            isGamma ? NaN : states.curvatures.reals[(3 * BROADENINGS * mode + axis) * lanes + lane],
          ),
        ),
      );
      if (options.vectors) vectors.push(vectorsOf(states, lane));
    }
  }
  return {
    frequencies: { unit: 'cm⁻¹', value: frequencies },
    curvature: { unit: 'Å²', value: curvature },
    ...(options.vectors && { vectors }),
  };
}
