// Anderson's mixing at one temperature. No step leaves the stable spectra, so |ω²| and its false solutions never arise.
import { dotProduct, largestSize } from '@hall/core/math';
import { Matrix, solve } from 'ml-matrix';
import type { Equation, MeshModes } from './equation.js';
import type { ScphSettings } from './options.js';
import { softModePreconditioner } from './soft-mode.js';
import type { Field } from './supercell.js';

/** How many earlier steps are remembered. */
const DEPTH = 10;

/** The most by which one step may multiply or divide the lowest ω², on which ⟨uu⟩ depends steeply. */
const TRUST = 4;

/** Where that dependence rules, only the steps within this factor of the present lowest ω² are a guide. */
const NEAR = 1.5;

/** How often a step is halved before the iteration counts as stuck. */
const HALVINGS = 50;

/** A mode whose ω² has fallen to this share of the first self-energy has collapsed. */
const COLLAPSED = 1e-11;

export interface Attempt {
  readonly converged: boolean;
  readonly field: Field;
  readonly iterations: number;
  /** The largest change of an element of Σ in one plain step, over the lowest ω². */
  readonly residual: number;
  readonly lowest: MeshModes['lowest'];
}

interface Visit {
  readonly field: Field;
  readonly change: Field;
  /** The lowest ω². */
  readonly square: number;
}

const isWithin = (ratio: number, factor: number): boolean => ratio > 1 / factor && ratio < factor;

const difference = (a: Field, b: Field): Field => a.map((value, at) => value - b[at]);

/** The step to the mixture of the visits that has the least change, plus `mixing` times that change. */
function andersonStep({ field, change }: Visit, earlier: readonly Visit[], mixing: number): Field {
  const step = change.map((value) => mixing * value);
  if (earlier.length === 0) return step;
  const derivatives = earlier.map((visit) => difference(visit.change, change));
  const sizes = derivatives.map((slope) => Math.sqrt(dotProduct(slope, slope)) || 1);
  // The ridge keeps nearly dependent steps from being amplified.
  const gram = derivatives.map((a, i) =>
    derivatives.map((b, j) => dotProduct(a, b) / (sizes[i] * sizes[j]) + (i === j ? 1e-10 : 0)),
  );
  const wanted = derivatives.map((slope, i) => -dotProduct(slope, change) / sizes[i]);
  const shares = solve(new Matrix(gram), Matrix.columnVector(wanted)).to1DArray();
  earlier.forEach((visit, i) => {
    const share = shares[i] / sizes[i];
    for (let at = 0; at < step.length; at++)
      step[at] += share * (visit.field[at] - field[at] + mixing * derivatives[i][at]);
  });
  return step;
}

/** The step, halved until the lowest ω² stays near the present one, `square`. */
function guarded(equation: Equation, from: Field, step: Field, square: number) {
  if (!Number.isFinite(dotProduct(step, step))) return undefined;
  for (let halvings = 0; halvings <= HALVINGS; halvings++) {
    const share = 2 ** -halvings;
    const field = from.map((value, at) => value + share * step[at]);
    const spectrum = equation.spectrum(field);
    if (isWithin(spectrum.lowest.square / square, TRUST)) return { field, spectrum, halvings };
  }
  return undefined;
}

/** `start` must be stable. `pause` is awaited at each iteration. */
export async function iterate(
  equation: Equation,
  start: Field,
  temperature: number,
  { mixing, tolerance, maxIterations }: ScphSettings,
  pause: () => Promise<void>,
): Promise<Attempt> {
  let state = { field: start, spectrum: equation.spectrum(start) };
  let earlier: Visit[] = [];
  // The preconditioner doubles the cost of an iteration, so it waits until a step has gone too far.
  let isSteep = false;
  for (let iterations = 1; ; iterations++) {
    await pause();
    const { field, spectrum } = state;
    const { lowest } = spectrum;
    const image = equation.selfEnergy(spectrum, temperature);
    const change = difference(image, field);
    const residual = largestSize(change) / lowest.square;
    if (residual <= tolerance) return { converged: true, field: image, iterations, residual, lowest };
    const failure = { converged: false, field, iterations, residual, lowest };
    if (iterations === maxIterations || lowest.square < COLLAPSED * largestSize(start)) return failure;

    const visit = { field, change, square: lowest.square };
    if (isSteep) earlier = earlier.filter(({ square }) => isWithin(square / lowest.square, NEAR));
    const damp = isSteep
      ? softModePreconditioner(equation, spectrum, image, temperature)
      : (same: Field) => same;
    const damped = (each: Visit) => ({ ...each, change: damp(each.change) });
    const present = damped(visit);
    let step = andersonStep(present, earlier.map(damped), mixing);
    // A step against the change heads for a maximum of the free energy, or comes from a stale history.
    if (dotProduct(step, present.change) < 0) {
      earlier = [];
      step = andersonStep(present, earlier, mixing);
    }
    const next = guarded(equation, field, step, lowest.square);
    if (!next) return failure;
    earlier = [...earlier, visit].slice(-DEPTH);
    isSteep ||= next.halvings > 0;
    state = next;
  }
}
